"""The search for the highest peak of a likelihood.

`search.py` chooses among the ends that `climber.py` reaches, from the starts of `scan.py` and
`starts.py`. `ascent.py` is one climb, with `coordinates.py` and `quadratic.py`. `peaks.py` and
`spike.py` make sure of where a climb ends.
"""
