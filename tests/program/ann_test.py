import re
from pathlib import Path

import numpy as np

from support import ProgramTest


def save_vecs(name, array):
    prefix = np.full((len(array), 1), array.shape[1], "<i4")
    Path(name).write_bytes(np.hstack([prefix.view(np.uint8), array.view(np.uint8)]).tobytes())


class Ann(ProgramTest):
    def setUp(self):
        super().setUp()
        rng = np.random.default_rng(1)
        self.base, self.queries = rng.integers(0, 256, (3000, 8), np.uint8), rng.integers(0, 256, (200, 8), np.uint8)
        distances = ((self.queries[:, None].astype(int) - self.base) ** 2).sum(2)
        self.exact = distances.argsort(1, kind="stable")
        np.save("base.npy", self.base)
        np.save("queries.npy", self.queries)

    def test_reads_every_format_alike(self):
        save_vecs("b.bvecs", self.base)
        save_vecs("b.fvecs", self.base.astype("<f4"))
        arrays = {f"{i}{order}.npy": np.asarray(self.base, kind, order) for i, kind in enumerate(["u1", "<f4", "<f8", ">f4"]) for order in "CF"}
        for name, array in arrays.items():
            np.save(name, array)
        with open("v2.npy", "wb") as file:
            np.lib.format.write_array(file, self.base, version=(2, 0))
        for name in ["b.bvecs", "b.fvecs", "v2.npy", *arrays]:
            self.run_program("ann", name, "queries.npy", "-k", "3", "-G", "1", "-C", "16", "-o", "out.npy")
            np.testing.assert_array_equal(np.load("out.npy"), self.exact[:, :3], name)

    def test_writes_ivecs_npy_and_text_with_the_papers_pivot(self):
        self.assertIn("G=4, R=8, C=4", self.run_program("ann", "base.npy", "queries.npy", "-o", "out.ivecs").stdout)
        rows = np.fromfile("out.ivecs", "<i4").reshape(200, 2)
        self.assertTrue((rows[:, 0] == 1).all())
        self.assertGreater((rows[:, 1] == self.exact[:, 0]).mean(), 0.85)
        self.assertEqual(self.run_program("ann", "base.npy", "queries.npy").stdout.split(), list(map(str, rows[:, 1])))

    def test_pads_with_minus_one(self):
        np.save("two.npy", np.ones((2, 2)))
        self.assertEqual(self.run_program("ann", "two.npy", "two.npy", "-k", "3").stdout, "0 1 -1\n0 1 -1\n")

    def test_tunes_and_reports_the_true_recall(self):
        text = self.run_program("ann", "base.npy", "queries.npy", "--recall", "0.9", "--evaluate", "-o", "out.npy").stdout
        recall = (np.load("out.npy")[:, 0] == self.exact[:, 0]).mean()
        self.assertGreaterEqual(recall, 0.9)
        self.assertAlmostEqual(float(re.search(r"recall +([\d.]+)", text)[1]), recall, delta=0.006)
        self.assertRegex(text, r"speed-up +[\d.]+.*\nmemory overhead +[\d.]+.*\nbuild time +[\d.]+")

    def test_a_saved_index_stands_in_for_the_base(self):
        first = self.run_program("ann", "base.npy", "queries.npy", "--clusters", "5", "--save-index", "saved").stdout
        self.assertEqual(self.run_program("ann", "saved", "queries.npy").stdout, first)
        Path("saved").write_bytes(Path("saved").read_bytes()[:-9])
        self.assert_refused(["ann", "saved", "queries.npy"], 1, "saved: the index is truncated")

    def test_bad_files_and_options(self):
        whole = Path("base.npy").read_bytes()
        Path("cut.npy").write_bytes(whole[:-1])
        Path("huge.npy").write_bytes(whole.replace(b"(3000, 8), }      ", b"(3000000000, 8), }"))
        Path("huge.fvecs").write_bytes(b"\xff\xff\xff\x7f" + bytes(40))
        for name, array in [("nan.npy", np.full((4, 8), np.nan)), ("flat.npy", np.ones(8)), ("ints.npy", np.ones((4, 8), int)), ("none.npy", np.ones((0, 8)))]:
            np.save(name, array)
        for name, cause in [("cut.npy", "promises 3000x8"), ("huge.npy", "promises 3000000000x8"), ("huge.fvecs", "whole number"),
                            ("nan.npy", "NaN"), ("flat.npy", "2-D"), ("ints.npy", "float32"), ("none.npy", "no vectors")]:
            self.assert_refused(["ann", name, "queries.npy"], 1, name, cause)
        np.save("other.npy", np.ones((4, 9)))
        self.assert_refused(["ann", "base.npy", "other.npy"], 1, "other.npy", "dimension 9")
        self.assert_refused(["ann", "base.npy", "queries.npy", "-o", "base.npy"], 1, "is an input")
        for options, word in [("-G 9", "from 1 to 8"), ("-k 0", "k is 0"), ("--recall 2", "--recall"), ("-o out.txt", ".ivecs")]:
            self.assert_refused(["ann", "base.npy", "queries.npy", *options.split()], 2, word)
