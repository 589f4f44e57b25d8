"""VCell's published archives: `check` plans every task and output of each, as it is."""

from pathlib import Path

from frame import Corpus, Outcome, Report, Run, Verdict


def check(corpus: Corpus) -> Report:
    def judge(archive: Path) -> Outcome:
        run = corpus.call("check", archive, timeout=1200)
        if run.status == 0:
            return Outcome(Verdict.PASSED)
        # The last line only counts what is missing, and the first gives its cause.
        causes = [line for line in run.errors.splitlines() if line.startswith("hexcyte: error")]
        return Run(run.status, "", causes[0]).failure() if causes else run.failure()

    return Report(corpus.judge({path.stem: path for path in sorted(corpus.need("vcell").glob("*.omex"))}, judge))
