"""Solve with FreeFEM, post the solution to anisomesh, and solve again on the mesh that comes back.

Start `anisomesh serve`, then run `python3 loop.py http://127.0.0.1:8080 corner`.
"""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from freefem import Solution, solve
from problems import PROBLEMS, Mesh, Problem, regular_mesh

Remesher = Callable[[Mesh, list[float], int], Mesh]


def adapt(url: str, mesh: Mesh, values: list[float], options: dict[str, Any]) -> Any:
    body = json.dumps({"mesh": mesh, "fields": {"u": values}, "options": options}).encode()
    try:
        with urlopen(Request(f"{url}/v1/adapt", body, {"Content-Type": "application/json"})) as response:
            answer = json.load(response)
    except HTTPError as error:
        sys.exit(f"The service answered {error.code}: {json.load(error)['detail']}")
    for warning in answer["report"]["warnings"]:
        print(f"{warning['code']}: {warning['message']}", file=sys.stderr)
    return answer["mesh"]


def service(url: str, problem: Problem, **options: Any) -> Remesher:
    """A remesher for `loop` that calls the service. Given B, preset `fem` lowers the error in the energy norm."""
    if options.get("norm", "energy") == "energy":
        options = {"preset": "fem", "diffusion": problem.diffusion, **options}
    return lambda mesh, values, vertices: adapt(url, mesh, values, {**options, "vertices": vertices})


def loop(problem: Problem, remesh: Remesher, sizes: list[int], cycles: int) -> Iterator[Solution]:
    """Yields the last solution at each size."""
    mesh = regular_mesh(problem, sizes[0])
    solution = solve(problem, mesh)
    for vertices in sizes:
        for _ in range(cycles):
            mesh = remesh(mesh, solution.values, vertices)
            solution = solve(problem, mesh)
        yield solution


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("url", help="the address of the service")
    parser.add_argument("--sizes", type=int, nargs="+", default=[500, 2000, 8000], help="vertex counts, in order")
    parser.add_argument("--cycles", type=int, default=3, help="how often to adapt at each size")
    return parser


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("problem", choices=PROBLEMS)
    parser.add_argument("--options", type=json.loads, default={}, help="more options for adapt, as JSON")
    given = parser.parse_args()
    problem = PROBLEMS[given.problem]
    for found in loop(problem, service(given.url, problem, **given.options), given.sizes, given.cycles):
        print(f"{len(found.values)} vertices: energy {found.energy:.3e}, L2 {found.L2:.3e}, {found.iterations} steps")
