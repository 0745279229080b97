"""A bit generator's endless output: ``python tools/raw_words.py SHR3 | dieharder -g 200 -a``."""

import argparse
import signal
import sys

import numpy as np

import tailtiles as tt

# Each generator, and the type that holds one of its outputs with no bit to spare.
GENERATORS = {"SHR3": (tt.SHR3, np.uint32), "PCG64": (np.random.PCG64, np.uint64)}


def main() -> None:
    """Write until the reader stops."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("generator", choices=GENERATORS)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    kind, output = GENERATORS[arguments.generator]
    bits = kind(arguments.seed)
    if hasattr(signal, "SIGPIPE"):  # Windows has none, and stops with an OSError
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    while True:
        sys.stdout.buffer.write(bits.random_raw(2**13).astype(output, copy=False))


if __name__ == "__main__":
    main()
