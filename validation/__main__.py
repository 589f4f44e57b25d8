"""Runs the experiments, prints a table for each, and fails if a result is off or too weak to tell."""

import argparse
import importlib.util
import sys
from pathlib import Path

from validation import coupling, diffusion, mapk, oscillation, reactions
from validation.findings import HEADER
from validation.runner import Program

EXPERIMENTS = {
    experiment.__name__: experiment
    for experiment in (
        diffusion.diffusion,
        diffusion.crowding,
        reactions.decay,
        reactions.reversible,
        reactions.rates,
        mapk.mapk,
        mapk.rebinding,
        mapk.radius,
        oscillation.oscillation,
        coupling.coupling,
    )
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="validation", description=__doc__)
    parser.add_argument("--program", type=Path, required=True)
    parser.add_argument("--quick", action="store_true", help="smaller forms, which take seconds")
    parser.add_argument("--figures", type=Path, help="a folder for SVG figures; needs matplotlib")
    parser.add_argument("experiments", nargs="*", metavar="|".join(EXPERIMENTS), help="default: all")
    arguments = parser.parse_args()
    if unknown := set(arguments.experiments) - set(EXPERIMENTS):
        parser.error(f"no such experiment: {', '.join(sorted(unknown))}")
    if arguments.figures and not importlib.util.find_spec("matplotlib"):
        print("No figures are drawn, for want of matplotlib (Debian: python3-matplotlib).", file=sys.stderr)
        arguments.figures = None

    off = 0
    for name in arguments.experiments or EXPERIMENTS:
        outcome = EXPERIMENTS[name](Program(arguments.program.resolve()), arguments.quick)
        print(f"\n{name}\n\n{HEADER}")
        print("\n".join(finding.row() for finding in outcome.findings), flush=True)
        off += sum(not finding.holds for finding in outcome.findings)
        if arguments.figures and outcome.series:
            arguments.figures.mkdir(parents=True, exist_ok=True)
            outcome.draw(arguments.figures / f"{name}.svg")
    print(f"\n{off} results do not hold." if off else "\nAll results hold.")
    return int(off > 0)


if __name__ == "__main__":
    sys.exit(main())
