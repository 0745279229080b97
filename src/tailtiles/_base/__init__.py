"""What every law shares: arguments, regions, immutability, the ways of drawing, and `Tiling`."""
