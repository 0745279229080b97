"""What `tailtiles.plot` draws."""
