"""The models that the bench runs, as files that any release can read."""

import csv
import re
import zipfile
from pathlib import Path

from validation.runner import MODELS


def bare_min(folder: Path) -> Path:
    """The Min model without its annotation, so that the radius is the default."""
    path = folder / "min.xml"
    path.write_text(re.sub(r"<annotation>.*?</annotation>", "", (MODELS / "min.xml").read_text(), flags=re.DOTALL))
    return path


def read_table(data: Path | None, name: str) -> list[dict[str, str]]:
    """Says so, if the public models are missing."""
    if data and (data / name).is_file():
        return list(csv.DictReader((data / name).read_text().splitlines()))
    print(f"The models of {name} are left out; name the folder that holds it with CORPUS_FOLDER=DIR.\n")
    return []


def vcell_models(data: Path | None, folder: Path) -> dict[str, tuple[Path, float]]:
    """Unpacks the first spatial model of each archive. Gives its file and end time, by the archive's number."""
    found = {}
    for row in read_table(data, "vcell/applications.csv"):
        number = Path(row["archive"]).stem.split("_")[-1]
        with zipfile.ZipFile(Path(data or "") / "vcell" / row["archive"]) as archive:
            (folder / f"{number}.xml").write_bytes(archive.read(row["member"]))
        found[number] = (folder / f"{number}.xml", float(row["end_time"]))
    return found
