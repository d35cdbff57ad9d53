"""Ordinary files that are easy to misread, and valid ones that cannot be read."""
import base64
import io
import re
import struct
import subprocess
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image, ImageCms

import handmade
from support import PROGRAM, ProgramTest, forgery, photo, pixels


class Reading(ProgramTest):
    def setUp(self):
        super().setUp()
        self.image, _ = forgery()
        self.grey = self.image[..., 1]

    def assert_reads(self, name, expected=None, *options, within=4):
        """The copy is found, and the report's lossless crop of it has the expected colours."""
        record = self.json_of(name, *options)
        self.assertEqual(len(record["clones"]), 1, name)
        np.testing.assert_allclose(record["clones"][0]["affine"], [[1, 0, 131], [0, 1, 85]], atol=1)
        if expected is not None:
            page = Path(f"copymove-out/{name}.html").read_text()
            x, y = map(int, re.search(r"origin&quot;:\[(\d+),(\d+)", page).groups())
            data = base64.b64decode(re.search(r'class="a".*?base64,([^"]*)', page)[1])
            image = Image.open(io.BytesIO(data))
            crop = np.array(image) / 257 if image.mode == "I" else np.array(image.convert("RGB"))
            wanted = expected[y:, x:][: crop.shape[0], : crop.shape[1]].astype(float)
            self.assertLess(abs(np.atleast_3d(crop) - np.atleast_3d(wanted)).mean(), within, name)
        return record

    def test_a_tiffs_preview_is_passed_over(self):
        for name, options in [("next.tif", {}), ("below.tif", {"subifds": 1})]:
            with tifffile.TiffWriter(name) as tiff:
                tiff.write(self.image[::4, ::4], subfiletype=1, **options)
                tiff.write(self.image)
            self.assertEqual(self.assert_reads(name, self.image)["input"]["pages"], 1)

    def test_hot_and_missing_pixels_do_not_set_the_levels(self):
        hot = self.grey.astype(np.uint16)
        hot[3, 200] = 65535
        tifffile.imwrite("hot.tif", hot)
        self.assert_reads("hot.tif")
        self.assertGreater(pixels("copymove-out/hot.tif.overlay.jpg")[120:, :100].mean(), 50)
        holed = self.grey.astype(np.float32)
        holed[:10] = -9999
        tifffile.imwrite("holed.tif", holed, extratags=[(42113, "s", 0, "-9999")])
        self.assert_reads("holed.tif")

    def test_bmp_bit_fields_and_palettes(self):
        r, g, b = np.moveaxis(self.image.astype(np.uint32), 2, 0)
        warm = [(level, level // 2, 255 - level) for level in range(256)]
        two = np.digitize(self.grey, np.quantile(self.grey, [0.25, 0.5, 0.75])).astype(np.uint8)
        packed = (two.reshape(180, 60, 4) << np.uint8([6, 4, 2, 0])).sum(2, dtype=np.uint8)
        rgb565 = (r >> 3 << 11 | g >> 2 << 5 | b >> 3).astype("<u2")
        rgb555 = (r >> 3 << 10 | g >> 3 << 5 | b >> 3).astype("<u2")
        for rows, bits, options, expected in [
            (r << 24 | g << 4 | b << 16, 32, {"masks": (0xFF000000, 0xFF0, 0xFF0000)}, self.image),
            (rgb565, 16, {"masks": (0xF800, 0x7E0, 0x1F)}, self.image),
            (rgb555, 16, {}, self.image),
            (self.grey, 8, {"palette": warm, "os2": True}, np.array(warm)[self.grey]),
            (packed, 2, {"palette": warm[60::40][:4]}, np.array(warm[60::40])[two]),
        ]:
            with self.subTest(bits=bits):
                Path("a.bmp").write_bytes(handmade.bmp(rows, 240, bits, **options))
                self.assert_reads("a.bmp", expected)

    def test_pnm_is_scaled_by_its_maximum(self):
        Path("a.pgm").write_bytes(b"P5 240 180 63\n" + (self.grey // 4).tobytes())
        self.assert_reads("a.pgm", self.grey)

    def test_stacks_in_one_directory_have_pages(self):
        stack = np.stack([photo(seed=2)[..., 1], self.grey, photo(seed=3)[..., 1]] * 2)[:5]
        tifffile.imwrite("imagej.tif", stack, imagej=True, truncate=True)
        tifffile.imwrite("volume.tif", stack, volumetric=True, tile=(1, 64, 64))
        for name in ("imagej.tif", "volume.tif"):
            self.assertIn("page 1 of 5", self.json_of(name)["warnings"][0])
            self.assert_reads(name, self.grey, "--page", "2")

    def test_every_channel_of_a_grey_tiff_is_read(self):
        channels = np.dstack([np.full_like(self.grey, 90), self.grey])
        tifffile.imwrite("a.tif", channels, photometric="minisblack", extrasamples=["unspecified"])
        record = self.assert_reads("a.tif", self.grey, "--page", "2")
        self.assertIn("channels is a page of its own", record["warnings"][0])

    def test_both_exif_and_xmp_are_shown_where_they_differ(self):
        exif = Image.Exif()
        exif.update({0x131: b"Cam\xe9ra 1", 0x132: "2020:01:02 03:04:05"})
        exif[0x8825] = {1: "N", 2: (0, 0, 0), 3: "E", 4: (0, 0, 0)}
        packet = (
            '<x:xmpmeta xmlns:x="adobe:ns:meta/"><r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf'
            '-syntax-ns#"><r:Description xmlns:xap="http://ns.adobe.com/xap/1.0/" xmlns:xmp="other"'
            ' xmp:CreateDate="1999" xap:ModifyDate="2020-01-02T03:04:05+01:00">'
            "<xap:CreatorTool>Cut &amp; Past&#233;</xap:CreatorTool>"
            "</r:Description></r:RDF></x:xmpmeta>"
        )
        segment = b"http://ns.adobe.com/xap/1.0/\0" + packet.encode()
        jpeg = handmade.encoded(self.image, "JPEG", exif=exif)
        head = struct.pack(">2H", 0xFFE1, len(segment) + 2)
        Path("a.jpg").write_bytes(jpeg[:2] + head + segment + jpeg[2:])
        self.assertEqual(
            self.json_of("a.jpg", "--location")["input"]["claims"],
            {
                "software": "Caméra 1",
                "xmp_software": "Cut & Pasté",
                "modified": "2020:01:02 03:04:05",
            },
        )
        self.assertIn("Cut &amp; Pasté", Path("copymove-out/a.jpg.html").read_text())

    def test_a_transparent_image_is_no_evidence(self):
        self.save("a.png", np.dstack([self.image, 0 * self.grey]))
        self.assertIn("nothing could be searched", self.run_program("a.png").stderr)

    def test_alpha_in_tiff(self):
        half = np.dstack([self.image // 2, np.full_like(self.grey, 128)])
        tifffile.imwrite("a.tif", half, photometric="rgb", extrasamples=["assocalpha"])
        self.assert_reads("a.tif", self.image)
        inks = np.dstack([255 - self.image, 0 * self.grey, np.full_like(self.grey, 255)])
        tifffile.imwrite("b.tif", inks, photometric="separated", extrasamples=["unassalpha"])
        self.assert_reads("b.tif", self.image)
        inks[:, 140:, 4] = 0
        tifffile.imwrite("b.tif", inks, photometric="separated", extrasamples=["unassalpha"])
        self.assertEqual(self.json_of("b.tif")["clones"], [])

    def test_deep_palette_and_shallow_rgb_tiff(self):
        ramp = np.arange(65536, dtype=np.uint16)
        colours = np.stack([ramp, ramp // 2, ~ramp])
        indices = self.grey.astype(np.uint16) * 257
        tifffile.imwrite("a.tif", indices, photometric="palette", colormap=colours)
        self.assert_reads("a.tif", colours.T[indices] / 257)
        self.convert("-depth 4 -type TrueColor", "b.tif")
        self.assert_reads("b.tif", self.image, within=10)

    def convert(self, options, name):
        subprocess.run(["convert", self.save("clean.png", self.image), *options.split(), name])

    def test_deep_grey_avif_with_alpha(self):
        self.convert("-colorspace Gray -define png:color-type=4 -define png:bit-depth=16", "g.png")
        command = "avifenc -d 10 -y 400 --min 0 --max 8 -s 10 g.png a.avif"
        subprocess.run(command.split(), check=True, capture_output=True)
        self.assert_reads("a.avif", self.image @ [0.2126, 0.7152, 0.0722], within=8)

    def test_jpeg_xl_and_photoshop(self):
        self.convert("-compress RLE", "a.psd")
        subprocess.run("cjxl -d 0 -e 1 clean.png a.jxl".split(), check=True, capture_output=True)
        for kind in ("psd", "jxl"):
            self.assertEqual(self.assert_reads(f"a.{kind}", self.image)["input"]["format"], kind)

    def test_camera_raw_is_developed_and_its_preview_is_not_used(self):
        image = photo()
        image[100:170, 150:220] = image[16:86, 20:90]
        Path("a.tif").write_bytes(handmade.dng(image, photo(96, 64, seed=2)))
        record = self.json_of("a.tif")
        self.assertEqual([record["input"][key] for key in ("format", "width")], ["raw", 240])
        self.assertIn("LibRaw", record["input"]["development"])
        self.assertEqual(
            [clone["affine"] for clone in record["clones"]], [[[1, 0, 130], [0, 1, 84]]]
        )

    def test_valid_files_that_cannot_be_read_are_called_unsupported(self):
        jpeg = handmade.encoded(self.image, "JPEG")
        at = jpeg.index(b"\xff\xc0")
        tifffile.imwrite("slide.tif", self.image)
        with tifffile.TiffFile("slide.tif", mode="r+b") as tiff:
            tiff.pages[0].tags["Compression"].overwrite(33003)
        for name, data, word in [
            ("deep.jpg", jpeg[:at] + b"\xff\xc1\0\x11\x0c" + jpeg[at:][5:], "12"),
            ("dnl.jpg", jpeg[: at + 5] + b"\0\0" + jpeg[at:][7:], "DNL"),
            ("a.jpm", b"\0\0\0\x0cjP  \r\n\x87\n\0\0\0\x14ftypjpm " + bytes(99), "JPM"),
            ("slide.tif", Path("slide.tif").read_bytes(), "Aperio"),
            ("scan", bytes(128) + b"DICM" + bytes(99), "DICOM"),
            ("film.avif", sequence(5), "sequence"),
        ]:
            with self.subTest(name):
                Path(name).write_bytes(data)
                self.assert_refused([name], 1, name, "unsupported", word)

    def test_a_microscopes_stack_of_odd_height_is_no_raw_file(self):
        stack = np.stack([self.image[:179, :, 0].astype(np.uint16) * 257] * 3)
        maker = [(271, "s", 0, "OLYMPUS", False)]
        tifffile.imwrite("a.tif", stack, photometric="minisblack", metadata=None, extratags=maker)
        read = self.json_of("a.tif")["input"]
        self.assertEqual((read["format"], read["pages"], read["height"]), ("tiff", 3, 179))

    def test_stray_bytes_before_the_end_of_a_jpeg_cost_a_warning(self):
        data = handmade.encoded(self.image, "JPEG", quality=95)
        Path("a.jpg").write_bytes(data[:-2] + b"U" * 33 + data[-2:])
        record = self.json_of("a.jpg")
        self.assertEqual(len(record["clones"]), 1)
        self.assertIn("stray bytes", record["warnings"][0])

    def test_a_lossy_jpeg_xl_with_a_profile_is_not_dark(self):
        profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
        # With a curve that has no name, the encoder has to keep the profile itself.
        profile[profile.index(b"para") + 14] ^= 0x20
        self.save("a.png", self.image, icc_profile=bytes(profile))
        subprocess.run("cjxl -d 0.5 -e 3 a.png a.jxl".split(), check=True, capture_output=True)
        self.run_program("a.jxl")
        shown = pixels("copymove-out/a.jxl.overlay.jpg")[:, 100:140]
        self.assertAlmostEqual(shown.mean(), self.image[:, 100:140].mean(), delta=12)

    def test_a_heic_whose_data_was_zeroed_is_not_taken_for_whole(self):
        subprocess.run(
            ["heif-enc", "-o", "a.heic", self.save("a.png", self.image)],
            check=True,
            capture_output=True,
        )
        data = Path("a.heic").read_bytes()
        Path("a.heic").write_bytes(data[: len(data) // 2].ljust(len(data), b"\0"))
        run = subprocess.run([PROGRAM, "a.heic"], capture_output=True, text=True)
        self.assertRegex(run.stderr, "a.heic: .*(zeros|corrupt)")

    def test_an_animated_avif_has_pages(self):
        command = ["heif-enc", "--avif", "-q", "80", "-o", "a.avif", self.save("a.png", self.image)]
        subprocess.run(command, check=True, capture_output=True)
        Path("a.avif").write_bytes(Path("a.avif").read_bytes() + track(5))
        self.assertIn("page 1 of 5", self.assert_reads("a.avif")["warnings"][0])

    def test_a_heic_whose_metadata_describes_several_items_as_since_ios_18(self):
        exif = Image.Exif()
        exif[0x010F] = "Maker"
        self.save("a.jpg", self.image, exif=exif, quality=95)
        subprocess.run("heif-enc -q 80 -o a.heic a.jpg".split(), check=True, capture_output=True)
        data = bytearray(Path("a.heic").read_bytes())
        # Two more references take the room of one brand, so that the coded data stays in place.
        for kind, growth in [(b"ftyp", -4), (b"meta", 4), (b"iref", 4), (b"cdsc", 4)]:
            at = data.index(kind) - 4
            struct.pack_into(">I", data, at, struct.unpack_from(">I", data, at)[0] + growth)
        data[at + 10 : at + 14] = b"\0\3" + data[at + 12 : at + 14] + b"\0\x63\0\x64"
        end = struct.unpack_from(">I", data)[0]
        del data[end : end + 4]
        Path("a.heic").write_bytes(data)
        self.assert_reads("a.heic", self.image, within=6)


def box(kind, content):
    return struct.pack(">I", 8 + len(content)) + kind + content


def track(frames):
    content = struct.pack(">III", 0, 1, frames)
    for kind in (b"stsz", b"stbl", b"minf", b"mdia", b"trak", b"moov"):
        content = box(kind, content)
    return content


def sequence(frames):
    return box(b"ftyp", b"avis\0\0\0\0avismsf1") + track(frames)
