"""Moments and entropy: closed forms, and a quadrature that knows where a law's mass lies."""
