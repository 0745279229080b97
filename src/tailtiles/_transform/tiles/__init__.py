"""Tiles over the preimage of a region: equal squares, or unequal rectangles."""
