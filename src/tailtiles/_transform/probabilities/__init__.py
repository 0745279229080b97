"""A map's distribution functions: areas by quadrature, and polynomials through them.

P(X <= x) is the area of the unit square on which f <= x. `areas.py` finds it, and `cells.py` fits
polynomials to it. `policy.py` chooses between the two, `measure.py` restricts them to a region, and
`distribution.py` answers. Every value carries an estimate of its error.
"""
