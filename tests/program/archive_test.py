"""What an archive keeps, and what a screening against it reports."""
import csv
import io
import json
import shutil
import subprocess
import tarfile
import zipfile
from pathlib import Path

import numpy as np

from handmade import encoded
from support import FIXTURES, PROGRAM, ProgramTest, figure, photo

ARTICLE = """<?xml version="1.0"?><!DOCTYPE article SYSTEM "nowhere.dtd">
<article xmlns:xlink="http://www.w3.org/1999/xlink"><front><article-meta>
<article-id pub-id-type="pmc">1</article-id>
<article-id pub-id-type="doi">10.5555/made.up</article-id>
<title-group>
<article-title>Cells <italic>in</italic> <italic>vitro</italic> &lt;b&gt;</article-title>
</title-group></article-meta></front><body>
<disp-formula><graphic xlink:href="p.e001"/></disp-formula>
<fig><label>Fig. 1.</label><caption><title>One.</title><p>First.</p></caption>
<graphic xlink:href="p.001"/></fig>
<fig><label>2</label><caption><p>Second.</p></caption><graphic xlink:href="p.002.tif"/></fig>
</body></article>"""


class ArchiveTest(ProgramTest):
    def add(self, *arguments, status=0):
        return self.json_of("archive", "add", "seen", *arguments, status=status)

    def cases(self, archive="seen"):
        listed = self.json_of("archive", "list", archive)["cases"]
        return [(case["name"], case["files"], case["pictures"]) for case in listed]

    def screen(self, *arguments, archive="seen"):
        shutil.rmtree("out", ignore_errors=True)
        return self.json_of(
            "screen", *arguments, "-o", "out", "--against", archive, "--across-only"
        )

    def sources(self, *arguments, archive="seen"):
        record = self.screen(*arguments, archive=archive)
        images = [record["images"][match["a"]["image"]] for match in record["matches"]]
        return sorted({(image["case"], Path(image["path"]).name) for image in images})

    def crop(self, seed):
        return self.save(f"crop-{seed}.jpg", photo(seed=seed)[20:, :30:-1], quality=85)


class Archive(ArchiveTest):
    def test_it_stands_alone_also_where_it_cannot_be_written(self):
        self.save("in/a.tif", photo(seed=1)[..., 0].astype(np.uint16) * 200)
        self.save("in/b.pdf", photo(seed=2))
        self.assertEqual(self.add("in"), {"files": 2, "pictures": 2, "known": 0})
        self.assertEqual(self.add("in", "in/b.pdf"), {"files": 0, "pictures": 0, "known": 2})
        shutil.rmtree("in")
        Path("seen").rename("file:moved?")
        self.assertEqual(self.cases("file:moved?"), [("a.tif", 1, 1), ("b.pdf", 1, 1)])
        found = self.sources(self.crop(1), self.crop(2), archive="file:moved?")
        self.assertEqual(found, [("a.tif", "a.tif"), ("b.pdf", "b.pdf")])
        subprocess.run(["chmod", "-R", "a-w", "file:moved?"], check=True)
        # Root may write anywhere, unless it gives that right up.
        plain = ["setpriv", "--bounding-set=-dac_override"] if Path().owner() == "root" else []
        self.assertTrue(
            subprocess.run([*plain, "touch", "file:moved?/a"], capture_output=True).returncode
        )
        for words in (["archive", "check"], ["screen", "crop-1.jpg", "-o", "new", "--against"]):
            subprocess.run(
                [*plain, PROGRAM, *words, "file:moved?"], check=True, capture_output=True
            )
        self.assertEqual(len(json.loads(Path("new/screen.json").read_text())["matches"]), 1)

    def test_another_case_is_never_a_channel(self):
        green = photo()[..., :1] * np.uint8([0, 1, 0])
        self.save("green.png", green)
        self.save("merge.png", green + photo(seed=2)[..., :1] // 2 * np.uint8([1, 0, 0]))
        together = self.json_of("screen", "green.png", "merge.png", "-o", "one")
        self.assertEqual([pair["expected"] for pair in together["look_alikes"]], ["channels"])
        self.add("green.png")
        (match,) = self.screen("merge.png")["matches"]
        self.assertNotIn("channel", " ".join(match["reasons"]))

    def test_every_earlier_use_is_reported(self):
        for i in range(30):
            self.save(f"in/{i:02}.jpg", photo()[i % 7 :, i:], quality=90)
        self.add("in")
        self.add(shutil.copy("in/00.jpg", "twin.jpg"), "in/00.jpg", "--case", "=again")
        expected = [(f"{i:02}.jpg",) * 2 for i in range(30)] + [
            ("=again", "00.jpg"),
            ("=again", "twin.jpg"),
        ]
        self.assertEqual(self.sources(self.crop(1)), expected)
        self.assertEqual(self.sources("twin.jpg"), expected)
        with open("out/matches.csv", encoding="utf-8-sig", newline="") as file:
            self.assertIn("'=again", [row["a_case"] for row in csv.DictReader(file)])

    def test_a_revision_is_folded_away_and_its_changes_are_pointed_out(self):
        panels = [photo(seed=seed) for seed in range(4)]
        self.add(
            self.save("v1/1.png", figure(panels)),
            self.save("v1/2.png", photo(seed=9)),
            "--case",
            "MS",
        )
        self.add(self.save("other.png", photo(seed=7)))
        record = self.screen(
            self.save("same.jpg", figure(panels), quality=80), "v1/2.png", "--case", "MS"
        )
        self.assertEqual((record["matches"], record["revisions"]), ([], []))
        self.assertEqual({pair["expected"] for pair in record["look_alikes"]}, {"revision"})

        panels[1] = panels[1].copy()
        panels[1][60:90, 100:140] = panels[1][10:40, 10:50]
        panels[2] = photo(seed=7)
        name = self.save("changed.jpg", figure(panels), quality=85)
        self.assertEqual(self.sources(name, "--case", "MS"), [("other.png", "other.png")])
        changed, replaced = json.loads(Path("out/screen.json").read_text())["revisions"]
        self.assertEqual((changed["change"], replaced["change"]), ("changed", "replaced"))
        np.testing.assert_allclose(changed["difference"], [400, 80, 40, 30], atol=6)
        np.testing.assert_allclose(replaced["box"], [20, 240, 240, 180], atol=8)
        panels[1:3] = photo(seed=1), panels[0]
        (moved,) = self.screen(self.save("moved.png", figure(panels)), "--case", "MS")["revisions"]
        self.assertEqual((moved["change"], moved["box"]), ("replaced", replaced["box"]))
        self.assertIn(("MS", "1.png"), self.sources(name, "--case", "another"))

    def test_remove_leaves_no_trace_but_what_another_case_has(self):
        secret = self.save("confidential-name.jpg", photo(seed=1))
        self.add(secret, self.save("shared.png", photo(seed=2)), "--case", "confidential-case")
        digests = {path.name.encode() for path in Path("seen/pixels").glob("*/*")}
        self.add("shared.png", self.save("c.png", photo(seed=3)), "--case", "kept")
        self.run_program("archive", "remove", "seen", "--case", "confidential-case")
        stored = b"".join(path.read_bytes() for path in Path("seen").rglob("*") if path.is_file())
        for trace in (b"confidential", Path(secret).read_bytes()[700:800]):
            self.assertNotIn(trace, stored)
        self.assertEqual(sum(digest in stored for digest in digests), 1)
        self.assertEqual(self.sources(self.crop(1), self.crop(2)), [("kept", "shared.png")])
        self.run_program("archive", "check", "seen")
        self.run_program("archive", "remove", "seen", "--case", "kept")
        self.assertEqual(
            [path.name for path in Path("seen").rglob("*") if path.is_file()],
            ["copymove-archive.sqlite"],
        )

    def test_packages_of_papers_give_their_citation(self):
        files = {
            "PMC1/p.nxml": ARTICLE.encode(),
            "PMC1/p.pdf": encoded(photo(seed=1), "PDF"),
            "PMC1/p.e001.jpg": encoded(photo(seed=3), "JPEG"),
            "PMC1/p.001.gif": encoded(photo(seed=1)[::2, ::2], "GIF"),
            "PMC1/p.001.jpg": encoded(photo(seed=1), "JPEG"),
            "PMC1/p.002.jpg": encoded(photo(seed=2), "JPEG"),
            "PMC1/extra.png": encoded(photo(seed=4), "PNG"),
        }
        with tarfile.open("a.tar.gz", "w:gz") as tar, zipfile.ZipFile("b.zip", "w") as bundle:
            for name, data in files.items():
                member = tarfile.TarInfo(name)
                member.size = len(data)
                tar.addfile(member, io.BytesIO(data))
                bundle.writestr(name, data)
        Path("cut.tar.gz").write_bytes(Path("a.tar.gz").read_bytes()[:30000])
        self.assertIn(
            "cut.tar.gz: damaged", self.run_program("archive", "add", "seen", ".", status=1).stderr
        )
        self.assertEqual(self.cases(), [("a.tar.gz", 1, 3), ("b.zip", 1, 3)])
        images = self.screen(self.crop(1), self.crop(2))["images"][2:]
        named = {
            (image["figure"], image["caption"], image["doi"], image["title"]) for image in images
        }
        paper = ("10.5555/made.up", "Cells in vitro <b>")
        self.assertEqual(named, {("1", "Fig. 1. One. First.", *paper), ("2", "2 Second.", *paper)})
        self.assertIn("vitro &lt;b&gt;”, doi:10.5555/made.up", Path("out/index.html").read_text())

    def test_a_tar_is_read_in_any_order_and_past_what_is_read_ahead(self):
        parts = [(f"{seed}.png", encoded(photo(seed=seed), "PNG")) for seed in (3, 1, 4, 2)]
        parts[2:2] = [("2.bin", bytes(70_000_000)), ("2.png", b"replaced"), ("empty.txt", b"")]
        with tarfile.open("a.tar.gz", "w:gz", compresslevel=1) as tar:
            for name, data in parts:
                member = tarfile.TarInfo(name)
                member.size = len(data)
                tar.addfile(member, io.BytesIO(data))
        self.assertEqual(self.add("a.tar.gz")["pictures"], 4)
        record = self.screen(*map(self.crop, (1, 2, 3, 4)))
        pairs = [(m["b"]["image"], record["images"][m["a"]["image"]]) for m in record["matches"]]
        found = sorted((crop, source["part"]) for crop, source in pairs)
        self.assertEqual(found, [(i, f"{i + 1}.png") for i in range(4)])

    def test_shards_give_the_index_of_one_run(self):
        for seed in range(7):
            self.save(f"in/{seed % 2}/{seed // 2}.png", photo(seed=seed))
        self.run_program("archive", "add", "single", "in")
        for shard in ("0/3", "2/3"):
            self.run_program("archive", "add", "seen", "in", "--shard", shard)
        self.assertIn("shard 1/3 is missing", self.run_program("merge", "seen", status=1).stderr)
        self.assertEqual(self.cases(), [])
        self.run_program("archive", "add", "seen", "in", "--shard", "1/3")
        self.run_program("merge", "seen")
        self.assertEqual((self.cases(), len(self.cases())), (self.cases("single"), 7))
        one, other = (
            [path.read_bytes() for path in Path(name, "index").iterdir()]
            for name in ("seen", "single")
        )
        self.assertEqual(one, other)

    def test_add_takes_a_screening_of_an_earlier_release(self):
        shutil.copytree(FIXTURES / "screen-v1-paper", "old")
        listing = Path("old/shard-0-of-1.listing")
        stored = json.loads(listing.read_text())
        listing.write_text(json.dumps({**stored, "base": str(Path("papers").resolve())}))
        self.assertIn(
            "has moved", self.run_program("archive", "add", "seen", "old", status=1).stderr
        )
        paper = Path("papers", stored["files"][0]["path"])
        paper.parent.mkdir(parents=True)
        shutil.copy(FIXTURES / "paper/paper.pdf", paper)
        self.add("old")
        self.assertEqual(self.sources(FIXTURES / "paper/picture.jpg"), [("paper.pdf", "paper.pdf")])

    def test_the_first_version_opens_and_can_be_taken_over(self):
        shutil.copytree(FIXTURES / "archive-v1", "seen")
        self.assertEqual(self.cases(), [("MS-1", 1, 1)])
        self.assertEqual(self.sources(self.crop(1)), [("MS-1", "a.jpg")])
        self.run_program("archive", "check", "seen")
        self.run_program("archive", "rebuild", "seen")
        record = self.screen("crop-1.jpg")
        self.assertEqual((len(record["matches"]), record["warnings"]), (1, []))

    def test_bad_arguments(self):
        self.add(self.save("in/a.png", photo()))
        self.assert_refused(["archive"], 2, "add, list")
        self.assert_refused(["archive", "add", "seen"], 2, "FILE")
        self.assert_refused(["archive", "add", "in", "in/a.png"], 1, "not empty")
        self.assert_refused(["archive", "remove", "seen"], 2, "--case")
        self.assert_refused(["archive", "remove", "seen", "--case", "a%"], 1, "no case named a%")
        self.assert_refused(["archive", "list", "in"], 1, "not an archive")
        self.assert_refused(["merge", "seen"], 1, "no shard")
        for command in ("screen", "batch"):
            self.assert_refused([command, "in", "-o", "seen"], 1, "is an archive")
        self.assertEqual(self.cases(), [("a.png", 1, 1)])
