"""A plate with a round hole under unit tension, on quadratic elements. The stress at the hole's side is exactly 3.

Run `python3 plate.py`. A quarter of the plate is solved, with Kirsch's displacement on its outer sides.
"""

import argparse
import json
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import ufl
from bridge import Array, Json, adapt, grid, nodal, space_on
from dolfinx import fem
from dolfinx.fem.petsc import LinearProblem
from dolfinx.mesh import locate_entities_boundary

SIDE = 5.0  # in radii of the hole
SHEAR_MODULUS, POISSON = 1.0, 0.3


def first_mesh() -> Json:
    """12 facets on the hole."""

    def place(out: float, turn: float) -> Any:
        ray = np.array([np.cos(turn * np.pi / 2), np.sin(turn * np.pi / 2)])
        return ((SIDE / ray.max()) ** out * ray).round(14).tolist()

    return grid(place, 8, 12)


def kirsch(x: Array) -> Any:
    """The displacement in plane stress."""
    r, angle = np.hypot(x[0], x[1]), np.arctan2(x[1], x[0])
    kappa = (3 - POISSON) / (1 + POISSON)
    c, s, c3, s3 = np.cos(angle), np.sin(angle), np.cos(3 * angle), np.sin(3 * angle)
    along = r * (kappa + 1) * c + 2 / r * ((1 + kappa) * c + c3) - 2 / r**3 * c3
    across = r * (kappa - 3) * s + 2 / r * ((1 - kappa) * s + s3) - 2 / r**3 * s3
    return np.array([along, across]) / (8 * SHEAR_MODULUS)


def stress(u: Any) -> Any:
    strain = ufl.sym(ufl.grad(u))
    return 2 * SHEAR_MODULUS * (strain + POISSON / (1 - POISSON) * ufl.tr(strain) * ufl.Identity(2))


def on_mirror(axis: int, x: Array) -> Any:
    return np.isclose(x[axis], 0)


def solve(mesh: Json) -> tuple[Array, float]:
    """The displacement at the mesh's points, and the largest stress along the pull at any node of any cell."""
    space, nodes = space_on(mesh, (2,))

    def on(part: Any, where: Callable[[Array], Any]) -> Any:
        return fem.locate_dofs_topological(part, 1, locate_entities_boundary(space.mesh, 1, where))

    exact = fem.Function(space)
    exact.interpolate(kirsch)
    conditions = [fem.dirichletbc(exact, on(space, lambda x: np.isclose(np.maximum(x[0], x[1]), SIDE)))]
    for axis in (0, 1):
        mirror = on(space.sub(axis), partial(on_mirror, axis))
        conditions.append(fem.dirichletbc(0.0, mirror, space.sub(axis)))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    load = ufl.dot(fem.Constant(space.mesh, (0.0, 0.0)), v) * ufl.dx
    direct = {"ksp_type": "preonly", "pc_type": "lu"}
    stiffness = ufl.inner(stress(u), ufl.grad(v)) * ufl.dx
    found = LinearProblem(stiffness, load, bcs=conditions, petsc_options=direct, petsc_options_prefix="plate").solve()
    at_nodes = fem.Expression(stress(found)[0, 0], space.element.interpolation_points)
    return nodal(found, nodes), at_nodes.eval(space.mesh, np.arange(len(mesh["cells"]), dtype=np.int32)).max()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[250, 250, 1000, 1000], help="vertices by cycle")
    parser.add_argument("--options", type=json.loads, default={}, help="more options for adapt, as JSON")
    given = parser.parse_args()
    options = {"preset": "fem", "outputOrder": 2, **given.options}
    mesh = adapt(first_mesh(), {}, options)["mesh"]
    displacement, _ = solve(mesh)
    for vertices in given.sizes:
        mesh = adapt(mesh, {"u": displacement}, {"elementOrder": 2, "vertices": vertices, **options})["mesh"]
        displacement, peak = solve(mesh)
        print(f"{vertices} vertices, {len(displacement)} nodes: peak stress {peak:.5f}, off by {abs(peak / 3 - 1):.3%}")
