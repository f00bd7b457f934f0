"""Between FEniCSx and anisomesh's JSON form, for triangles of order 1 and 2 in one process."""

import json
import os
import shlex
import subprocess
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import basix.ufl
import dolfinx
import numpy as np
from mpi4py import MPI
from numpy.typing import NDArray

Array = NDArray[Any]
Json = dict[str, Any]

# anisomesh lists the edges of a triangle in turn; FEniCSx lists the edge opposite each corner.
FENICS_ORDER = {3: [0, 1, 2], 6: [0, 1, 2, 4, 5, 3]}


def adapt(mesh: Json, fields: dict[str, Array], options: Json) -> Any:
    """Runs the command in ANISOMESH_COMMAND, or else `anisomesh`, and gives its answer."""
    command = shlex.split(os.environ.get("ANISOMESH_COMMAND", "anisomesh"))
    lists = {name: values.tolist() for name, values in fields.items()}
    with TemporaryDirectory() as folder:
        request, answer = Path(folder, "request.json"), Path(folder, "answer.json")
        request.write_text(json.dumps({"mesh": mesh, "fields": lists, "options": options}))
        subprocess.run([*command, "adapt", request, "-o", answer, "--quiet"], check=True)
        return json.loads(answer.read_text())


def grid(place: Callable[[float, float], Any], columns: int, rows: int) -> Json:
    """Triangles on the image of the unit square under `place`, which must keep their turn."""
    points = [place(i / columns, j / rows) for j in range(rows + 1) for i in range(columns + 1)]
    step = columns + 1
    low = [step * j + i for j in range(rows) for i in range(columns)]
    cells = [cell for v in low for cell in ([v, v + 1, v + step + 1], [v, v + step + 1, v + step])]
    return {"points": points, "cells": cells}


def space_on(mesh: Json, shape: tuple[int, ...] = ()) -> tuple[Any, Array]:
    """Lagrange elements of the mesh's own order, and the number in `mesh` of each of their nodes."""
    cells = np.array(mesh["cells"], dtype=np.int64)
    order = 1 if cells.shape[1] == 3 else 2
    geometry = basix.ufl.element("Lagrange", "triangle", order, shape=(2,))
    points = np.array(mesh["points"], dtype=float)
    domain = dolfinx.mesh.create_mesh(MPI.COMM_SELF, cells=cells[:, FENICS_ORDER[cells.shape[1]]], x=points, e=geometry)
    space = dolfinx.fem.functionspace(domain, ("Lagrange", order, shape))
    nodes = np.empty(len(points), dtype=int)
    nodes[space.dofmap.list] = domain.geometry.input_global_indices[domain.geometry.dofmap]
    return space, nodes


def nodal(function: Any, nodes: Array) -> Any:
    """A function's values in the order of the mesh's points."""
    values = function.x.array.reshape(len(nodes), *function.function_space.value_shape)
    return values[np.argsort(nodes)]
