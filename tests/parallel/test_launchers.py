"""Task farms, launchers of another MPI, and single tasks."""

import shlex
import subprocess
import unittest

from support import program, sbml

DECAY = sbml.model({"A": 100}, [("A ->", "A * cell")])
SHORT = ["-t", "1", "--solver", "ssa", "--seed", "1"]
STEP = {"SLURM_JOBID": "7", "SLURM_JOB_ID": "7", "SLURM_STEP_ID": "0", "SLURM_NODELIST": "n1", "SLURM_PROCID": "0"}


class Launchers(program.Case):
    def setUp(self):
        super().setUp()
        self.model = self.write(DECAY)

    def launch(self, script, ranks=2, env=None):
        """Runs a shell script as each task. It finds its rank in $rank, and calls the program as `hexcyte`."""
        start = f'rank=$OMPI_COMM_WORLD_RANK; hexcyte() {{ {shlex.quote(program.PROGRAM)} "$@" {" ".join(SHORT)}; }}'
        line = [*program.command(ranks=ranks)[:-1], "sh", "-c", f"{start}; {script}"]
        variables = program.environment(ranks, env)
        return subprocess.run(
            line, cwd=self.folder, env=variables, capture_output=True, text=True, timeout=120, check=False
        )

    def assert_apart(self, words, script):
        done = self.launch(script)
        self.assertEqual(done.returncode, 2, done.stderr)
        self.assertEqual(done.stderr.count("hexcyte: error"), 1)
        self.assertRegex(done.stderr, f"{words}.*--no-mpi")
        self.assertEqual(list(self.folder.rglob("*.csv")), [])

    def test_tasks_with_different_commands_are_not_one_job(self):
        self.assert_apart("different commands", "hexcyte run model.xml -o $rank.csv")

    def test_tasks_in_folders_of_their_own_are_not_one_job(self):
        self.assert_apart("different folders", "mkdir $rank; cd $rank; hexcyte run ../model.xml -o out.csv")

    def test_tasks_with_different_models_are_not_one_job(self):
        self.write(DECAY, "0.xml")
        self.write(sbml.model({"A": 5}, [("A ->", "A * cell")]), "1.xml")
        self.assert_apart("different models", "hexcyte run /dev/fd/9 -o out.csv 9<$rank.xml")

    def test_a_task_farm_writes_every_output_without_mpi(self):
        call = "hexcyte run model.xml -o"
        done = self.launch(f"{call} a$rank.csv --no-mpi && export HEXCYTE_MPI=0 && {call} b$rank.csv")
        self.assertEqual(done.returncode, 0, done.stderr)
        alone = program.output("run", self.model, *SHORT)
        self.assertEqual([path.read_text() for path in self.folder.glob("*.csv")], [alone] * 4)

    def test_one_task_may_call_the_program_twice(self):
        done = self.launch("hexcyte check model.xml && hexcyte run model.xml -o out.csv", ranks=1)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertTrue((self.folder / "out.csv").exists())

    def test_several_tasks_that_call_it_twice_are_told_what_to_do(self):
        if self.launch('test -n "$OMPI_MCA_orte_jobfam_session_dir"', ranks=1).returncode:
            self.skipTest("needs the mpirun of Open MPI 4")
        done = self.launch("hexcyte check model.xml && hexcyte run model.xml -o out.csv")
        self.assertEqual(done.returncode, 2, done.stderr)
        self.assertRegex(done.stderr, "only once in a task.*--no-mpi")
        done = self.launch("hexcyte check model.xml --no-mpi && hexcyte run model.xml -o out.csv")
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_one_task_needs_no_mpi(self):
        alone = program.output("run", self.model, *SHORT)
        for variables in (
            {"PMI_RANK": "0", "PMI_SIZE": "1"},
            {"PMIX_RANK": "0"},
            {**STEP, "PMIX_RANK": "0", "PMIX_NAMESPACE": "slurm.pmix.7.0", "SLURM_STEP_NUM_TASKS": "1"},
            {**STEP, "OMPI_COMM_WORLD_SIZE": "1", "SLURM_STEP_NUM_TASKS": "4"},
        ):
            self.assertEqual(program.output("run", self.model, *SHORT, env=variables), alone)
        self.assertIn("hexcyte", program.output("--version", env={**STEP, "SLURM_STEP_NUM_TASKS": "4"}))

    def test_tasks_that_mpi_cannot_join_are_refused(self):
        line = ["run", self.model, *SHORT, "-o", self.folder / "out.csv"]
        for variables in ({"PMI_RANK": "1", "PMI_SIZE": "4"}, {**STEP, "SLURM_STEP_NUM_TASKS": "4"}):
            done = self.assert_fails(2, "started 4 tasks", *line, env=program.environment(1, variables))
            self.assertIn("--no-mpi", done.stderr)
            self.assertFalse((self.folder / "out.csv").exists())

    def test_the_variable_is_0_or_1(self):
        self.assert_fails(2, "HEXCYTE_MPI is 'off'", "run", self.model, *SHORT, env={"HEXCYTE_MPI": "off"})


if __name__ == "__main__":
    unittest.main()
