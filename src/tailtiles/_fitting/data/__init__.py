"""What was observed: from the arguments of a fit to arrays in order, with their counts.

`rows.py` keeps the rows as the user gave them, and `reading.py` checks them and makes the
`Observations` that the rest of the fit reads.
"""
