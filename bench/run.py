"""Run the benchmarks and print Markdown tables: ``python bench/run.py [section ...]``."""

import argparse
from functools import partial
from pathlib import Path

import compiled
import draws
import drop_in
import fitting
import functions
import isotropic
import mixed
import new_laws
import own_bounds
import own_maps
import peers
import scaling
from timing import hardware


def main() -> None:
    """Run the sections that are named, or all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*")
    parser.add_argument("--plot", type=Path, help="where to draw the cost against the probability")
    arguments = parser.parse_args()
    sections = {
        "draws": draws.laws,
        "probability": partial(scaling.probability, arguments.plot),
        "peers": peers.whole_laws,
        "regions": peers.regions,
        "sizes": scaling.sizes,
        "set-up": draws.set_up,
        "intervals": scaling.intervals,
        "generators": draws.generators,
        "paths": scaling.paths,
        "threads": draws.threads,
        "calls": mixed.calls,
        "compiled": compiled.loops,
        "bounds": own_bounds.arrays,
        "bounds-set-up": own_bounds.set_up,
        "single-bounds": own_bounds.single,
        "pairs": own_bounds.pairs,
        "maps": own_maps.tails,
        "maps-ziggurat": own_maps.ziggurat,
        "maps-functions": own_maps.probabilities,
        "isotropic": isotropic.vectors,
        "isotropic-regions": isotropic.regions,
        "functions": functions.arrays,
        "shapes": new_laws.by_shape,
        "lengths": new_laws.by_length,
        "points": functions.points,
        "quantiles": functions.quantiles,
        "moments": functions.moments,
        "fits": fitting.whole,
        "other-fits": fitting.others,
        "small-calls": drop_in.small_calls,
        "members": drop_in.members,
        "drop-in": drop_in.both_imports,
        "wrapping": drop_in.wrapping,
        "memory": draws.memory,
    }
    if unknown := set(arguments.sections) - set(sections):
        parser.error(f"no section {', '.join(unknown)}: choose from {', '.join(sections)}")
    print(hardware())
    for name in arguments.sections or sections:
        sections[name]()


if __name__ == "__main__":
    main()
