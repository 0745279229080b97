"""Check that gcc vectorises every loop marked LANES for AVX2: ``python tools/vectorised.py``."""

import re
import subprocess

from builds import AVX2, CORE, FLAGS, TUNING


def main() -> None:
    """Read gcc's own report."""
    kernels = CORE / "kernels"
    marked = {
        (path.name, number)
        for path in kernels.iterdir()
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
        if "LANES(i," in line and "#define" not in line
    }
    sources = set(kernels.glob("*.c")) - {kernels / "single.c"}  # which has one lane
    reporting = ["-fopt-info-vec-all=/dev/stdout", "-S", "-o", "/dev/null"]
    command = ["gcc", "-O3", *FLAGS, *TUNING, *AVX2, *reporting]
    report = "".join(
        subprocess.check_output([*command, path], encoding="utf-8") for path in sources
    )

    def loops(verdict: str) -> set[tuple[str, int]]:
        return {
            (name, int(line))
            for name, line in re.findall(rf"(\w+\.[ch]):(\d+):\d+: {verdict}", report)
        }

    wide = loops("optimized: loop vectorized using 32 byte")
    if scalar := (marked - wide) | (marked & loops("missed: couldn't vectorize loop")):
        raise SystemExit(f"not vectorised: {sorted(scalar)}")
    print(f"all {len(marked)} marked loops vectorise")


if __name__ == "__main__":
    main()
