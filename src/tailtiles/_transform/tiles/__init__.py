"""Tiles over the preimage of a region: equal squares, or unequal rectangles.

`squares.py` has the paper's tiles, `rectangles.py` those for rare regions, and `cover.py` what they
share. Seeded streams rest on every constant here that shapes a tile.
"""
