"""The README's picture: two tight families beside a random one."""

from __future__ import annotations

import io
from pathlib import Path

import numpy as np

import pyksat
from bench.tools import SEEDS

PICTURE = Path(__file__).parents[1] / "docs" / "scaling.png"
STUDIES = {"ring": ["schoening"], "triples": ["ppz"], "unique": ["schoening", "ppz"]}


def picture() -> None:
    from matplotlib import image

    from pyksat._lab.plot import draw

    panels = []
    for family, algorithms in STUDIES.items():
        reports = [pyksat.scaling(algorithms, family=family, seed=seed) for seed in SEEDS]
        panels.append(image.imread(io.BytesIO(draw(reports[0], "png", inches=(4.8, 4.2)))))
        for fits in zip(*(report.fits for report in reports), strict=True):
            bases = ", ".join(f"{fit.base:.4f}" for fit in fits)
            print(f"  {fits[0].algorithm} on {family}: bases {bases}; proven {fits[0].proven_base:.4f}", flush=True)
    image.imsave(PICTURE, np.hstack(panels))
