"""Word and PowerPoint files as they are shown, and the metafiles within them."""
import struct
from pathlib import Path

import numpy as np
from PIL import Image

from handmade import encoded, relations, zipped
from support import ProgramTest, photo


def frame(x=0, y=0, width=2400, height=1800, turn="", more=""):
    return (
        f'<a:xfrm {turn}><a:off x="{x}" y="{y}"/><a:ext cx="{width}" cy="{height}"/>{more}</a:xfrm>'
    )


def picture(number=0, crop="", **place):
    fill = f'<p:blipFill><a:blip r:embed="r{number}"/><a:srcRect {crop}/></p:blipFill>'
    return f"<p:pic>{fill}<p:spPr>{frame(**place)}</p:spPr></p:pic>"


def drawing(content):
    return f"<w:p><w:r><w:drawing>{content}</w:drawing></w:r></w:p>"


def words(text):
    return f"<w:p><w:r><w:t>{text}</w:t></w:r></w:p>"


def dib(image):
    height, width = image.shape[:2]
    head = struct.pack("<IiiHHIIiiII", 40, width, height, 1, 24, 0, 0, 0, 0, 0, 0)
    return head + image[::-1, :, ::-1].tobytes()


def emf(image):
    """It shows the bitmap's left half."""
    data, (height, width) = dib(image), image.shape[:2]
    places = (0, 0, 0, 0, width // 2, height, 80, 40, 120, len(data) - 40, 0, 0xCC0020)
    record = struct.pack("<2I16x14i", 81, 80 + len(data), *places, width // 2, height) + data
    head = struct.pack("<2I16x4i4s28x4i", 1, 88, 0, 0, 50 * width, 100 * height, b" EMF", *[9] * 4)
    return head + record + struct.pack("<2I", 14, 8)


def wmf(image):
    data, (height, width) = dib(image), image.shape[:2]
    extent = struct.pack("<I3h", 5, 0x20C, height, width)
    places = (height, width, 0, 0, height, width, 0, 0)
    record = struct.pack("<IhI9h", 14 + len(data) // 2, 0xF43, 0xCC0020, 0, *places) + data
    return struct.pack("<2h14x", 1, 9) + extent + record + struct.pack("<Ih", 3, 0)


class Office(ProgramTest):
    def screen(self, body, *media, loose=None, slides=False):
        media = [item if isinstance(item, bytes) else encoded(item, "PNG") for item in media]
        parts = {f"media/{i}": data for i, data in enumerate(media)}
        links = relations([f"/media/{i}" for i in range(len(media))])
        if slides:
            parts["ppt/presentation.xml"] = '<p:p><p:l><p:sldId id="256" r:id="r0"/></p:l></p:p>'
            parts["ppt/_rels/presentation.xml.rels"] = relations(["slide.xml"])
        folder, name = ("ppt", "slide.xml") if slides else ("word", "document.xml")
        parts.update({f"{folder}/{name}": f"<x>{body}</x>", f"{folder}/_rels/{name}.rels": links})
        Path("a.docx").write_bytes(zipped(parts))
        more = [] if loose is None else [self.save("loose.png", np.ascontiguousarray(loose))]
        return self.json_of("screen", "a.docx", *more, "-o", "out")

    def assert_shows(self, expected, body, *media, **options):
        record = self.screen(body, *media, loose=expected, **options)
        self.assertEqual(len(record["images"]), 2)
        self.assertIn("identical", record["matches"][0]["reasons"][0])

    def test_crops_flips_and_turns(self):
        image = photo()
        self.assert_shows(image[45:, :120], drawing(picture(crop='t="25000" r="50000"')), image)
        self.assert_shows(image[:, ::-1], drawing(picture(turn='flipH="1"')), image)
        self.assert_shows(np.rot90(image, -1), drawing(picture(turn='rot="5400000"')), image)

    def test_exif_does_not_turn_a_picture_and_a_fill_may_crop_it(self):
        exif = Image.Exif()
        exif[0x112] = 3
        turned = encoded(photo(), "PNG", exif=exif)
        self.assert_shows(photo()[:, :120], drawing(picture(crop='r="50000"')), turned)
        stretch = '<a:stretch><a:fillRect r="-100000"/></a:stretch></p:blipFill>'
        stretched = picture().replace("</p:blipFill>", stretch)
        self.assert_shows(photo()[:, :120], drawing(stretched), photo())

    def test_pictures_in_a_text_box_do_not_hide_each_other(self):
        inner = f"<w:txbxContent>{drawing(picture(0))}{drawing(picture(1))}</w:txbxContent>"
        box = f"<s:wsp><s:spPr>{frame(width=5000)}</s:spPr><s:txbx>{inner}</s:txbx></s:wsp>"
        record = self.screen(drawing(box), photo(), photo(seed=2), loose=photo()[20:])
        self.assertEqual((len(record["images"]), len(record["matches"])), (3, 1))

    def test_fills_and_previews_of_embedded_objects(self):
        blip = '<a:blipFill><a:blip r:embed="r0"/></a:blipFill>'
        fill = f"<s:sp><s:spPr>{frame()}{blip}</s:spPr></s:sp>"
        self.assert_shows(photo(), drawing(fill), photo())
        preview = (
            '<w:object><v:shape><v:imagedata r:id="r0" cropleft="32768f"/></v:shape></w:object>'
        )
        self.assert_shows(photo()[:, 120:], preview, photo())
        choice = (
            f"<mc:A><mc:Choice><p:oleObj/></mc:Choice><mc:Fallback>{picture()}</mc:Fallback></mc:A>"
        )
        self.assert_shows(photo(), choice, photo(), slides=True)

    def test_bitmaps_within_metafiles(self):
        self.assert_shows(photo()[:, :120], drawing(picture()), emf(photo()))
        self.assert_shows(photo(), drawing(picture()), wmf(photo()))

    def test_a_group_or_a_slide_is_one_figure(self):
        halves = photo()[:, :120], photo()[:, 120:]
        inner = picture(0, width=60, height=90) + picture(1, x=60, width=60, height=90)
        scale = frame(more='<a:chOff x="0" y="0"/><a:chExt cx="120" cy="90"/>')
        group = f"<p:grpSp><p:grpSpPr>{scale}</p:grpSpPr>{inner}</p:grpSp>"
        for body, slides in (drawing(group), False), (inner, True):
            record = self.screen(body, *halves, loose=photo(), slides=slides)
            self.assertEqual([image["width"] for image in record["images"]], [240, 240])
            self.assertEqual([match["similarity"] for match in record["matches"]], [1])

    def test_what_a_tracked_change_deleted_is_not_shown(self):
        shown = drawing(picture())
        record = self.screen(f"<w:del>{shown}</w:del><w:ins>{shown}</w:ins>", photo())
        self.assertEqual((len(record["images"]), record["matches"]), (1, []))

    def test_captions_below_above_and_in_a_list(self):
        one, two = (drawing(picture(number)) for number in range(2))
        first, second = words("Figure 1. Liver."), words("Fig. S2: Lung.")
        for body in (
            one + first + two + second,
            first + one + second + two,
            first + second + one + two,
        ):
            images = self.screen(body, photo(), photo(seed=2))["images"]
            self.assertEqual([image["figure"] for image in images], ["1", "S2"])
        plain = self.screen(one + words("Figure 1 shows the liver."), photo())
        self.assertNotIn("figure", plain["images"][0])
