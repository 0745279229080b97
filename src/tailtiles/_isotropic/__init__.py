"""Isotropic stable vectors, from the laws and from `Transform`."""
