"""The search for the highest peak of a likelihood."""
