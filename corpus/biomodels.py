"""The curated models of BioModels."""

import csv
from pathlib import Path

from frame import Corpus


def models(corpus: Corpus) -> dict[str, Path]:
    """By number, without leading zeros."""
    paths = sorted(corpus.need("biomodels").glob("BIOMD*.xml.gz"))
    return {path.name.removeprefix("BIOMD").removesuffix(".xml.gz").lstrip("0"): path for path in paths}


def durations(corpus: Corpus) -> dict[str, float]:
    """The end times that the curators used, by number."""
    with corpus.need("biomodels/durations.csv").open() as table:
        return {row["id"].removeprefix("BIOMD").lstrip("0"): float(row["end_time"]) for row in csv.DictReader(table)}
