"""The Python package, against the command."""
import io
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import copymove
import cv2
import numpy as np
from PIL import Image

from made_blots import blot_figure, erased, scan, strip
from support import FIXTURES, ProgramTest, forgery, overlap, photo, pixels


class Package(ProgramTest):
    def setUp(self):
        super().setUp()
        self.image, self.truth = forgery()

    def test_detect_gives_the_commands_record_and_mask(self):
        name = self.save(os.fsdecode(b"caf\xe9.jpg"), self.image, quality=90)
        record = self.json_of(name, "--min-area", "300", "--ignore-box", "0,170,9,9")
        result = copymove.detect(Path(name), min_area=300, ignore_boxes=[(0, 170, 9, 9)])
        self.assertEqual({**result.to_dict(), "seconds": 0}, {**record, "seconds": 0})
        np.testing.assert_array_equal(result.mask, pixels(f"copymove-out/{name}.mask.png"))
        clone = result.clones[0]
        self.assertEqual(clone.evidence, record["clones"][0]["evidence"])
        self.assertEqual(np.count_nonzero(clone.a.mask), clone.a.area)
        self.assertIn("pairs=1", repr(result))
        self.assertEqual(Image.open(io.BytesIO(result._repr_png_())).size, (240, 180))
        result.write_report("report.html")
        self.assertEqual(
            Path("report.html").read_bytes(), Path(f"copymove-out/{name}.html").read_bytes()
        )

    def test_results_are_pickled_and_a_pool_forks_after_a_first_call(self):
        first = copymove.detect(self.image)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            results = pool.map_async(copymove.detect, [self.image] * 4).get(300)
        for result in results:
            np.testing.assert_array_equal(result.mask, first.mask)
        results[0].write_report("report.html")
        self.assertIn("Pair #1", Path("report.html").read_text())
        for found in copymove.match(self.image, self.image), copymove.screen([self.image]):
            self.assertEqual(pickle.loads(pickle.dumps(found)).to_dict(), found.to_dict())
        vectors = np.random.default_rng(1).random((99, 8))
        index = pickle.loads(pickle.dumps(copymove.ann.Index(vectors)))
        self.assertEqual(index.search(vectors[7])[1].tolist(), [[7]])

    def test_screen_has_the_guards_of_the_command(self):
        self.save("in/a.png", self.image)
        self.run_program("batch", "in", "-o", "batch")
        with self.assertRaisesRegex(OSError, "holds a batch"):
            copymove.screen("in", output="batch")
        copymove.screen([self.image], output="out")
        self.assertEqual(len(copymove.screen("typo.png", output="out").errors), 1)
        later = copymove.screen([photo(seed=3)], output="out")
        self.assertEqual(later.to_dict()["earlier"], "out/earlier/1")

    def test_arrays_of_every_layout(self):
        rgb, expected = (
            self.image,
            copymove.detect(self.save("a.png", self.image)).to_dict()["clones"],
        )
        opaque = np.dstack([rgb, np.full((180, 240), 255, np.uint8)])
        for same in (rgb, np.asfortranarray(rgb), rgb[::-1].copy()[::-1], Image.fromarray(rgb)):
            self.assertEqual(copymove.detect(same).to_dict()["clones"], expected)
        as_bgr = copymove.detect(cv2.imread("a.png"), channel_order="bgr")
        self.assertEqual(as_bgr.to_dict()["clones"], expected)
        deep = [
            (rgb * np.uint16(257)).astype(">u2"),
            rgb / 255,
            rgb.astype(np.float16),
            rgb - np.int16(99),
        ]
        modes = [Image.fromarray(rgb).convert(mode) for mode in ("L", "LA", "CMYK", "I", "F")]
        for image in (opaque, rgb[..., 1], rgb[..., :1], *deep, *modes):
            self.assertGreater(overlap(copymove.detect(image).mask, self.truth), 0.9)
        for ignore in (self.truth > 0, self.save("truth.png", self.truth)):
            self.assertEqual(copymove.detect(rgb, ignore=ignore).clones, [])

    def test_match_and_screen(self):
        first, second = photo(), photo()[30:, ::-1]
        both = copymove.match(first, second)
        self.assertEqual([clone.mirrored for clone in both.clones], [True])
        self.assertEqual((both.first_mask.shape, both.second_mask.shape), ((180, 240), (150, 240)))
        self.assertGreater(Image.open(io.BytesIO(both._repr_png_())).width, 480)
        both.write_report("both.html")
        self.assertIn("Found 1 pair", Path("both.html").read_text())
        names = [self.save("a.png", first), self.save("b.png", second), "gone.png"]
        screening = copymove.screen(names, output="case")
        self.assertEqual(screening.to_dict(), self.json_of("screen", *names, "-o", "out", status=1))
        self.assertEqual([error["path"] for error in screening.errors], ["gone.png"])
        later = copymove.screen([photo(seed=2), first[:, 60:]], against="case")
        self.assertEqual({match.b.image for match in later.matches}, {1})
        self.assertIn("srcdoc", later._repr_html_())

    def test_originals_and_edits(self):
        shown = blot_figure(strip(1), erased(strip(2), 3))
        screening = copymove.screen(shown, originals=[scan(1), self.save("2.png", scan(2))])
        self.assertEqual([one["finding"] for one in screening.originals], ["agrees", "differs"])
        self.assertEqual(screening.edits[0]["box"], copymove.detect(shown).edits[0]["box"])

    def test_wrong_arguments_name_the_rule(self):
        Path("text.png").write_text("text")
        huge = np.broadcast_to(np.uint8(0), (10**6, 10**6))
        for error, words, image, options in [
            (TypeError, "NumPy array", None, {}),
            (TypeError, "8-bit, 16-bit or float", self.image.astype(int), {}),
            (TypeError, "no option 'presets'", self.image, {"presets": "paper"}),
            (TypeError, "integer", self.image, {"G": 1.5}),
            (TypeError, "callable", self.image, {"progress": 1}),
            (ValueError, "shape", self.image[..., :2], {}),
            (ValueError, "too small", self.image[:0], {}),
            (ValueError, "max_pixels", huge, {}),
            (ValueError, "from 1 to 16", self.image, {"G": 17}),
            (ValueError, "standard, paper, thorough", self.image, {"preset": "best"}),
            (ValueError, "240x180", self.image, {"ignore": self.truth[:99]}),
            (ValueError, "X,Y,W,H", self.image, {"ignore_boxes": [(1, 2)]}),
            (ValueError, "null", "a\0b", {}),
            (FileNotFoundError, "gone.png", "gone.png", {}),
            (OSError, "text.png: not an image", "text.png", {}),
        ]:
            with self.subTest(words), self.assertRaisesRegex(error, words):
                copymove.detect(image, **options)
        self.assertRaisesRegex(
            ValueError, "paper", copymove.match, photo(), photo(), preset="paper"
        )
        self.assertRaisesRegex(ValueError, "at least one", copymove.screen, [])
        result = copymove.detect(self.save("a.png", self.image))
        self.assertRaisesRegex(OSError, "is an input", result.write_report, "a.png")

    def test_progress_other_threads_and_ctrl_c(self):
        large, shares, ticks = photo(1600, 1200), [], []
        worker = threading.Thread(
            target=copymove.detect, args=[large], kwargs={"progress": shares.append}
        )
        worker.start()
        while worker.is_alive():
            worker.join(0.001)
            ticks.append(len(shares))
        self.assertEqual((shares, shares[-1]), (sorted(shares), 1))
        self.assertGreater(len(ticks), 3 * len(shares))

        def interrupt(share):
            shares.append(share)
            os.kill(os.getpid(), signal.SIGINT)

        self.addCleanup(signal.signal, signal.SIGINT, signal.getsignal(signal.SIGINT))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        self.assertRaises(KeyboardInterrupt, copymove.detect, large, progress=interrupt)
        self.assertLess(shares[-1], 1)

    def test_nothing_prints(self):
        self.save("a.jpg", self.image)
        code = (
            "import copymove as c; c.detect('a.jpg', threads=99); c.screen(['a.jpg', 'gone.pdf'])"
        )
        run = subprocess.run([sys.executable, "-B", "-c", code], capture_output=True, check=True)
        self.assertEqual(run.stdout + run.stderr, b"")

    def test_the_index(self):
        vectors = np.random.default_rng(1).normal(size=(3000, 24))
        index = copymove.ann.Index(vectors)
        distances, ids = index.search(vectors + 0.01, 3)
        self.assertEqual((ids.shape, ids.dtype, distances.dtype), ((3000, 3), np.int64, np.float32))
        np.testing.assert_array_equal(ids[:, 0], range(3000))
        np.testing.assert_allclose(distances[:, 0], 24e-4, rtol=0.01)
        index.save("a.rosanna")
        again = copymove.ann.Index.load("a.rosanna")
        self.assertEqual((len(again), again.dimension), (3000, 24))
        np.testing.assert_array_equal(again.knn_query(vectors[7] + 0.01, 3)[0], ids[7:8])
        self.assertGreater(len(copymove.ann.Index.load(FIXTURES / "index-v1.rosanna")), 0)
        self.assertRaises(ValueError, index.search, vectors[:, :5])
        self.assertRaises(ValueError, copymove.ann.Index, vectors * np.nan)
        self.assertRaises(TypeError, copymove.ann.Index, [["a"]])
        self.assertRaises(OSError, copymove.ann.Index.load, self.save("a.png", self.image))


class Archives(ProgramTest):
    def test_an_inbox(self):
        self.save("inbox/one/a.png", photo())
        self.save("inbox/two.png", photo()[20:])
        desk = copymove.screen("inbox", each=True, output="desk")
        self.assertEqual([case["with_other_cases"] for case in desk.cases], [1, 1])
        printed = self.json_of("screen", "inbox", "--each", "-o", "desk")
        self.assertEqual(desk.cases, printed["cases"])
        archive = copymove.Archive("seen")
        archive.add("inbox", each=True)
        self.assertEqual([case.name for case in archive.list()], ["one", "two.png"])
        with self.assertRaisesRegex(ValueError, "an output"):
            copymove.screen("inbox", each=True)

    def test_from_add_to_remove(self):
        archive = copymove.Archive(Path("seen"))
        added = archive.add([self.save("a.png", photo()), "missing.png"], case="MS ü")
        self.assertEqual((added.pictures, added.errors), (1, ["missing.png: no such file"]))
        self.assertEqual([(case.name, case.files) for case in archive.list()], [("MS ü", 1)])
        found = copymove.screen(photo()[30:], against=archive)
        self.assertEqual(found.images[found.matches[0].a.image]["case"], "MS ü")
        again = copymove.screen(photo()[30:], against=[archive], case="MS ü")
        self.assertEqual((again.matches, again.look_alikes[0].expected), ([], "revision"))
        next(Path("seen/index").iterdir()).unlink()
        self.assertEqual((len(archive.check()), archive.rebuild(), archive.check()), (1, [], []))
        archive.remove("MS ü")
        self.assertRaisesRegex(OSError, "no case", archive.remove, "MS ü")
        self.assertRaises(ValueError, archive.add, "a.png", case="")
