#!/usr/bin/python3
"""Holds the screening of each PDF against the pictures that Poppler's own tools list in it.

A picture is accounted for if a figure or an entry of `set_aside` covers a quarter of the place
where pdftohtml sees it, clipped or not.
A page on which pdfimages lists a picture must have one or the other.
"""
import argparse
import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

from PIL import Image

Image.MAX_IMAGE_PIXELS = None

# A smaller picture holds no block to compare.
LEAST_PIXELS = 16
LEAST_POINTS = 8
# A typesetter's rule is one pixel, or so many times as long as it is wide.
SLENDER = 30


def output(*command):
    return subprocess.run(command, capture_output=True, text=True, errors="replace").stdout


def pages_with_pictures(pdf):
    rows = [line.split() for line in output("pdfimages", "-list", pdf).splitlines()[2:]]
    return [
        int(page)
        for page, _, kind, width, height, *_ in rows
        if kind == "image" and min(int(width), int(height)) >= LEAST_PIXELS
    ]


def margins(pdf):
    """What a viewer crops off the left and the top."""
    lines = [line.split() for line in output("pdfinfo", "-box", pdf).splitlines()]
    media, crop = (
        next([float(word) for word in words[1:]] for words in lines if words[:1] == [name])
        for name in ("MediaBox:", "CropBox:")
    )
    return crop[0] - media[0], media[3] - crop[3]


def places(pdf, scratch):
    left, top = margins(pdf)
    output("pdftohtml", "-xml", "-zoom", "1", "-nodrm", "-q", pdf, f"{scratch}/page")
    lines = Path(scratch, "page.xml").read_text(errors="replace").splitlines()
    for line in lines:
        if line.startswith("<page "):
            page = int(ElementTree.fromstring(line + "</page>").get("number"))
        elif line.startswith("<image "):
            image = ElementTree.fromstring(line)
            x, y, w, h = (float(image.get(key)) for key in ("left", "top", "width", "height"))
            shorter, longer = sorted(Image.open(image.get("src")).size)
            is_rule = longer == 1 or longer >= SLENDER * shorter
            if min(abs(w), abs(h)) >= LEAST_POINTS and not is_rule:
                yield page, (min(x, x + w) - left, min(y, y + h) - top, abs(w), abs(h))


def shared(one, other):
    """As a share of the smaller box, since a picture may be clipped."""
    sides = [
        max(0, min(one[i] + one[i + 2], other[i] + other[i + 2]) - max(one[i], other[i]))
        for i in (0, 1)
    ]
    return sides[0] * sides[1] / max(min(one[2] * one[3], other[2] * other[3]), 1)


def audit(pdf, record):
    boxes = defaultdict(list)
    for entry in record["images"] + record["set_aside"]:
        if "part" not in entry:
            boxes[entry["page"]].append(entry["box"])
    listed = pages_with_pictures(pdf)
    faults = [f"page {page}: nothing is listed" for page in sorted(set(listed) - set(boxes))]
    with tempfile.TemporaryDirectory() as scratch:
        for page, place in places(pdf, scratch):
            if page in listed and sum(shared(place, box) for box in boxes[page]) < 0.25:
                faults.append(f"page {page}: nothing covers {place}")
    return len(listed), faults


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pdfs", nargs="+", type=Path)
    parser.add_argument("--program", default="build/copymove")
    parser.add_argument("--screenings", type=Path, help="where to keep and reuse the screenings")
    options = parser.parse_args()
    pictures = unaccounted = 0
    with tempfile.TemporaryDirectory() as scratch:
        for pdf in options.pdfs:
            folder = (options.screenings or Path(scratch)) / pdf.stem
            record = json.loads(output(options.program, "screen", pdf, "-o", folder, "--json"))
            count, faults = audit(pdf, record)
            pictures, unaccounted = pictures + count, unaccounted + len(faults)
            for fault in faults:
                print(f"{pdf}, {fault}")
    print(f"{unaccounted} faults among {pictures} pictures in {len(options.pdfs)} files")
    return 1 if unaccounted else 0


if __name__ == "__main__":
    sys.exit(main())
