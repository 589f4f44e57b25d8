"""The published VCell projects, and runs of their first spatial models over the published durations."""

import csv
import zipfile
from dataclasses import dataclass
from pathlib import Path

from frame import Corpus, Run

ROWS = 20  # after the first, as in the references
MOST_SECONDS = 300  # of one core


@dataclass(frozen=True)
class Application:
    archive: str
    member: str
    end_time: str

    @property
    def name(self) -> str:
        return self.member.split("_")[1]

    def unpack(self, corpus: Corpus) -> Path:
        path = corpus.cache / f"vcell-{self.name}.xml"
        with zipfile.ZipFile(corpus.need("vcell") / self.archive) as archive:
            path.write_bytes(archive.read(self.member))
        return path

    def run(self, corpus: Corpus, *options: object) -> Run:
        line = ("run", self.unpack(corpus), "-t", self.end_time, "-n", ROWS, "--seed", 1, "-q", *options)
        return corpus.call(*line, timeout=10 * MOST_SECONDS, most_seconds=MOST_SECONDS)


def applications(corpus: Corpus) -> dict[str, Application]:
    with corpus.need("vcell/applications.csv").open(newline="") as table:
        return {each.name: each for each in (Application(**row) for row in csv.DictReader(table))}
