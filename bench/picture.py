"""The README's picture: two tight families beside a random one."""

from __future__ import annotations

import io
from pathlib import Path

import numpy as np

import pyksat

PICTURE = Path(__file__).parents[1] / "docs" / "scaling.png"
STUDIES = {"ring": ["schoening"], "triples": ["ppz"], "unique": ["schoening", "ppz"]}


def picture() -> None:
    from matplotlib import image

    from pyksat._lab.plot import draw

    panels = []
    for family, algorithms in STUDIES.items():
        report = pyksat.scaling(algorithms, family=family, seed=1)
        panels.append(image.imread(io.BytesIO(draw(report, "png", inches=(4.8, 4.2)))))
        for fit in report.fits:
            print(f"  {fit.algorithm} on {family}: base {fit.base:.4f}, proven {fit.proven_base:.4f}", flush=True)
    image.imsave(PICTURE, np.hstack(panels))
