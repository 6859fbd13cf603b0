"""Try seeded ugly floors, or random actions in the window, and count how each ends.

.venv/bin/python scripts/ugly.py floors [COUNT [FIRST_SEED]]
xvfb-run .venv/bin/python scripts/ugly.py window [COUNT [FIRST_SEED]]
"""

import argparse
import faulthandler
import os
import re
import sys
import time
import traceback
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests" / "support"))

HANG = 180  # seconds, after which the stack is printed and the script ends


def tally(attempt: Callable[[int], str | None], seeds: range) -> int:
    """Prints each fault as it comes, then the counts. Returns the number of faults."""
    outcomes, reasons, slowest = Counter[str](), Counter[str](), (0.0, 0)
    for seed in seeds:
        faulthandler.dump_traceback_later(HANG, exit=True)
        start = time.perf_counter()
        try:
            refusal = attempt(seed)
        except Exception as error:
            outcomes["faults"] += 1
            frames = traceback.extract_tb(error.__traceback__)
            ours = [frame for frame in frames if "site-packages" not in frame.filename][-1]
            place = f"{Path(ours.filename).name}:{ours.lineno}"
            print(f"seed {seed}: {type(error).__name__} at {place}: {error}", flush=True)
        else:
            outcomes["refused" if refusal else "ran"] += 1
            if refusal:
                reasons[re.sub(r"'[^']*'|-?\d[\d.,e+]*", "…", refusal)] += 1
        slowest = max(slowest, (time.perf_counter() - start, seed))
    faulthandler.cancel_dump_traceback_later()
    for reason, count in reasons.most_common():
        print(f"{count:5} {reason}")
    counts = ", ".join(f"{outcomes[key]} {key}" for key in ("ran", "refused", "faults"))
    print(f"{len(seeds)} tried: {counts}; slowest is seed {slowest[1]}, {slowest[0]:.1f} s")
    return outcomes["faults"]


def floors(seeds: range) -> int:
    from ugly_checks import try_floor

    return tally(try_floor, seeds)


def window(seeds: range) -> int:
    from random_actions import LENGTH, own_window, try_sequence

    with own_window() as user:
        faults = tally(lambda seed: try_sequence(user, seed), seeds)
    print(f"{LENGTH} actions in each sequence")
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("floors", "window"), nargs="?", default="floors")
    parser.add_argument("count", type=int, nargs="?")
    parser.add_argument("first", type=int, nargs="?", default=0)
    given = parser.parse_args()
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):  # threads only slow small floors
        os.environ.setdefault(name, "1")
    warnings.simplefilter("error", RuntimeWarning)  # where a NaN is born
    attempt, usual = (floors, 600) if given.what == "floors" else (window, 45)
    return int(attempt(range(given.first, given.first + (given.count or usual))) > 0)


if __name__ == "__main__":
    sys.exit(main())
