"""The law of a user's own map."""
