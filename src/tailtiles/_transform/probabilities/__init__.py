"""A map's distribution functions: areas by quadrature, and polynomials through them."""
