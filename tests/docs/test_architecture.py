"""The folders depend on one another as docs/architecture.md says, and one way; each name has one definition."""

import collections
import graphlib
import re
import unittest

from support.program import ROOT


def documented():
    rows = re.findall(r"^\| `(\w+)` \|[^|]*\|([^|]*)\|[^|]*\|$", (ROOT / "docs" / "architecture.md").read_text(), re.M)
    return {folder: set(re.findall(r"\w+", includes)) for folder, includes in rows}


def included(folder):
    texts = (path.read_text() for path in folder.rglob("*.[ch]"))
    return {name for text in texts for name in re.findall(r'#include "(\w+)/', text)} - {folder.name}


def sources():
    """The text of each C file without its comments, by its path within src/."""
    paths = sorted((ROOT / "src").rglob("*.[ch]"))
    return {str(p.relative_to(ROOT / "src")): re.sub(r"/\*.*?\*/", "", p.read_text(), flags=re.S) for p in paths}


def defined_types(text):
    """The hx_ names that a text defines as types. `typedef struct x x;` only declares one."""
    tags = re.findall(r"\b(?:struct|union|enum) (hx_\w+) \{", text)
    bodies = 1
    while bodies:
        text, bodies = re.subn(r"\{[^{}]*\}", " BODY ", text)
    names = set(tags)
    for typedef in re.findall(r"\btypedef\b([^;]*);", text):
        if not re.fullmatch(r"\s*(?:struct|union) (\w+) \1", typedef):
            names.update(re.findall(r"\b(hx_\w+)(?:\)?[(\[]|\s*$)", typedef)[:1])
    return names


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

    def test_no_files_include_one_another_in_a_circle(self):
        """A header and its C file count as one."""
        needs = collections.defaultdict(set)
        for path, text in sources().items():
            needs[path[:-2]] |= set(re.findall(r'#include "([\w/]+)\.h"', text)) - {path[:-2]}
        self.assertIn("base/memory", needs["policy/policy"])
        graphlib.TopologicalSorter(needs).prepare()

    def test_no_function_is_declared_in_two_headers(self):
        """The linker would take the first of the two from its archives, and say nothing."""
        places = collections.defaultdict(set)
        for path, text in sources().items():
            for name in re.findall(r"^\w[\w *]*\b(hx_\w+)\(", text, re.M) if path.endswith(".h") else ():
                places[name].add(path)
        self.assertIn("hx_allocate", places)
        self.assertEqual({name: paths for name, paths in places.items() if len(paths) > 1}, {})

    def test_no_type_has_two_definitions(self):
        sample = """typedef struct { struct { int n; } inner; } hx_a; typedef enum { X } hx_b; struct hx_c { int n; };
            typedef bool hx_d(hx_a *a); typedef hx_a (*hx_e)(hx_b); typedef int hx_f[3]; typedef struct hx_g hx_g;"""
        self.assertEqual(defined_types(sample), {f"hx_{letter}" for letter in "abcdef"})
        places = collections.defaultdict(list)
        for path, text in sources().items():
            for name in defined_types(text):
                places[name].append(path)
        self.assertIn("hx_job", places)
        self.assertEqual({name: paths for name, paths in places.items() if len(paths) > 1}, {})


if __name__ == "__main__":
    unittest.main()
