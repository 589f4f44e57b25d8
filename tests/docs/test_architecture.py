"""The folders depend on one another as docs/architecture.md says, and one way."""

import re
import unittest

from support.program import ROOT


def documented():
    rows = re.findall(r"^\| `(\w+)` \|[^|]*\|([^|]*)\|[^|]*\|$", (ROOT / "docs" / "architecture.md").read_text(), re.M)
    return {folder: set(re.findall(r"\w+", includes)) for folder, includes in rows}


def included(folder):
    texts = (path.read_text() for path in folder.rglob("*.[ch]"))
    return {name for text in texts for name in re.findall(r'#include "(\w+)/', text)} - {folder.name}


class Architecture(unittest.TestCase):
    def test_includes_are_those_of_the_table(self):
        folders = [path for path in (ROOT / "src").iterdir() if any(path.glob("*.c"))]
        self.assertEqual({folder.name: included(folder) for folder in folders}, documented())

    def test_each_folder_includes_only_those_above_it(self):
        above = set()
        for folder, includes in documented().items():
            self.assertLessEqual(includes, above, folder)
            above.add(folder)
        self.assertIn("lattice", above)


if __name__ == "__main__":
    unittest.main()
