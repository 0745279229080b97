"""The search for the highest peak of a likelihood.

`search.py` leads it. `scan.py` and `starts.py` give the starts. `ascent.py` climbs from one, with
`coordinates.py` and `quadratic.py`. `peaks.py` and `spike.py` make sure of where a climb ends.
"""
