"""Runs hexcyte on public models. Each file in parts/ is one part, and defines check(corpus) -> Report."""

import argparse
import importlib
import os
import sys
import time
from pathlib import Path

from frame import Corpus, Report, Skip, Verdict

HERE = Path(__file__).resolve().parent
PARTS = sorted(path.stem for path in (HERE / "parts").glob("[!_]*.py"))


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--program", type=Path, default=HERE.parent / "build" / "hexcyte")
    parser.add_argument("--data", type=Path, default=HERE.parent.parent / "shared" / "data")
    parser.add_argument("--cache", type=Path, default=HERE.parent / "build" / "corpus-cache")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, help="cases run side by side")
    parser.add_argument("--only", default="", metavar="REGEX", help="run only the cases whose names match")
    parser.add_argument("--verbose", action="store_true", help="list the cases that passed, too")
    arguments = parser.parse_args()
    for name in set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part '{name}'; choose from {', '.join(PARTS)}")
    return arguments


def show(name: str, report: Report, seconds: float, arguments: argparse.Namespace) -> bool:
    """Prints a report, and returns whether the part succeeded."""
    for case, outcome in report.outcomes.items():
        if arguments.verbose or outcome.verdict is not Verdict.PASSED:
            print(f"  {name} {case}: {outcome.verdict.value}  {outcome.detail}".rstrip())
    for figure in report.figures:
        print(f"  {figure}")
    tally, total = report.tally(), len(report.outcomes)
    # A share means nothing for a selection of the cases.
    enough = bool(arguments.only) or (total > 0 and tally[Verdict.PASSED] / total >= report.least_share)
    good = enough and not tally[Verdict.FAILED]
    counts = "".join(f", {tally[verdict]} {verdict.value}" for verdict in Verdict if tally[verdict])
    shortfall = "" if enough else f"; {report.least_share:.0%} must pass"
    print(f"{'PASS' if good else 'FAIL'}: {name}: {total} cases{counts}{shortfall} ({seconds:.0f} s)", flush=True)
    return good


def main() -> int:
    arguments = parse_arguments()
    if not arguments.data.is_dir():
        print(f"SKIP: the corpus, since {arguments.data} is missing; name its folder with CORPUS_FOLDER or --data")
        return 0
    arguments.cache.mkdir(parents=True, exist_ok=True)
    paths = (path.resolve() for path in (arguments.program, arguments.data, arguments.cache))
    corpus = Corpus(next(paths), next(paths), next(paths), arguments.jobs, arguments.only)
    good = True
    for name in arguments.parts or PARTS:
        start = time.monotonic()
        try:
            report = importlib.import_module(f"parts.{name}").check(corpus)
        except Skip as reason:
            print(f"SKIP: {name}: {reason}", flush=True)
        else:
            good &= show(name, report, time.monotonic() - start, arguments)
    return 0 if good else 1


if __name__ == "__main__":
    sys.exit(main())
