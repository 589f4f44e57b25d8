"""Runs the built program, alone or under mpirun, and reads what it writes."""

import csv
import io
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT))
from validation.runner import launcher  # noqa: E402

MODELS = ROOT / "sbml-models"
PROGRAM = os.environ.get("HEXCYTE", str(ROOT / "build" / "hexcyte"))
# For statistics that take long, and run no code that other tests do not: CI leaves them out under the sanitizers.
lengthy = unittest.skipIf(os.environ.get("HEXCYTE_BRIEF"), "HEXCYTE_BRIEF is set")


def command(*arguments, ranks=None, transport="self,vader"):
    launch = launcher(ranks, transport, share_cores=True) if ranks else []
    return [*launch, PROGRAM, *map(str, arguments)]


def environment(ranks=None, env=None):
    # Tests run side by side, where threads that spin only slow one another.
    variables = {**os.environ, "OMP_WAIT_POLICY": "passive"}
    if ranks:
        # Open MPI does not free all that it allocates, and mpirun lingers after a status other than 0.
        variables["ASAN_OPTIONS"] = variables.get("ASAN_OPTIONS", "") + ":detect_leaks=0"
        variables["OMPI_MCA_odls_base_sigkill_timeout"] = "0"
    return {**variables, **(env or {})}


def attempt(*arguments, ranks=None, transport="self,vader", env=None, timeout=600, **options):
    """The finished process, whatever its status."""
    line = command(*arguments, ranks=ranks, transport=transport)
    variables = environment(ranks, env)
    return subprocess.run(line, capture_output=True, text=True, env=variables, timeout=timeout, check=False, **options)


def output(*arguments, **options):
    """Standard output of a call that must succeed."""
    done = attempt(*arguments, **options)
    if done.returncode != 0:
        raise AssertionError(f"status {done.returncode} from {' '.join(done.args)}\n{done.stderr}")
    return done.stdout


def columns(text):
    """A CSV's columns of numbers, by name."""
    header, *rows = csv.reader(io.StringIO(text))
    return {name: [float(row[n]) for row in rows] for n, name in enumerate(header)}


def run(model, *arguments, **options):
    return columns(output("run", model, "-q", *arguments, **options))


def check(model, *arguments, **options):
    return json.loads(output("check", model, "--json", *arguments, **options))


class Case(unittest.TestCase):
    """A test with a scratch folder."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, content, name="model.xml"):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def assert_fails(self, status, words, *arguments, **options):
        done = attempt(*arguments, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertIn(words, done.stderr)
        return done
