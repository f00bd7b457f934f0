"""Runs the FreeFEM scripts here on meshes in the service's JSON form."""

import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from problems import Mesh, Problem


class Solution(NamedTuple):
    iterations: int
    L2: float
    energy: float
    values: list[float]


def solve(problem: Problem, mesh: Mesh) -> Solution:
    """The nodal values, with their true errors and the count of conjugate gradient steps."""
    header = "real bxx = {}, bxy = {}, byy = {};\n".format(*problem.diffusion)
    files = {"problem.idp": f"{header}{problem.formulas}\n", "in.msh": mesh_text(mesh)}
    iterations, l2, energy, *values = map(float, run("solve.edp", files, "solution.txt").split())
    return Solution(int(iterations), l2, energy, values)


def adaptmesh(mesh: Mesh, values: list[float], vertices: int, nbjacoby: int = 0) -> Mesh:
    """`nbjacoby` is how often the metric is smoothed. 0 gives the same mesh as leaving it out."""
    files = {"given.txt": lines([vertices, nbjacoby], values), "in.msh": mesh_text(mesh)}
    return parse_mesh(run("adaptmesh.edp", files, "out.msh"))


def run(script: str, files: dict[str, str], result: str) -> str:
    with TemporaryDirectory() as folder:
        shutil.copy(Path(__file__).with_name(script), folder)
        for name, text in files.items():
            Path(folder, name).write_text(text)
        command = ["FreeFem++", "-nw", "-v", "0", script]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(f"{script} failed:\n{done.stdout}{done.stderr}")
        return Path(folder, result).read_text()


def lines(*rows: Iterable[float]) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def mesh_text(mesh: Mesh) -> str:
    """FreeFEM's own format: three counts, then rows that end with a tag. Its indices start at 1."""
    return lines(
        [len(mesh[part]) for part in ("points", "cells", "facets")],
        *((x, y, 0) for x, y in mesh["points"]),
        *((a + 1, b + 1, c + 1, 0) for a, b, c in mesh["cells"]),
        *((a + 1, b + 1, tag) for (a, b), tag in zip(mesh["facets"], mesh["facetTags"])),
    )


def parse_mesh(text: str) -> Mesh:
    counts, *rows = text.splitlines()
    vertices, triangles, _ = map(int, counts.split())
    cells = np.loadtxt(rows[vertices : vertices + triangles], int)
    facets = np.loadtxt(rows[vertices + triangles :], int)
    return {
        "points": np.loadtxt(rows[:vertices])[:, :2].tolist(),
        "cells": (cells[:, :3] - 1).tolist(),
        "facets": (facets[:, :2] - 1).tolist(),
        "facetTags": facets[:, 2].tolist(),
    }
