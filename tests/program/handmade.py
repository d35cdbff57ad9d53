"""Files of kinds that no tool here writes, put together byte by byte."""
import io
import struct
import zipfile
import zlib

import numpy as np
import tifffile
from PIL import Image


def encoded(array, kind, mode=None, **options):
    out, image = io.BytesIO(), Image.fromarray(array)
    (image.convert(mode) if mode else image).save(out, kind, **options)
    return out.getvalue()


def exif_block(model, thumbnail):
    """With a place of 33.5 degrees south and 10.25 east."""

    def directory(entries, following=0):
        packed = b"".join(struct.pack("<HHII", *entry) for entry in entries)
        return struct.pack("<H", len(entries)) + packed + struct.pack("<I", following)

    name, jpeg = model.encode() + b"\0", encoded(thumbnail, "JPEG")
    gps = [(1, 2, 2, ord("S")), (2, 5, 3, 122), (3, 2, 2, ord("E")), (4, 5, 3, 146)]
    return b"".join(
        [
            b"Exif\0\0II*\0\x08\0\0\0",
            directory([(0x110, 2, len(name), 170), (0x8825, 4, 1, 38)], 92),
            directory(gps),
            directory([(0x201, 4, 1, 170 + len(name)), (0x202, 4, 1, len(jpeg))]),
            struct.pack("<12I", 33, 1, 30, 1, 0, 1, 10, 1, 15, 1, 0, 1),
            name,
            jpeg,
        ]
    )


def bmp(rows, width, bits, masks=(), palette=(), os2=False):
    """`rows` holds the bytes of each row, from the top."""
    data = b"".join(row.tobytes() + bytes(-row.nbytes % 4) for row in rows[::-1])
    if os2:
        header = struct.pack("<IHHHH", 12, width, len(rows), 1, bits)
    else:
        fields = (40, width, len(rows), 1, bits, 3 if masks else 0, len(data), 0, 0, 0, 0)
        header = struct.pack(f"<IiiHHIIiiII{len(masks)}I", *fields, *masks)
    header += b"".join(bytes(colour[::-1]) + (b"" if os2 else b"\0") for colour in palette)
    start = 14 + len(header)
    return b"BM" + struct.pack("<IHHI", start + len(data), 0, 0, start) + header + data


def dng(rgb, preview):
    """A Bayer mosaic under a preview, as cameras write it."""
    mosaic = rgb[..., 1].astype(np.uint16)
    mosaic[::2, ::2], mosaic[1::2, 1::2] = rgb[::2, ::2, 0], rgb[1::2, 1::2, 2]
    version = [(50706, "B", 4, (1, 4, 0, 0)), (271, "s", 0, "Maker"), (272, "s", 0, "Model")]
    pattern = [(33421, "H", 2, (2, 2)), (33422, "B", 4, (0, 1, 1, 2)), (50717, "H", 1, 65535)]
    out = io.BytesIO()
    with tifffile.TiffWriter(out) as tiff:
        tiff.write(preview, subfiletype=1, subifds=1, extratags=version, metadata=None)
        tiff.write(mosaic * 257, photometric="cfa", extratags=pattern, metadata=None)
    return out.getvalue()


class Pdf:
    """Pages are 600 by 800 units."""

    def __init__(self):
        self.objects, self.pages = [b"<</Type/Catalog/Pages 2 0 R>>", b""], []

    def add(self, entries, stream=None):
        body = f"<<{entries}>>".encode()
        if stream is not None:
            body = f"<<{entries}/Length {len(stream)}>>stream\n".encode() + stream + b"\nendstream"
        self.objects.append(body)
        return f"{len(self.objects)} 0 R"

    def image(self, array, entries=None, data=None, bits=8):
        if data is None:
            space = "/ColorSpace/Device" + ("RGB" if array.ndim == 3 else "Gray")
            entries, data = f"/Filter/FlateDecode{entries or space}", zlib.compress(array.tobytes())
        size = f"/Width {array.shape[1]}/Height {array.shape[0]}/BitsPerComponent {bits}"
        return self.add(f"/Subtype/Image{size}{entries}", data)

    @staticmethod
    def drawing(placed, resources=""):
        """Each of `placed` is an object and its box."""
        names = "".join(f"/X{i} {thing}" for i, (thing, *_) in enumerate(placed))
        steps = [f"q {w} 0 0 {h} {x} {y} cm /X{i} Do Q" for i, (_, x, y, w, h) in enumerate(placed)]
        font = "/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>"
        return f"/Resources<<{font}/XObject<<{names}>>{resources}>>", "\n".join(steps).encode()

    def form(self, *placed):
        resources, content = self.drawing(placed)
        return self.add(f"/Subtype/Form/BBox[0 0 1 1]{resources}", content)

    def attach(self, name, data):
        stream = self.add("/Type/EmbeddedFile", data)
        names = f"/Names[({name})<</Type/Filespec/F({name})/EF<</F {stream}>>>>]"
        self.objects[0] = self.objects[0][:-2] + f"/Names<</EmbeddedFiles<<{names}>>>>>>".encode()
        return self

    def page(self, *placed, more=b"", resources=""):
        resources, content = self.drawing(placed, resources)
        contents = self.add("/Filter/FlateDecode", zlib.compress(content + b"\n" + more, 1))
        entries = f"/Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents {contents}{resources}"
        self.pages.append(self.add(entries))
        return self

    def bytes(self):
        kids = " ".join(self.pages)
        self.objects[1] = f"<</Type/Pages/Count {len(self.pages)}/Kids[{kids}]>>".encode()
        file, table = b"%PDF-1.7\n", f"xref\n0 {len(self.objects) + 1}\n0000000000 65535 f \n"
        for number, body in enumerate(self.objects, 1):
            table += f"{len(file):010} 00000 n \n"
            file += b"%d 0 obj\n%s\nendobj\n" % (number, body)
        trailer = f"trailer<</Size {len(self.objects) + 1}/Root 1 0 R>>\nstartxref\n{len(file)}\n"
        return file + (table + trailer + "%%EOF\n").encode()


BODY = "The cells were grown for three days and then washed twice before they were fixed"


def text(x, y, *lines, size=10):
    """For a page of a Pdf."""
    shown = " T* ".join(f"({line}) Tj" for line in lines)
    return f"BT /F {size} Tf {1.2 * size} TL {x} {y} Td {shown} ET ".encode()


def bundled(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return out.getvalue()


def jats(body, doi="10.5555/made.up"):
    meta = f'<article-meta><article-id pub-id-type="doi">{doi}</article-id></article-meta>'
    space = 'xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f"<article {space}><front>{meta}</front><body>{body}</body></article>"


def jats_figure(label, link):
    return f'<fig><label>{label}</label><graphic xlink:href="{link}"/></fig>'


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, content in {"[Content_Types].xml": "<Types/>", **parts}.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return out.getvalue()


def relations(targets):
    links = "".join(f'<Relationship Id="r{i}" Target="{t}"/>' for i, t in enumerate(targets))
    return f"<Relationships>{links}</Relationships>"


def showing(count):
    return "<root>" + "".join(f'<a:blip r:embed="r{i}"/>' for i in range(count)) + "</root>"


def docx(media, method=zipfile.ZIP_DEFLATED):
    """`media` has each picture's bytes under its name."""
    parts = {f"word/{name}": data for name, data in media.items()}
    parts["word/document.xml"] = showing(len(media))
    parts["word/_rels/document.xml.rels"] = relations(media)
    return zipped(parts, method)


def pptx(pictures):
    """One picture on each slide. The slides are shown in the reverse order of their names."""
    numbers = range(len(pictures), 0, -1)
    ids = "".join(f'<p:sldId id="{256 + i}" r:id="r{i}"/>' for i in range(len(pictures)))
    parts = {
        "ppt/presentation.xml": f"<p:presentation><p:sldIdLst>{ids}</p:sldIdLst></p:presentation>",
        "ppt/_rels/presentation.xml.rels": relations(f"slides/slide{n}.xml" for n in numbers),
    }
    for n, data in zip(numbers, pictures):
        parts[f"ppt/slides/slide{n}.xml"] = showing(1)
        parts[f"ppt/slides/_rels/slide{n}.xml.rels"] = relations([f"../media/{n}.png"])
        parts[f"ppt/media/{n}.png"] = data
    return zipped(parts)
