"""Draws inside compiled loops: `Sampler`, its Numba type, and its C header."""
