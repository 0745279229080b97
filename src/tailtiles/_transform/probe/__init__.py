"""How far towards each edge a map can be trusted, and what lies beyond.

`probe.py` takes f's values on two grids, and `lines.py` finds the faults along each line of the
finer one. The strips between the last good nodes and the edges are the margins of `margins.py`,
whose contents `trend.py` extrapolates.
"""
