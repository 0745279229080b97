"""How far towards each edge a map can be trusted, and what lies beyond."""
