"""What was observed: from the arguments of a fit to arrays in order, with their counts."""
