"""Runs the loop on each problem beside uniform refinement and FreeFEM's adaptmesh, and prints a table of true errors.

Start `anisomesh serve`, then run `python3 compare.py http://127.0.0.1:8080 --plot errors.svg`.
"""

from functools import partial

from freefem import Solution, adaptmesh, solve
from loop import Remesher, arguments, loop, service
from problems import PROBLEMS, Problem, regular_mesh

Runs = dict[str, list[Solution]]
STYLES = [("0.5", "s-"), ("#d55e00", "^-"), ("#d55e00", "^:"), ("#0072b2", "o:"), ("#0072b2", "o-")]


def compare(problem: Problem, url: str, sizes: list[int], cycles: int) -> Runs:
    """For each way to mesh, the solutions at all sizes."""
    remeshers: dict[str, Remesher] = {
        "adaptmesh": adaptmesh,
        "adaptmesh, nbjacoby 3": partial(adaptmesh, nbjacoby=3),
        "anisomesh, norm L2": service(url, problem, norm="L2"),
        "anisomesh, preset fem": service(url, problem),
    }
    return {
        "uniform": [solve(problem, regular_mesh(problem, vertices)) for vertices in sizes],
        **{name: list(loop(problem, remesh, sizes, cycles)) for name, remesh in remeshers.items()},
    }


def print_table(results: dict[str, Runs]) -> None:
    print("| Problem | Mesh | Vertices | Energy error | L2 error | CG steps |\n| - | - | -: | -: | -: | -: |")
    for title, runs in results.items():
        for name, solutions in runs.items():
            for s in solutions:
                print(f"| {title} | {name} | {len(s.values)} | {s.energy:.2e} | {s.L2:.2e} | {s.iterations} |")


def plot(results: dict[str, Runs], sizes: list[int], path: str) -> None:
    import matplotlib.pyplot as plt  # only the plot needs it

    plt.rcParams.update({"font.size": 9, "svg.fonttype": "none", "svg.hashsalt": "anisomesh"})
    figure, rows = plt.subplots(2, len(results), figsize=(9, 6.4), sharex=True, layout="constrained")
    for row, norm in zip(rows, ["energy", "L2"]):
        row[0].set_ylabel(f"true error in the {norm} norm")
        for axes, runs in zip(row, results.values()):
            for (name, solutions), (colour, line) in zip(runs.items(), STYLES):
                counts, errors = [len(s.values) for s in solutions], [getattr(s, norm) for s in solutions]
                axes.loglog(counts, errors, line, color=colour, label=name, markersize=4, linewidth=1.2)
            axes.set_xticks(sizes, map(str, sizes))
            axes.set_xticks([], minor=True)
            axes.yaxis.set_major_locator(plt.LogLocator(subs=(1, 3)))
            axes.yaxis.set_major_formatter("{x:g}")
            axes.set_yticks([], minor=True)
            axes.grid(color="0.9")
    for top, bottom, title in zip(*rows, results):
        top.set_title(title)
        bottom.set_xlabel("vertices")
    figure.get_layout_engine().set(rect=(0, 0.05, 1, 0.95))
    figure.legend(*rows[0][0].get_legend_handles_labels(), loc="lower center", ncol=len(STYLES), frameon=False)
    figure.savefig(path, metadata={"Date": None})


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--plot", help="a picture to write")
    given = parser.parse_args()
    results = {problem.title: compare(problem, given.url, given.sizes, given.cycles) for problem in PROBLEMS.values()}
    print_table(results)
    if given.plot:
        plot(results, given.sizes, given.plot)
