"""A curved front of height 1 drifts across the unit square, by 20 of its widths between two remeshings.

Run `python3 front.py`. It solves u_t + v . grad u = 0 with linear SUPG elements and Crank-Nicolson steps.
"""

import argparse
from typing import Any

import numpy as np
import ufl
from bridge import Array, Json, adapt, grid, nodal, space_on
from dolfinx import fem
from dolfinx.fem.petsc import assemble_matrix
from numpy.typing import ArrayLike
from petsc4py import PETSc

WIDTH = 0.01  # the profile is tanh(distance / WIDTH)
VELOCITY = (1.0, 0.0)
SPAN = 20 * WIDTH
STEPS = 200  # in each span


def exact(points: ArrayLike, time: float) -> Any:
    x, y = (np.asarray(points)[:, :2] - time * np.array(VELOCITY)).T
    return (1 - np.tanh((np.hypot(x + 0.9, y - 0.5) - 1.1) / WIDTH)) / 2


def advance(mesh: Json, values: Array, start: float) -> tuple[Array, float]:
    """The values one span later, and the largest error on the way, at the vertices and the cells' centres."""
    space, nodes = space_on(mesh)
    points, cells, step = space.tabulate_dof_coordinates(), space.dofmap.list, SPAN / STEPS
    centres, inflow = points[cells].mean(axis=1), np.flatnonzero(points[:, 0] < 1e-9).astype(np.int32)
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    velocity = fem.Constant(space.mesh, VELOCITY)
    crossings = ufl.JacobianInverse(space.mesh) * velocity  # cells crossed in unit time
    v += ufl.dot(velocity, ufl.grad(v)) / (2 * ufl.sqrt(ufl.dot(crossings, crossings)))
    drift = step / 2 * ufl.dot(velocity, ufl.grad(u))
    implicit, explicit = (assemble_matrix(fem.form(term * v * ufl.dx)) for term in (u + drift, u - drift))
    implicit.assemble()
    explicit.assemble()
    implicit.zeroRows(inflow)
    solver = PETSc.KSP().create(space.mesh.comm)
    solver.setOperators(implicit)
    solver.setType("preonly")
    solver.getPC().setType("lu")

    found, worst = fem.Function(space), 0.0
    now = found.x.array
    now[:] = np.asarray(values)[nodes]
    for time in start + step * np.arange(1, STEPS + 1):
        wanted, right = exact(points, time), explicit * found.x.petsc_vec
        right.array[inflow] = wanted[inflow]
        solver.solve(right, found.x.petsc_vec)
        worst = max(worst, abs(now - wanted).max(), abs(now[cells].mean(axis=1) - exact(centres, time)).max())
    return nodal(found, nodes), worst


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, default=8000)
    parser.add_argument("--spans", type=int, default=3, help="how often to remesh")
    parser.add_argument("--no-look-ahead", action="store_true", help="adapt to the present front alone")
    given = parser.parse_args()
    options = {"field": "u", "vertices": given.vertices, "transfer": "quadratic"}
    if not given.no_look_ahead:
        options |= {"velocity": "v", "lookAhead": SPAN}

    def remesh(mesh: Json, values: Array) -> tuple[Json, Array]:
        answer = adapt(mesh, {"u": values, "v": np.tile(VELOCITY, (len(values), 1))}, options)
        return answer["mesh"], answer["fields"]["u"]

    mesh = grid(lambda x, y: [x, y], 40, 40)
    for _round in range(4):  # the first state is known, so it is sampled afresh
        mesh, _ = remesh(mesh, exact(mesh["points"], 0))
    values = exact(mesh["points"], 0)
    for span in range(given.spans):
        if span > 0:
            mesh, values = remesh(mesh, values)
        values, error = advance(mesh, values, span * SPAN)
        print(f"until t = {(span + 1) * SPAN:.1f}, {len(values)} vertices: largest error {error:.4f}")
