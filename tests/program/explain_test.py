"""Asking why a box was marked or missed."""
from support import ProgramTest, forgery


class Explain(ProgramTest):
    def test_each_stage_says_what_became_of_the_box(self):
        name = self.save("a.png", forgery()[0])
        found = self.run_program(name, "--explain", "20,15,70,70").stdout
        self.assertRegex(found, r"Layout: 0 %(.|\n)*Search: [1-9](.|\n)*For a copy")
        small = self.run_program(name, "--explain", "20,15,70,70", "--min-area", "9000").stdout
        self.assertRegex(small, r"[1-9]\d* gave a pair under --min-area(.|\n)*Verdict: 0 pairs")
        self.assert_refused([name, "--explain", "900,0,9,9"], 2, "outside")
