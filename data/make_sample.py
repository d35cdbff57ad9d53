#!/usr/bin/python3
"""Makes the sample forgery and its truth. Needs Debian's python3-skimage and python3-opencv."""
from pathlib import Path

import cv2
import numpy as np
from skimage import data

photo = np.ascontiguousarray(data.coffee()[..., ::-1])
size = photo.shape[1::-1]

# The scratches at the lower right of the table, further up it.
source, target, degrees = (542, 340), (545, 205), 15
outline = cv2.ellipse(np.zeros(photo.shape[:2], np.uint8), source, (46, 50), 0, 0, 360, 255, -1)
alpha = cv2.GaussianBlur(outline, (7, 7), 1.5)
move = cv2.getRotationMatrix2D(source, degrees, 1)
move[:, 2] += np.subtract(target, source)
moved_alpha = cv2.warpAffine(alpha, move, size)
weight = moved_alpha[..., None] / 255
forged = photo * (1 - weight) + cv2.warpAffine(photo, move, size, flags=cv2.INTER_CUBIC) * weight

both = np.maximum(alpha, moved_alpha)
truth = np.select([both == 255, both > 0], [255, 128]).astype(np.uint8)
here = Path(__file__).parent
best = [cv2.IMWRITE_PNG_COMPRESSION, 9]
cv2.imwrite(str(here / "sample_copy.png"), forged.round().astype(np.uint8), best)
cv2.imwrite(str(here / "sample_gt.png"), truth, best)
