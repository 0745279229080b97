"""Maximum likelihood: the observations, their likelihood, the search, and its result."""
