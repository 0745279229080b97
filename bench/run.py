"""Run the benchmarks and print Markdown tables: ``python bench/run.py [section ...]``."""

import argparse
from functools import partial
from pathlib import Path

import peers
import scaling
import targets
from timing import hardware


def main() -> None:
    """Run the sections that are named, or all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*")
    parser.add_argument("--plot", type=Path, help="where to draw the cost against the probability")
    arguments = parser.parse_args()
    sections = {
        "draws": targets.draws,
        "peers": peers.whole_laws,
        "regions": peers.regions,
        "probability": partial(scaling.probability, arguments.plot),
        "set-up": targets.set_up,
        "sizes": scaling.sizes,
        "intervals": scaling.intervals,
        "generators": targets.generators,
        "paths": scaling.paths,
        "memory": targets.memory,
        "functions": targets.functions,
        "pipelines": targets.pipelines,
        "threads": targets.threads,
    }
    if unknown := set(arguments.sections) - set(sections):
        parser.error(f"no section {', '.join(unknown)}: choose from {', '.join(sections)}")
    print(hardware())
    for name in arguments.sections or sections:
        sections[name]()


if __name__ == "__main__":
    main()
