"""The first spatial model of each published VCell project gets a plan, or is refused with its true cause."""

import csv
import json
import zipfile

from frame import Corpus, Outcome, Report, Verdict

LEAST_PLANS = 54

# What keeps a model from running, in words that its message must hold.
CAUSES = dict.fromkeys(("62467093", "62585003"), "changes in its own way at each place")


def judge(corpus: Corpus, name: str, row: dict[str, str]) -> Outcome:
    path = corpus.cache / f"vcell-{name}.xml"
    with zipfile.ZipFile(corpus.need("vcell") / row["archive"]) as archive:
        path.write_bytes(archive.read(row["member"]))
    run = corpus.call("check", path, "-t", row["end_time"], "--json", timeout=1200)
    if run.status != 0:
        rightly = run.status == 4 and name in CAUSES and CAUSES[name] in run.errors
        return Outcome(Verdict.REFUSED if rightly else Verdict.FAILED, run.message())
    plan = json.loads(run.output)
    return Outcome(Verdict.PASSED, f"{len(plan['species'])} species, a radius of {plan['lattice']['radius_nm']:.3g} nm")


def check(corpus: Corpus) -> Report:
    with corpus.need("vcell/applications.csv").open(newline="") as table:
        rows = {row["member"].split("_")[1]: row for row in csv.DictReader(table)}
    outcomes = corpus.judge({name: name for name in rows}, lambda name: judge(corpus, name, rows[name]))
    return Report(outcomes, LEAST_PLANS / len(rows))
