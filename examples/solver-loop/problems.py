"""Three problems -div(B grad u) = f with known solutions, as FreeFEM formulas, and regular meshes of their domains."""

from dataclasses import dataclass
from typing import Any

import numpy as np

Mesh = dict[str, Any]


@dataclass
class Problem:
    title: str
    formulas: str  # the solution u, its gradient (ux, uy), and f
    diffusion: tuple[float, float, float] = (1, 0, 1)  # B as xx, xy, yy
    notched: bool = False  # whether the unit square lacks its lower right quarter


PROBLEMS = {
    "corner": Problem(
        "L-shaped domain",
        """func r = hypot(x - 0.5, y - 0.5);
        func angle = atan2(1 - x - y, y - x) + 3 * pi / 4;  // its jump lies in the notch
        func u = r^(2. / 3) * sin(2 * angle / 3);
        func ux = -2. / 3 * r^(-1. / 3) * sin(angle / 3);
        func uy = 2. / 3 * r^(-1. / 3) * cos(angle / 3);
        func f = 0;""",
        notched=True,
    ),
    "layer": Problem(
        "Boundary layer",
        """func across = 1 - exp(-100 * x) - x;
        func u = 4 * y * (1 - y) * across;
        func ux = 4 * y * (1 - y) * (100 * exp(-100 * x) - 1);
        func uy = (4 - 8 * y) * across;
        func f = 4e4 * y * (1 - y) * exp(-100 * x) + 8 * across;""",
    ),
    "diffusion": Problem(
        "Anisotropic diffusion",
        """func p = x - 0.5;
        func q = y - 0.5;
        func u = exp(-25 * (p^2 + q^2));
        func ux = -50 * p * u;
        func uy = -50 * q * u;
        func f = (50 * (bxx + byy) - 2500 * (bxx * p^2 + 2 * bxy * p * q + byy * q^2)) * u;""",
        diffusion=(75.25, 24.75 * 3**0.5, 25.75),  # 100 along a line at 30 degrees, and 1 across it
    ),
}


def regular_mesh(problem: Problem, vertices: int) -> Mesh:
    """A grid of right triangles with about that many vertices. The whole boundary has tag 1."""
    n = 2 * round(((vertices / (0.75 if problem.notched else 1)) ** 0.5 - 1) / 2)
    points = np.array([(i, j) for j in range(n + 1) for i in range(n + 1)]) / n
    low = [(n + 1) * j + i for j in range(n) for i in range(n) if not (problem.notched and j < n / 2 <= i)]
    on_grid = np.array([cell for v in low for cell in [(v, v + 1, v + n + 2), (v, v + n + 2, v + n + 1)]])
    used, renumbered = np.unique(on_grid, return_inverse=True)
    cells = renumbered.reshape(-1, 3).tolist()
    edges = {(cell[k - 1], cell[k]) for cell in cells for k in range(3)}
    facets = sorted(edge for edge in edges if edge[::-1] not in edges)
    return {"points": points[used].tolist(), "cells": cells, "facets": facets, "facetTags": [1] * len(facets)}
