"""Files as people save them, files that are no model, and the limits on size."""

import codecs
import gzip
import os
import unittest

from support import core, program, sbml

CLEAN = sbml.model({"A": 100}, [("A ->", "cell * 0.5 * A")]).replace('id="test"', 'id="test" name="Zellgröße €"')
DECLARATION, BODY = CLEAN.split("\n", 1)
RUN = "--solver", "ode", "-t", 2, "-n", 2
MEBIBYTE = 1 << 20


def declaring(encoding):
    return CLEAN.replace("UTF-8", encoding)


class Saved(core.Case):
    def test_all_give_the_result_of_the_clean_file(self):
        expected = program.output("run", self.write(CLEAN), *RUN)
        self.assertAlmostEqual(program.columns(expected)["A"][-1], 36.7879, places=3)
        half = len(CLEAN) // 2
        for name, content in {
            "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
            "UTF-16": declaring("UTF-16").encode("utf-16"),
            "UTF-16 that says UTF-8": CLEAN.encode("utf-16"),
            "UTF-16 without a mark": declaring("UTF-16").encode("utf-16-be"),
            "UTF-8 that says UTF-16": declaring("UTF-16").encode(),
            "Windows-1252": declaring("windows-1252").encode("cp1252"),
            "Windows-1252 that says UTF-8": CLEAN.encode("cp1252"),
            "Shift JIS": declaring("Shift_JIS").replace("Zellgröße €", "細胞").encode("shift_jis"),
            "CRLF": CLEAN.replace("\n", "\r\n"),
            "no declaration": BODY,
            "a blank line first": "\n  \n" + CLEAN,
            "gzip": gzip.compress(CLEAN.encode()),
            "gzip in two members": gzip.compress(CLEAN[:half].encode()) + gzip.compress(CLEAN[half:].encode()),
        }.items():
            with self.subTest(name):
                self.assertEqual(program.output("run", self.write(content, "mon modèle.txt"), *RUN), expected)
        self.assertEqual(program.output("run", "-", *RUN, input=CLEAN), expected)
        self.assertEqual(program.output("run", "/dev/stdin", *RUN, input=CLEAN), expected)
        self.assertEqual(program.output("run", self.write(CLEAN), *RUN, env={"LC_ALL": "de_DE.UTF-8"}), expected)

    def test_messages_keep_the_users_lines_and_letters(self):
        content = "\n\n" + declaring("windows-1252").replace('size="1"', 'size="1 µm³"')
        line = content[: content.index("µm³")].count("\n") + 1
        self.assert_refused(3, f"line {line}", content.encode("cp1252"))
        self.assert_refused(3, "1 µm³", content.encode("cp1252"))
        self.assert_refused(
            3, "1 µm³é", content.replace("windows-1252", "UTF-8").encode().replace(b'\xb3"', b'\xb3\xe9"')
        )

    def test_what_is_no_model_is_named(self):
        packed = gzip.compress(CLEAN.encode())
        for words, content in {
            "the file is empty": "",
            "cut short": CLEAN[:-100],
            "gzip data is cut short": packed[:-20],
            "gzip data is damaged": packed[:-8] + bytes(4) + packed[-4:],
            "a web page": "\n<!DOCTYPE html>\n<html><body><p>Not found<br></body></html>",
            "CellML": '<model xmlns="http://www.cellml.org/cellml/1.1#" name="m"/>',
            "its root element is <svg>": "<svg/>",
            "not XML": "A -> B; k * A",
            "not well-formed": CLEAN.replace("</listOfSpecies>", "</listOfSpecie>"),
            "holds no <model>": '<sbml level="3" version="1"/>',
            "encoding 'Klingon' is unknown": declaring("Klingon"),
        }.items():
            with self.subTest(words):
                self.assert_refused(3, words, content)

    def test_entities_are_not_read(self):
        other = self.write("7", "number.txt")
        for declaration in f'<!ENTITY n SYSTEM "{other}">', '<!ENTITY n "7">':
            content = f"{DECLARATION}<!DOCTYPE sbml [{declaration}]>{BODY.replace('0.5', '&n;')}"
            self.assert_refused(4, "entity declarations are not read", content)
        definitions = self.write('<!ENTITY n "7">', "entities.dtd")
        self.assert_refused(3, "'n'", f'<!DOCTYPE sbml SYSTEM "{definitions}">{BODY.replace("0.5", "&n;")}')


class Limits(core.Case):
    def test_file_size(self):
        path = self.write(CLEAN)
        os.truncate(path, 256 * MEBIBYTE + 1)
        self.assert_fails(4, "limit of 256 MiB", "check", path)

    def test_inflated_size(self):
        self.assert_refused(4, "inflates to more than the limit", gzip.compress(bytes(MEBIBYTE)) * 1000)

    def test_nesting_and_attributes(self):
        self.assert_refused(4, "nesting of XML elements exceeds the limit of 1000", "<a>" * 5000 + "</a>" * 5000)
        attributes = " ".join(f'a{n}=""' for n in range(1001))
        self.assert_refused(4, "attributes of an XML element exceed the limit", f"<sbml {attributes}/>")

    def test_faults_do_not_pile_up(self):
        self.assert_refused(4, "libSBML must read exceed the limit", core.document("<junk/>" * 300001))

    def test_species_and_reactions(self):
        for name, item, most in ("Species", "<species/>", 100000), ("Reactions", "<reaction/>", 200000):
            content = core.document(sbml.listed(name, [item * (most + 1)]))
            self.assert_refused(4, f"{most + 1} {name.lower()} exceed the limit of {most}", content)


if __name__ == "__main__":
    unittest.main()
