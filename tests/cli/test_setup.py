"""How ./setup installs packages, on a mock system."""

import subprocess
import unittest

from support import program


class Packages(program.Case):
    def set_up(self, user, absent):
        """What it prints, followed by the commands that it would have run."""
        for name, body in {
            "id": f"echo {user}",
            "dpkg-query": f'case "$4" in {absent}) exit 1;; *) echo installed;; esac',
            "apt-get": 'echo "ran apt-get $*"',
            "sudo": 'echo "ran sudo $*"',
        }.items():
            self.write(f"#!/bin/sh\n{body}\n", name).chmod(0o755)
        line = ["sh", program.ROOT / "setup", "packages"]
        return subprocess.check_output(line, env={"PATH": f"{self.folder}:/usr/bin:/bin"}, text=True).splitlines()

    def test_nothing_is_installed_twice(self):
        self.assertEqual(self.set_up(1000, "nothing"), [])

    def test_root_installs_what_is_missing_and_says_so(self):
        told, update, install = self.set_up(0, "make|libzip-dev")
        self.assertEqual(told, "setup: installing: make libzip-dev")
        self.assertRegex(update, "^ran apt-get .*update$")
        self.assertRegex(install, "^ran apt-get .*install --no-install-recommends make libzip-dev$")

    def test_others_use_sudo(self):
        told, *commands = self.set_up(1000, "libzip-dev")
        self.assertEqual(told, "setup: installing with sudo: libzip-dev")
        self.assertEqual([command[:8] for command in commands], ["ran sudo"] * 2)


if __name__ == "__main__":
    unittest.main()
