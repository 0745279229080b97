"""What every law shares: arguments, regions, immutability, `size`, `rng` and `out`, and `Tiling`."""
