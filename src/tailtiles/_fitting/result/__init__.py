"""The `Fit` that a user gets, its confidence intervals, and the doubts that come with it."""
