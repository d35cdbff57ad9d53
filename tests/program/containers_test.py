"""One figure with a known repeat gives the same finding, however it is wrapped or dressed."""
import base64
import http.server
import io
import os
import subprocess
import tarfile
import threading
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from handmade import BODY, Pdf, bundled, docx, encoded, jats, jats_figure, pptx, text
from support import ProgramTest, figure, photo

FIGURE = figure([photo(seed=seed) for seed in (1, 2, 3, 1)])
PNG = encoded(FIGURE, "PNG")
OPEN_DOCUMENT = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in dict(
        office="office", text="text", table="table", draw="drawing", svg="svg-compatible"
    ).items()
)
BODIES = {
    "text": "<text:p>{}</text:p>",
    "presentation": "<draw:page>{}</draw:page>",
    "spreadsheet": "<table:table><table:table-row><table:table-cell>{}</table:table-cell>"
    "</table:table-row></table:table>",
}


def open_document(kind, image):
    place = 'svg:x="1cm" svg:y="1cm" svg:width="14cm" svg:height="11cm" text:anchor-type="as-char"'
    body = BODIES[kind].format(f"<draw:frame {place}>{image}</draw:frame>")
    return (
        f'<?xml version="1.0"?><office:document {OPEN_DOCUMENT} office:version="1.2" '
        'xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'office:mimetype="application/vnd.oasis.opendocument.{kind}">'
        f"<office:body><office:{kind}>{body}</office:{kind}></office:body></office:document>"
    )


def embedded(data):
    coded = base64.b64encode(data).decode()
    return f"<draw:image><office:binary-data>{coded}</office:binary-data></draw:image>"


def svg(*links):
    images = "".join(f'<image width="560" height="440" href="{link}"/>' for link in links)
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="560" height="440">{images}</svg>'


def lettering():
    """The ink of a watermark."""
    ink = Image.new("L", (48, 48))
    ImageDraw.Draw(ink).text((6, 18), "DRAFT", 255)
    return np.array(ink.resize((480, 480), Image.BICUBIC).rotate(45))


def paper(dress=lambda pdf: {}):
    """`dress` gives what lies `under` and `over` each page, and `more` steps with `resources`."""
    pdf = Pdf()
    dressing = dress(pdf)
    for number, image in enumerate((photo(seed=4), FIGURE, photo(seed=5)), 1):
        words = text(90, 330, f"Figure {number}. Fields.") + text(60, 280, *[BODY] * 12)
        placed = pdf.image(image), 90, 350, 420, 330
        pdf.page(
            *dressing.get("under", []),
            placed,
            *dressing.get("over", []),
            more=words + dressing.get("more", b""),
            resources=dressing.get("resources", ""),
        )
    return pdf


def masked_watermark(pdf):
    mask = pdf.image(lettering() // 3)
    image = pdf.image(np.full((8, 8), 128, np.uint8), f"/ColorSpace/DeviceGray/SMask {mask}")
    return {"over": [(image, 50, 200, 500, 500)]}


def faint_watermark(pdf):
    image = pdf.image(255 - lettering())
    return {
        "over": [(image, 0, -9, 1, 1)],
        "more": b"/G gs 500 0 0 500 50 200 cm /X1 Do",
        "resources": "/ExtGState<</G<</ca 0.25>>>>",
    }


def watermark_through_a_soft_mask(pdf):
    resources, content = pdf.drawing([(pdf.image(lettering() // 3), 50, 200, 500, 500)])
    group = "/Group<</S/Transparency/CS/DeviceGray>>"
    mask = pdf.add(f"/Subtype/Form/BBox[0 0 600 800]{group}{resources}", content)
    return {
        "more": b"/G gs 0.5 g 50 200 500 500 re f",
        "resources": f"/ExtGState<</G<</SMask<</S/Luminosity/G {mask}>>>>>>",
    }


def watermark_of_text(_):
    return {
        "more": b"/G gs 0.5 g 0.7 0.7 -0.7 0.7 160 220 cm " + text(0, 0, "FOR REVIEW", size=80),
        "resources": "/ExtGState<</G<</ca 0.3>>>>",
    }


def background(pdf):
    shades = np.tile(np.linspace(252, 232, 80)[:, None], (1, 60)).astype(np.uint8)
    return {"under": [(pdf.image(shades), 0, 0, 600, 800)]}


def logo(pdf):
    return {"over": [(pdf.image(photo(seed=9)), 40, 740, 60, 45)]}


class Containers(ProgramTest):
    def assert_found(self, name, data=None, number=None):
        with self.subTest(name):
            if data is not None:
                Path(name).write_bytes(data)
            record = self.json_of("screen", name, "-o", f"{name}.out")
            self.assertEqual(len(record["matches"]), 1, record["warnings"])
            a, b = (record["matches"][0][side] for side in "ab")
            self.assertEqual(a["image"], b["image"])
            self.assertEqual(record["images"][a["image"]].get("figure"), number)
            step = np.abs(np.subtract(a["box"], b["box"]))[:2] / a["box"][2:]
            np.testing.assert_allclose(step, (280 / 240, 220 / 180), rtol=0.12)
            self.assertGreater(a["box"][2], 200)

    def convert(self, source, *kinds):
        profile = f"-env:UserInstallation={Path('profile').absolute().as_uri()}"
        for kind in kinds:
            command = ["soffice", profile, "--headless", "--convert-to", kind, source]
            subprocess.run(command, check=True, capture_output=True)
        return [str(Path(source).with_suffix(f".{kind}")) for kind in kinds]

    def test_plain_containers(self):
        self.assert_found("a.png", PNG)
        self.assert_found("a.docx", docx({"a.png": PNG}))
        self.assert_found("a.pptx", pptx([PNG]))
        self.assert_found("a.zip", bundled({"a.png": PNG, "__MACOSX/._a.png": b"\0\5\26\7"}))
        self.assert_found("nested.zip", bundled({"in.zip": bundled({"a.png": PNG})}))
        with tarfile.open("a.tar.gz", "w:gz") as tar:
            tar.add("a.png")
            tar.addfile(tarfile.TarInfo("._a.png"), io.BytesIO())
        self.assert_found("a.tar.gz")
        package = {"a.xml": jats(jats_figure("Figure 2", "f2")), "f2.png": PNG}
        self.assert_found("package.zip", bundled(package), "2")

    def test_a_pdf_in_every_dress(self):
        self.assert_found("plain.pdf", paper().bytes(), "2")
        for dress in (
            masked_watermark,
            faint_watermark,
            watermark_through_a_soft_mask,
            watermark_of_text,
            background,
            logo,
        ):
            self.assert_found(f"{dress.__name__}.pdf", paper(dress).bytes(), "2")
        cover = Pdf().page(more=text(60, 700, BODY))
        self.assert_found("portfolio.pdf", cover.attach("in.pdf", paper().bytes()).bytes(), "2")

    def test_a_pdf_that_is_one_picture(self):
        pdf = Pdf()
        self.assert_found("filled.pdf", pdf.page((pdf.image(FIGURE), 0, 0, 600, 800)).bytes())
        Path("a.pdf").write_bytes(paper().bytes())
        subprocess.run("pdftoppm -r 120 -f 2 -singlefile -png a.pdf page".split(), check=True)
        pdf = Pdf()
        page = pdf.image(np.array(Image.open("page.png")))
        self.assert_found("flattened.pdf", pdf.page((page, 0, 0, 600, 800)).bytes())

    def test_what_libreoffice_writes(self):
        for source, kind, kinds in (
            ("a.fodt", "text", ("docx", "doc", "rtf", "odt")),
            ("b.fodp", "presentation", ("pptx", "ppt")),
            ("c.fods", "spreadsheet", ("xlsx",)),
        ):
            Path(source).write_text(open_document(kind, embedded(PNG)))
            for name in self.convert(source, *kinds):
                self.assert_found(name)

    def test_metafiles_that_libreoffice_writes(self):
        Path("a.fodp").write_text(open_document("presentation", embedded(PNG)))
        for name in self.convert("a.fodp", "emf", "wmf"):
            self.assert_found(name)
            self.assert_found(f"{name}.docx", docx({name: Path(name).read_bytes()}))

    def test_drawings(self):
        self.assert_found("a.eps", encoded(FIGURE, "EPS"))
        link = "data:image/png;base64," + base64.b64encode(PNG).decode()
        self.assert_found("a.svg", svg(link).encode())

    def test_without_its_converter_a_file_is_named_with_a_way_to_convert_it(self):
        for name, data, advice in (
            ("a.doc", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "Word 97.*save it as DOCX"),
            ("a.rtf", b"{\\rtf1 words}", "RTF.*LibreOffice"),
            ("a.eps", encoded(FIGURE, "EPS"), "PostScript.*epstopdf"),
            ("a.svg", svg().encode(), "SVG.*rsvg-convert"),
        ):
            Path(name).write_bytes(data)
            bare = {**os.environ, "PATH": "/nowhere"}
            run = self.run_program("screen", name, "-o", f"{name}.out", status=1, env=bare)
            self.assertRegex(run.stderr, f"{name}: .*{advice}")
            self.assertIn("Nothing was searched", run.stdout)

    def test_a_converter_follows_no_link(self):
        asked = []

        class Handler(http.server.SimpleHTTPRequestHandler):
            def log_message(self, *_):
                asked.append(self.path)

        server = self.enterContext(http.server.HTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=server.serve_forever).start()
        self.addCleanup(server.shutdown)
        private = Path(self.save("private.png", FIGURE)).absolute()
        links = private.as_uri(), f"http://127.0.0.1:{server.server_port}/private.png"
        names = ["a.svg"]
        Path("a.svg").write_text(svg(*links, "private.png"))
        for number, link in enumerate(links):
            linked = open_document("text", f'<draw:image xlink:href="{link}"/>')
            Path(f"{number}.fodt").write_text(linked)
            names += self.convert(f"{number}.fodt", "odt")
        asked.clear()
        record = self.json_of("screen", *names, "private.png", "-o", "out", "--across-only")
        self.assertEqual((record["matches"], asked), ([], []))
        self.assertEqual(sum("only linked" in warning for warning in record["warnings"]), 3)
