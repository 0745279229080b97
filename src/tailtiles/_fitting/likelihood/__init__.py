"""The laws that a fit may try, and the log-likelihood of the observations under each."""
