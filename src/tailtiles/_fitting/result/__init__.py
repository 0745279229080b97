"""The Fit: its intervals, and the warnings that come with it."""
