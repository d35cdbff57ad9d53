import re
from pathlib import Path
from xml.etree import ElementTree

from support import ProgramTest, forgery, photo, pixels

KEYS = ["load", "features", "initialization", "patchmatch", "postprocessing", "total"]


class Compare(ProgramTest):
    def setUp(self):
        super().setUp()
        image, truth = forgery()
        self.save("in/a_copy.png", image)
        self.save("in/a_gt.png", truth)
        self.save("in/b.png", photo(seed=2))

    def test_json_has_both_arms(self):
        race = self.json_of("compare", "in", "--repeat", "3")
        self.assertEqual(list(race), ["random", "ann"])
        for arm in race.values():
            self.assertGreater(arm["f_measure"], 0.98)
            for times in (arm["cpu_seconds"], arm["wall_seconds"]):
                self.assertEqual(list(times), KEYS)
                self.assertAlmostEqual(sum(times[key] for key in KEYS[:-1]), times["total"])

    def test_one_image_is_scored_only_beside_its_truth(self):
        self.assertIn("f_measure", self.json_of("compare", "in/a_copy.png")["ann"])
        self.assertNotIn("f_measure", self.json_of("compare", "in/b.png")["ann"])

    def test_table_chart_and_masks(self):
        text = self.run_program("compare", "in", "--preset", "paper", "-o", "out").stdout
        for row in ("Feature extraction", "Initialisation", "PatchMatch", "Post-processing", "Total CPU", "F-measure", "cuts the CPU"):
            self.assertIn(row, text)
        self.assertAlmostEqual(sum(map(float, re.findall(r"([\d.]+) %(?!\.)", text))), 200, delta=0.5)
        self.assertIn("PatchMatch", "".join(ElementTree.parse("out/compare.svg").getroot().itertext()))
        green = (pixels("out/a_copy.png.compare.png") == [0, 255, 0]).all(2)
        self.assertGreater(min(green[:, :240].sum(), green[:, -240:].sum()), 9000)

    def test_a_bad_image_is_named_and_the_rest_are_raced(self):
        Path("in/c.png").write_text("text")
        run = self.run_program("compare", "in", status=1)
        self.assertIn("c.png: not an image", run.stderr)
        self.assertIn("Means over 2 images", run.stdout)
        self.assert_refused(["compare", "in", "--repeat", "0"], 2, "--repeat")
