"""sift_peer.py IMAGE... times copymove beside OpenCV's SIFT with FLANN and RANSAC."""
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import cv2
import numpy as np

PROGRAM = Path(__file__).resolve().parents[2] / "build/copymove"


def peer(path):
    """Whether at least ten keypoints match others of the image under one affine map."""
    points, vectors = cv2.SIFT_create().detectAndCompute(
        cv2.imread(path, cv2.IMREAD_GRAYSCALE), None
    )
    if len(points) < 3:
        return False
    nearest = cv2.FlannBasedMatcher().knnMatch(vectors, vectors, 3)
    pairs = [
        sorted([points[b.queryIdx].pt, points[b.trainIdx].pt])
        for _, b, c in nearest
        if b.distance < 0.6 * c.distance
    ]
    pairs = np.float32([pair for pair in pairs if np.hypot(*np.subtract(*pair)) > 20])
    return (
        len(pairs) >= 10
        and cv2.estimateAffine2D(pairs[:, 0].copy(), pairs[:, 1].copy())[1].sum() >= 10
    )


def ours(path):
    with tempfile.TemporaryDirectory() as out:
        subprocess.run(
            [PROGRAM, path, "-o", out, "--write", "mask", "--threads", "1", "-q"], check=True
        )
        return cv2.imread(str(next(Path(out).iterdir()))).any()


def cpu_seconds():
    return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


cv2.setNumThreads(1)
totals = {peer: np.zeros(2), ours: np.zeros(2)}
for image in sys.argv[1:]:
    for method, total in totals.items():
        start = cpu_seconds()
        total += (method(image), cpu_seconds() - start)
for method, (flagged, seconds) in totals.items():
    print(f"{method.__name__}: {flagged:.0f} flagged, {seconds / len(sys.argv[1:]):.2f} CPU s each")
