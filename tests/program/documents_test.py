"""The pictures of PDF, DOCX, PPTX and TIFF files, and documents that are damaged or too large."""
import json
import os
import random
import resource
import subprocess
import zipfile
import zlib
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image, ImageCms

import handmade
from handmade import Pdf, encoded
from support import PROGRAM, SANITIZED, ProgramTest, forgery, photo

BOX = (100, 300, 240, 180)
ROUNDS = int(os.environ.get("COPYMOVE_FUZZ_ROUNDS", 60))


def capped():
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


class Documents(ProgramTest):
    def screen(self, files, *more, status=0):
        for name, data in files.items():
            Path(name).write_bytes(data)
        arguments = ["screen", *files, *more, "-o", "out", "--json", "--threads", "2"]
        return json.loads(self.run_program(*arguments, status=status, preexec_fn=capped).stdout)

    def places(self, record):
        images = record["images"]
        sides = [[images[match[side]["image"]] for side in "ab"] for match in record["matches"]]
        return sorted([(image["path"], image.get("page")) for image in pair] for pair in sides)

    def test_each_way_to_store_a_picture_gives_its_pixels(self):
        pdf, photos = Pdf(), [photo(seed=seed) for seed in range(8)]
        palette = Image.fromarray(photos[2]).quantize(256, dither=Image.NONE)
        table = bytes(palette.getpalette()).hex()
        profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
        cmyk = "/Filter/DCTDecode/ColorSpace/DeviceCMYK/Decode[1 0 1 0 1 0 1 0]"
        opaque = pdf.image(np.full((90, 120), 255, np.uint8))
        things = [
            pdf.image(photos[0], cmyk, encoded(photos[0], "JPEG", "CMYK", quality=95)),
            pdf.image(photos[1], "/Filter/JPXDecode", encoded(photos[1], "JPEG2000")),
            pdf.image(np.array(palette), f"/ColorSpace[/Indexed/DeviceRGB 255<{table}>]"),
            pdf.image(photos[3], f"/ColorSpace[/ICCBased {pdf.add('/N 3', profile)}]"),
            pdf.image(255 - photos[4], "/ColorSpace/DeviceRGB/Decode[1 0 1 0 1 0]"),
            pdf.image(photos[5], f"/ColorSpace/DeviceRGB/SMask {opaque}"),
            pdf.form((pdf.form((pdf.image(photos[6]), 0, 0, 1, 1)), 0, 0, 1, 1)),
        ]
        for thing in things:
            pdf.page((thing, *BOX))
        strips = enumerate(np.split(photos[7], 18))
        pdf.page(*[(pdf.image(strip), 100, 470 - 10 * i, 240, 10) for i, strip in strips])
        names = [self.save(f"{i}.png", image) for i, image in enumerate(photos)]
        record = self.screen({"a.pdf": pdf.bytes()}, *names, "--across-only")
        sizes = [(image["width"], image["height"]) for image in record["images"]]
        # The strips are drawn, and every other picture keeps its own pixels.
        np.testing.assert_allclose(sizes.pop(7), (240, 180), atol=2)
        self.assertEqual(set(sizes), {(240, 180)})
        self.assertEqual(
            self.places(record), [[("a.pdf", i + 1), (names[i], None)] for i in range(8)]
        )
        self.assertGreater(min(match["similarity"] for match in record["matches"]), 0.99)

    def test_what_a_soft_mask_hides_is_not_evidence(self):
        pdf, alpha = Pdf(), np.full((180, 240), 255, np.uint8)
        alpha[:, 140:] = 0
        hidden = pdf.image(forgery()[0], f"/ColorSpace/DeviceRGB/SMask {pdf.image(alpha)}")
        pdf.page((hidden, *BOX)).page((pdf.image(forgery(seed=2)[0]), *BOX))
        self.assertEqual(self.places(self.screen({"a.pdf": pdf.bytes()})), [[("a.pdf", 2)] * 2])

    def test_a_logo_is_no_finding_but_a_photo_placed_twice_is(self):
        pdf = Pdf()
        logo, twice = (pdf.image(photo(seed=2)), 40, 690, 80, 60), pdf.image(photo())
        pdf.page(logo, (twice, *BOX)).page(logo).page(logo, (twice, 200, 100, 120, 90))
        Path("paper.pdf").write_bytes(pdf.bytes())
        self.assertIn("paper.pdf.screen/index.html", self.run_program("paper.pdf").stdout)
        record = json.loads(Path("copymove-out/paper.pdf.screen/screen.json").read_text())
        self.assertEqual(self.places(record), [[("paper.pdf", 1), ("paper.pdf", 3)]])

    def test_office_files_and_tiff_pages(self):
        pictures = [encoded(photo(seed=seed), "PNG") for seed in range(3)]
        media = {"media/a.png": pictures[0], "media/b.emf": b"art"}
        tifffile.imwrite("c.tif", np.stack([photo(seed=5), photo(seed=2)]), photometric="rgb")
        files = {"a.docx": handmade.docx(media), "b.pptx": handmade.pptx(pictures)}
        record = self.screen(files, "c.tif")
        expected = [[("a.docx", None), ("b.pptx", 1)], [("b.pptx", 3), ("c.tif", 2)]]
        self.assertEqual(self.places(record), expected)
        self.assertRegex(record["warnings"][0], "a.docx: 1 picture.*emf")

    def test_names_in_an_archive_never_become_paths(self):
        Path("deep/er").mkdir(parents=True)
        self.save("secret.png", photo())
        data = handmade.docx({"../../../secret.png": b"x", "../../out/made.png": b"x"})
        record = self.screen({"deep/er/a.docx": data}, status=1)
        self.assertEqual((record["images"], list(Path().rglob("made.png"))), ([], []))

    def test_a_bad_document_costs_one_error(self):
        pdf = Pdf()
        whole = pdf.page((pdf.image(photo(seed=7)), *BOX)).bytes()
        Path("whole.pdf").write_bytes(whole)
        subprocess.run("qpdf --encrypt a b 256 -- whole.pdf locked.pdf".split(), check=True)
        files = {
            "cut.pdf": whole[:5000],
            "cut.docx": handmade.docx({"a.png": encoded(photo(), "PNG")})[:5000],
            "locked.docx": b"\xd0\xcf\x11\xe0" + bytes(999),
        }
        twins = [self.save(name, photo()) for name in ("a.png", "b.png")]
        record = self.screen(files, "locked.pdf", "gone.pdf", *twins, status=1)
        self.assertEqual(
            [error["path"] for error in record["errors"]], [*files, "locked.pdf", "gone.pdf"]
        )
        for error, word in zip(record["errors"], ["damaged"] * 2 + ["password"] * 2 + ["no such"]):
            self.assertIn(word, error["error"])
        self.assertEqual(len(record["matches"]), 1)

    def test_a_pdf_says_if_its_objects_had_to_be_searched_for(self):
        pdf = Pdf()
        whole = pdf.page((pdf.image(photo()), *BOX)).bytes()
        table = whole.rindex(b"\nxref")
        last = whole.rindex(b" 00000 n") - 10
        files = {
            "miscounted.pdf": whole.replace(b"/Size ", b"/Size 9"),
            "no table.pdf": whole[:table] + whole[table:].replace(b"\nxref", b"\nxxxx"),
            "misplaced.pdf": whole[:last] + b"0000000020" + whole[last + 10 :],
            "cut.pdf": whole[: whole.rindex(b"startxref")],
        }
        record = self.screen(files, status=1)
        rebuilt = [line.split(":")[0] for line in record["warnings"] if "was rebuilt" in line]
        self.assertEqual(rebuilt, ["no table.pdf", "misplaced.pdf"])
        self.assertEqual([error["path"] for error in record["errors"]], ["cut.pdf"])

    def test_limits_are_refused_under_a_memory_cap(self):
        pages, nested, huge = Pdf(), Pdf(), Pdf()
        pages.page().pages *= 5001
        form = nested.image(photo())
        for _ in range(40):
            form = nested.form((form, 0, 0, 1, 1))
        entries = "/Subtype/Image/Width 30000/Height 30000/BitsPerComponent 8/ColorSpace/DeviceRGB"
        files = {
            "pages.pdf": pages.bytes(),
            "nested.pdf": nested.page((form, *BOX)).bytes(),
            "content.pdf": Pdf().page(more=b" " * 70_000_000).bytes(),
            "text.docx": handmade.zipped({"word/document.xml": b" " * 70_000_000}),
            "huge.pdf": huge.page((huge.add(entries, zlib.compress(bytes(99))), *BOX)).bytes(),
        }
        errors = self.screen(files, status=1)["errors"]
        self.assertEqual([error["path"] for error in errors], list(files))
        for error in errors:
            self.assertRegex(error["error"], "limit|max-pixels")

    def test_damaged_files_never_crash(self):
        small, pdf = photo(48, 40), Pdf()
        indexed = (
            f"/ColorSpace[/Indexed/DeviceRGB 255<{bytes(range(256)).hex() * 3}>]/Decode[0 255]"
        )
        masked = pdf.image(small[..., 0], f"{indexed}/SMask {pdf.image(small[..., 1])}")
        pdf.page((pdf.form((masked, 0, 0, 1, 0.5), (pdf.image(small), 0, 0.5, 1, 0.5)), *BOX))
        subprocess.run(["convert", self.save("a.png", small), "-compress", "RLE", "a.psd"])
        subprocess.run("convert a.png -colors 200 -compress RLE a.bmp".split())
        seeds = {
            "pdf": pdf.bytes(),
            "docx": handmade.docx({"a.png": encoded(small, "PNG")}, zipfile.ZIP_STORED),
            "bmp": Path("a.bmp").read_bytes(),
            "psd": Path("a.psd").read_bytes(),
            "ppm": encoded(small, "PPM"),
            "tif": encoded(small, "TIFF"),
        }
        Path("in").mkdir()
        rng = random.Random(1)
        for number in range(ROUNDS):
            for suffix, data in seeds.items():
                Path(f"in/{number}.{suffix}").write_bytes(mutated(data, rng))
        command = [PROGRAM, "screen", "in", "-o", "out", "--json", "--max-pixels", "100000", "-q"]
        run = subprocess.run(command, capture_output=True, text=True, errors="replace")
        self.assertEqual(run.returncode, 1, run.stderr[-3000:])
        self.assertEqual([s for s in run.stderr.split("\n")[:-1] if s[:10] != "copymove: "], [])
        record = json.loads(run.stdout)
        self.assertGreater(min(len(record["errors"]), len(record["images"])), ROUNDS // 2)


def mutated(data, rng):
    """Changes fall on headers, and on the digits of text."""
    data = bytearray(data)
    digits = [at for at, byte in enumerate(data) if byte in b"0123456789"]
    for _ in range(rng.choice([1, 2, 6])):
        at = rng.choice([rng.randrange(160), rng.randrange(len(data)), rng.choice(digits)])
        data[at] = rng.choice([0, 255, 128, rng.choice(b"0123456789-"), rng.randrange(256)])
    return data
