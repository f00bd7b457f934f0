"""Solve, adapt, solve: a loop over HTTP with binary bodies. A formula stands in for the solver.

Start `anisomesh serve`, then run `python3 loop.py [address]`.
"""

import io
import json
import os
import sys
import time
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import numpy as np

API = sys.argv[1] if len(sys.argv) > 1 else "http://127.0.0.1:8080"
MESH_MEMBERS = ["points", "cells", "cellTags", "facets", "facetTags"]
Arrays = dict[str, Any]


def call(operation: str, mesh: Arrays, fields: Arrays, **options: Any) -> Any:
    body = io.BytesIO()
    np.savez(body, options=json.dumps(options), **mesh, **{f"fields/{name}": u for name, u in fields.items()})
    headers = {"Content-Type": "application/x-npz", "Accept": "application/x-npz"}
    if "API_KEY" in os.environ:
        headers["Authorization"] = f"Bearer {os.environ['API_KEY']}"
    while True:
        try:
            with urlopen(Request(f"{API}/v1/{operation}", body.getvalue(), headers)) as response:
                return np.load(io.BytesIO(response.read()))
        except HTTPError as error:
            if "Retry-After" not in error.headers:
                raise RuntimeError(json.load(error)["detail"]) from None
            time.sleep(int(error.headers["Retry-After"]))


def solve(points: Any) -> Any:
    """A thin layer along a wavy line."""
    x, y = points.T
    return np.tanh(40 * (y - 0.5 - 0.2 * np.sin(6 * x)))


def error_at_centres(mesh: Arrays, u: Any) -> float:
    centres = mesh["points"][mesh["cells"]].mean(axis=1)
    return float(np.abs(u[mesh["cells"]].mean(axis=1) - solve(centres)).max())


side = np.linspace(0, 1, 30)
answer = call("triangulate", {"points": np.array([(x, y) for x in side for y in side])}, {})
for cycle in range(4):
    mesh = {member: answer[f"mesh/{member}"] for member in MESH_MEMBERS}
    u = solve(mesh["points"])
    print(f"cycle {cycle}: {len(u)} vertices, largest error {error_at_centres(mesh, u):.4f}")
    answer = call("adapt", mesh, {"u": u}, norm="L2", vertices=900)
