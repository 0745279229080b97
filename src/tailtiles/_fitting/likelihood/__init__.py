"""The log-likelihood of the observations, and the parameters at which it has a meaning."""
