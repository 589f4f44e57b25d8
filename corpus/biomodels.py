"""The curated models of BioModels."""

from pathlib import Path

from frame import Corpus


def models(corpus: Corpus) -> dict[str, Path]:
    """By number, without leading zeros."""
    paths = sorted(corpus.need("biomodels").glob("BIOMD*.xml.gz"))
    return {path.name.removeprefix("BIOMD").removesuffix(".xml.gz").lstrip("0"): path for path in paths}
