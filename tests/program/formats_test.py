"""One forgery in every format, against the clean file."""
import struct
import subprocess
import zlib
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

from support import ProgramTest, forgery, overlap, photo, pixels

# The file's name, its format in the record, and how ImageMagick makes it.
CONVERSIONS = [
    ("baseline.jpg", "jpeg", "-quality 92"),
    ("progressive.jpg", "jpeg", "-quality 92 -interlace JPEG"),
    ("grey.jpg", "jpeg", "-quality 92 -colorspace Gray"),
    ("cmyk.jpg", "jpeg", "-quality 100 -colorspace CMYK"),
    ("palette.png", "png", "+dither -colors 255 -type Palette"),
    ("interlaced.png", "png", "-interlace PNG"),
    ("deep.png", "png", "-define png:bit-depth=16"),
    ("alpha.png", "png", "-define png:color-type=6"),
    ("grey-alpha.png", "png", "-colorspace Gray -define png:color-type=4"),
    ("lzw.tif", "tiff", "-compress LZW"),
    ("zip.tif", "tiff", "-compress Zip -depth 16 -define tiff:endian=msb"),
    ("tiled.tif", "tiff", "-define tiff:tile-geometry=64x64"),
    ("planar.tif", "tiff", "-interlace Plane"),
    ("cmyk.tif", "tiff", "-colorspace CMYK"),
    ("packed12.tif", "tiff", "-depth 12"),
    ("palette.tif", "tiff", "+dither -colors 255 -type Palette"),
    ("jpeg.tif", "tiff", "-colorspace YCbCr -compress JPEG -quality 92"),
    ("plain.bmp", "bmp", ""),
    ("rle.bmp", "bmp", "+dither -colors 255 -compress RLE"),
    ("lossy.webp", "webp", "-quality 85"),
    ("lossless.webp", "webp", "-define webp:lossless=true"),
    ("dithered.gif", "gif", ""),
    ("boxed.jp2", "jpeg2000", ""),
    ("bare.j2k", "jpeg2000", ""),
    ("binary.ppm", "pnm", ""),
    ("ascii.pgm", "pnm", "-compress None -depth 16"),
]


class Formats(ProgramTest):
    def setUp(self):
        super().setUp()
        self.image, self.truth = forgery()
        self.save("clean.png", self.image)

    def make_all(self):
        for name, _, options in CONVERSIONS:
            subprocess.run(["convert", "clean.png", *options.split(), name], check=True)
        for name, options in [("phone.heic", []), ("web.avif", ["--avif"])]:
            subprocess.run(["heif-enc", "-q", "70", *options, "-o", name, "clean.png"], check=True, capture_output=True)
        return [(name, kind) for name, kind, _ in CONVERSIONS] + [("phone.heic", "heic"), ("web.avif", "avif")]

    def assert_finds_it(self, name, kind, *options):
        with self.subTest(name):
            record = self.json_of("detect", "./" + name, *options)
            self.assertEqual((record["input"]["format"], len(record["clones"])), (kind, 1))
            np.testing.assert_allclose(record["clones"][0]["affine"], [[1, 0, 131], [0, 1, 85]], atol=0.5)
            self.assertGreater(overlap(pixels(f"copymove-out/{name}.mask.png"), self.truth), 0.9)
            return record

    def test_every_format_gives_the_same_finding_and_colours(self):
        for name, kind in self.make_all():
            self.assert_finds_it(name, kind)
            if "grey" not in name and "pgm" not in name:
                corner = pixels(f"copymove-out/{name}.overlay.jpg")[120:, :100].mean((0, 1))
                np.testing.assert_allclose(corner, self.image[120:, :100].mean((0, 1)), atol=4, err_msg=name)

    def test_deep_images_keep_their_precision(self):
        grey = self.image[..., 1]
        for name, array in [("float.tif", self.image / np.float32(255)), ("double.tif", grey * 1e-6),
                            ("12in16.tif", grey.astype(np.uint16) * 16), ("faint.tif", grey.astype(np.uint16) + 20000),
                            ("signed.tif", grey.astype(np.int16) - 100), ("wide.tif", grey.astype(np.uint32) << 24)]:
            tifffile.imwrite(name, array)
            self.assert_finds_it(name, "tiff")

    def test_the_content_decides_the_format(self):
        for name in ("wrong.jpg", "UPPER.PNG", "no extension", "улика 証拠.png"):
            Path(name).write_bytes(Path("clean.png").read_bytes())
            self.assert_finds_it(name, "png")

    def test_data_after_a_jpegs_end_is_passed_over(self):
        with open(self.save("motion.jpg", self.image, quality=92), "ab") as file:
            file.write(b"\0\0\0\x18ftypmp42" + np.random.default_rng(1).bytes(50000))
        self.assert_finds_it("motion.jpg", "jpeg")

    def test_all_eight_orientations_are_applied(self):
        a = self.image
        stored = [a, a[:, ::-1], a[::-1, ::-1], a[::-1], a.swapaxes(0, 1), np.rot90(a), np.rot90(a)[:, ::-1], np.rot90(a, -1)]
        for orientation, array in enumerate(stored, 1):
            exif = Image.Exif()
            exif[0x0112] = orientation
            self.assert_finds_it(self.save(f"{orientation}.jpg", array, exif=exif, quality=92), "jpeg")
            if orientation in (3, 6):
                self.assert_finds_it(self.save(f"{orientation}.png", array, exif=exif), "png")
                self.assert_finds_it(self.save(f"{orientation}.webp", array, exif=exif, lossless=True), "webp")
                tifffile.imwrite(f"{orientation}.tif", array, extratags=[(0x0112, "H", 1, orientation)])
                self.assert_finds_it(f"{orientation}.tif", "tiff")

    def test_transparent_pixels_are_not_evidence(self):
        hidden = np.dstack([self.image, np.where(np.arange(240) > 140, 0, 255).astype(np.uint8) * np.ones((180, 1), np.uint8)])
        for name in ("hidden.png", "hidden.tif"):
            self.assertEqual(self.json_of(self.save(name, hidden))["clones"], [])

    def test_pages_are_counted_and_chosen(self):
        later = [Image.fromarray(self.image), Image.fromarray(photo(seed=3))]
        for name, kind in [("pages.tif", "tiff"), ("frames.gif", "gif"), ("frames.webp", "webp")]:
            self.save(name, photo(seed=2), save_all=True, append_images=later, lossless=True)
            self.assert_refused([name, "--page", "4", "-o", "none"], 1, name, "has 3 pages")
            first = self.json_of(name, "-o", "first")
            self.assertEqual((first["input"]["page"], first["input"]["pages"], first["clones"]), (1, 3, []))
            self.assertIn("page 1 of 3", first["warnings"][0])
            self.assert_finds_it(name, kind, "--page", "2")
            subprocess.run(["rm", "-r", "copymove-out"], check=True)
        self.save("frames.png", self.image, save_all=True, append_images=later[1:])
        self.assertEqual(self.assert_finds_it("frames.png", "png")["input"]["pages"], 2)

    def test_truncated_files_are_refused(self):
        for name, _ in self.make_all():
            data = Path(name).read_bytes()
            for size in (40, len(data) // 2, len(data) * 95 // 100):
                with self.subTest(name=name, size=size):
                    Path("cut-" + name).write_bytes(data[:size])
                    self.assert_refused(["cut-" + name], 1, "cut-" + name, "truncated or corrupt")

    def test_damage_inside_a_file_is_refused(self):
        self.save("a.jpg", self.image)
        self.save("a.tif", self.image, compression="tiff_adobe_deflate")
        for name in ("a.jpg", "a.tif", "clean.png"):
            data = bytearray(Path(name).read_bytes())
            data[len(data) // 2:len(data) // 2 + 400] = b"\xff\xd9" * 200
            Path(name).write_bytes(data)
            self.assert_refused([name], 1, name, "truncated or corrupt")

    def test_the_size_is_refused_from_the_header(self):
        data = bytearray(Path("clean.png").read_bytes())
        data[16:24] = struct.pack(">II", 30000, 30000)
        data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
        Path("bomb.png").write_bytes(data)
        self.assert_refused(["bomb.png"], 1, "30000x30000", "--max-pixels")
        for name, _ in self.make_all():
            self.assert_refused([name, "--max-pixels", "1000"], 1, "240x180", "--max-pixels")
