"""Archives, and where an experiment's files may come from."""

import gzip
import io
import unittest
import zipfile

from support import sedml
from support.sedml import DECAY, archive, decayed, document, model


def naming(source):
    return document(models=[model(source=source)])


class Archives(sedml.Case):
    def test_sources_are_relative_to_their_document(self):
        for source in ("../models/my model.xml", "..\\models\\my model.xml", "./../models/my%20model.xml"):
            table = self.perform(archive({"runs/e.sedml": naming(source), "models/my model.xml": DECAY}))
            self.assert_close(table["A"], map(decayed, range(5)))

    def test_only_the_master_runs(self):
        self.perform(archive({"a.sedml": "broken", "b.sedml": document(), "model.xml": DECAY}, masters=["b.sedml"]))
        self.assertEqual([path.name for path in self.results.iterdir()], ["report.csv"])
        self.assertIn("a.sedml is not run", self.messages)

    def test_without_a_master_all_run_with_their_own_random_numbers(self):
        random = document(simulations=[sedml.course(algorithm=sedml.GILLESPIE)])
        self.perform(archive({"a.sedml": random, "b.sedml": random, "model.xml": DECAY}), "--seed", 1)
        self.assertNotEqual(self.table("a.report.csv"), self.table("b.report.csv"))

    def test_members_never_reach_the_disk(self):
        self.perform(archive({"e.sedml": document(), "model.xml": DECAY, "../escaped.txt": "x", "notes.txt": "x"}))
        found = sorted(path.name for path in self.folder.rglob("*"))
        self.assertEqual(found, ["experiment", "model.xml", "report.csv", "results"])

    def test_an_archive_does_not_read_beside_itself(self):
        self.assert_refused(3, "'model.xml' is not in the archive", archive({"e.sedml": document()}))
        for source in ("../model.xml", self.folder / "model.xml", "C:\\model.xml", "%2e%2e/model.xml"):
            self.assert_refused(4, "lies outside the archive", archive({"e.sedml": naming(source)}))
        self.assert_refused(4, "lies outside the archive", archive({"../e.sedml": document()}))

    def test_broken_archives_are_named(self):
        whole = archive({"e.sedml": document(), "model.xml": DECAY})
        middle = whole.index(b"model.xml") + 200
        self.assert_refused(3, "damaged or cut short", whole[: len(whole) // 2])
        self.assert_refused(3, "model.xml: the archive is damaged", whole[:middle] + b"????" + whole[middle + 4 :])
        self.assert_refused(3, "no manifest.xml", sedml.zipped({"model.xml": DECAY}))
        self.assert_refused(3, "no member 'gone.sedml'", archive({}, listed=["gone.sedml"]))
        self.assert_refused(3, "e.sedml: this is not SED-ML", archive({"e.sedml": DECAY}))
        self.assert_refused(4, "lists no SED-ML", archive({"model.xml": DECAY}))

    def test_a_member_that_inflates_without_end_is_refused(self):
        content = io.BytesIO()
        with (
            zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bomb,
            bomb.open("manifest.xml", "w") as member,
        ):
            for _ in range(257):
                member.write(bytes(1 << 20))
        self.assert_refused(4, "exceeds the limit of 256 MiB", content.getvalue())


class Folders(sedml.Case):
    def test_a_model_named_by_urn_or_url_must_be_supplied(self):
        for source, name in {
            "urn:miriam:biomodels.db:BIOMD0000000001": "BIOMD0000000001.xml",
            "https://models.invalid/download/M2?filename=M2_url.xml": "M2_url.xml",
        }.items():
            self.results = self.folder / f"results of {name}"
            self.assert_refused(4, f"save that model's SBML as {self.folder / name}", naming(source))
            self.write(gzip.compress(DECAY.encode()), name + ".gz")
            for content in (naming(source), archive({"e.sedml": naming(source)})):
                self.assert_close(self.perform(content)["A"], map(decayed, range(5)))

    def test_nothing_is_read_outside_the_folder(self):
        inner = self.folder / "inner"
        inner.mkdir()
        (inner / "link.xml").symlink_to(self.folder / "model.xml")
        (inner / "up").symlink_to(self.folder)
        for source, words in {
            "../model.xml": "lies outside",
            self.folder / "model.xml": "lies outside",
            "link.xml": "link out of",
            "up/model.xml": "link out of",
            f"file://{self.folder}/model.xml": "downloads nothing",
        }.items():
            self.assert_fails(4, words, "run", self.write(naming(source), "inner/e.sedml"), "-o", self.results)

    def test_documents_as_people_save_them(self):
        clean, text = self.perform(document()), document()
        for saved in (text.encode("utf-16"), "\ufeff\n" + text.replace("\n", "\r\n"), gzip.compress(text.encode())):
            self.assertEqual(self.perform(saved), clean)


if __name__ == "__main__":
    unittest.main()
