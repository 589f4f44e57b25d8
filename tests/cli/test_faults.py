"""Outputs that cannot be written, runs that do not fit, and faults on one rank."""

import os
import resource
import subprocess
import unittest

from support import program, sbml

DECAY = sbml.model({"A": 100}, [("A ->", "A * cell")])


def file_size_limit(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


class Faults(program.Case):
    def setUp(self):
        super().setUp()
        self.model = self.write(DECAY)
        self.line = ["run", self.model, "-t", 1, "--solver", "ssa", "--seed", 1]
        self.old = self.write("old rows\n", "old.csv")

    def test_a_full_disk(self):
        for option in ("--output", "--summary"):
            self.assert_fails(1, "/dev/full: No space left", *self.line, option, "/dev/full")

    def test_a_disk_that_fills_on_the_way(self):
        for name in ("rows.csv", "rows.csv.gz"):
            path = self.folder / name
            self.assert_fails(1, f"cannot write {path}", *self.line, "-o", path, preexec_fn=file_size_limit(300))

    def test_a_checkpoint_that_does_not_fit_keeps_the_one_before(self):
        line = [*self.line, "--checkpoint", self.folder / "run.hxc"]
        self.assert_fails(5, "resume", *line, "--max-wall", "1ns")
        saved = (self.folder / "run.hxc").read_bytes()
        self.assert_fails(1, "cannot write", "resume", self.folder / "run.hxc", preexec_fn=file_size_limit(300))
        self.assertEqual((self.folder / "run.hxc").read_bytes(), saved)
        self.assertEqual(list(self.folder.glob("*.part")), [])

    def test_a_closed_pipe(self):
        reader, writer = os.pipe()
        os.close(reader)
        done = subprocess.run(program.command(*self.line), stdout=writer, stderr=subprocess.PIPE, check=False)
        os.close(writer)
        self.assertEqual(done.returncode, 1)
        self.assertIn(b"cannot write standard output", done.stderr)

    def test_a_closed_standard_error_puts_no_message_among_the_rows(self):
        line = [*self.line, "-v", "-o", self.old, "--summary", "/dev/full"]
        self.assertEqual(program.attempt(*line, preexec_fn=lambda: os.close(2)).returncode, 1)
        self.assertEqual(self.old.read_text(), program.output(*self.line))

    def test_bad_paths_are_found_before_the_run(self):
        for option in ("--summary", "--checkpoint"):
            for path in (self.folder / "absent" / "x", self.model / "x"):
                self.assert_fails(1, f"cannot write {path}", *self.line, "-o", self.old, option, path)
        self.assert_fails(1, "Is a directory", *self.line, "-o", self.folder)
        self.assert_fails(2, "not a regular file", *self.line, "-o", self.old, "--checkpoint", self.folder)
        self.assert_fails(2, "two outputs", *self.line, "-o", self.old, "--summary", f"{self.folder}/./old.csv")
        self.assertEqual(self.old.read_text(), "old rows\n")

    def test_no_output_replaces_the_input(self):
        (self.folder / "soft").symlink_to(self.model)
        (self.folder / "hard").hardlink_to(self.model)
        for option, name in (("-o", "model.xml"), ("-o", "soft"), ("--summary", "hard"), ("--checkpoint", "soft")):
            self.assert_fails(2, "never overwritten", *self.line, option, self.folder / name)
        self.assertEqual(self.model.read_text(), DECAY)

    def test_a_failed_start_keeps_the_old_output(self):
        model = self.write(sbml.model({"A": 1}, [("-> A", "ln(A - 2)")]))
        for more in ([], ["--replicates", 3]):
            done = program.attempt("run", model, "-t", 1, "--solver", "ssa", "-o", self.old, *more)
            self.assertIn(done.returncode, (1, 3), done.stderr)
            self.assertIn("r1", done.stderr)
            self.assertEqual(self.old.read_text(), "old rows\n")

    def test_too_large_a_run_is_refused_before_it_allocates(self):
        line = ["-t", "1us", "--size", "60000x60000x60000", "--radius", "0.1nm", "-o", self.old]
        self.assert_fails(4, "of memory", "run", self.model, *line)
        self.assertIn("of memory", program.output("check", self.model, *line))
        rows = ["--replicates", 10**9, "--each", "--checkpoint", self.folder / "run.hxc", "-o", self.old]
        self.assert_fails(4, "fewer rows", *self.line, *rows)
        self.assertEqual(self.old.read_text(), "old rows\n")

    def test_a_fault_on_one_rank_ends_all_with_one_message(self):
        for status, words, line in (
            (1, "No space left", [*self.line, "-o", "/dev/full"]),
            (1, "absent.xml", ["run", self.folder / "absent.xml"]),
            (3, "old.csv", ["run", self.old]),
        ):
            done = self.assert_fails(status, words, *line, ranks=2, timeout=120)
            self.assertEqual(done.stderr.count("hexcyte: error"), 1)

    def test_a_rank_that_cannot_see_the_checkpoint_folder(self):
        (self.folder / "apart").mkdir()
        line = [program.PROGRAM, *map(str, self.line), "--checkpoint", "run.hxc"]
        second = [":", "-np", 1, "--wdir", self.folder / "apart", *line]
        done = self.assert_fails(1, "all ranks share", *line[1:], *second, ranks=1, cwd=self.folder, timeout=120)
        self.assertEqual(done.stderr.count("hexcyte: error"), 1)
        self.assertEqual(list(self.folder.glob("run.hxc*")), [])


if __name__ == "__main__":
    unittest.main()
