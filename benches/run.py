"""Runs the measurements of measure.c and the peers in turn, and prints the tables of docs/performance.md."""

import csv
import itertools
import os
import subprocess
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

HERE = Path(__file__).resolve().parent
MEASURE = HERE.parent / "build" / "measure"
Figures = dict[str, float]


def printed(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True).stdout


def figures(output: str) -> Figures:
    """The lines of two words. Others are remarks."""
    return {words[0]: float(words[1]) for words in map(str.split, output.splitlines()) if len(words) == 2}


def measure(name: str, size: int, threads: int = 1) -> Figures:
    return figures(printed(MEASURE, name, size, threads))


def fmm2d() -> Figures:
    return figures(printed(sys.executable, HERE / "fmm2d_time.py", 10**6))


def best_of_three(*runs: Callable[[], Figures]) -> list[Figures]:
    """The least of each figure. The runs take turns, so that a busy machine slows them alike."""
    rounds = [[run() for run in runs] for _ in range(3)]
    return [{name: min(each[name] for each in own) for name in own[0]} for own in zip(*rounds, strict=True)]


def table(header: str, rows: Iterable[str]) -> None:
    print(f"| {header} |", "|---" * (header.count("|") + 1) + "|", *(f"| {row} |" for row in rows), "", sep="\n")
    sys.stdout.flush()


def dense() -> None:
    one, two = best_of_three(lambda: measure("dense", 4000), lambda: measure("dense", 4000, 2))
    pair, log = one["assembly"] / one["pairs"], one["ten_million_logs"] / 1e7
    speedup = one["assembly"] / two["assembly"]
    table(
        "ns for a pair of elements | ns for one `log` | ratio | speed on two threads",
        [f"{1e9 * pair:.1f} | {1e9 * log:.1f} | {pair / log:.2f} | {speedup:.2f}"],
    )


def pacman() -> None:
    parts, rows = ["assembly", "solve", "estimate", "refinement"], []
    for degree in (2, 6):
        run = measure("pacman", degree)
        times = " | ".join(
            f"{1e3 * time:.0f}" for time in [sum(run[part] for part in parts), *map(run.__getitem__, parts)]
        )
        rows.append(f"the paper's loop, degree {degree} | {run['steps']:.0f} | {run['unknowns']:.0f} | {times}")
    rows.append(f"no space given | | | {1e3 * run['automatic']:.0f} | | | |")
    table("path | steps | unknowns | ms | " + " | ".join(parts), rows)


def fast() -> None:
    small, one, two, inside, peer = best_of_three(
        lambda: measure("fast", 10**5),
        lambda: measure("fast", 10**6),
        lambda: measure("fast", 10**6, 2),
        lambda: measure("points", 10**6),
        fmm2d,
    )
    rows = [f"fmm2d, one sum | {peer['seconds']:.2f} | 1 | |"]
    for name, parts in {
        "one product": ["product"],
        "assembly": ["assembly"],
        "solve": ["solve"],
        "assembly and solve": ["assembly", "solve"],
        "estimate μ": ["estimate"],
        "estimate η": ["faermann"],
    }.items():
        tenth, time, shared = (sum(run[part] for part in parts) for run in (small, one, two))
        rows.append(
            f"{name} | {time:.2f} | {time / peer['seconds']:.3f} | {time / tenth / 10:.2f} | {time / shared:.2f}"
        )
    time = inside["potential"]
    rows.append(f"potential at 1e6 points, from 1e5 unknowns | {time:.2f} | {time / peer['seconds']:.3f} | |")
    table("work | seconds | over fmm2d | cost per unknown over that at 1e5 | speed on two threads", rows)
    bits = "the same" if one["checksum"] == two["checksum"] else "DIFFERENT"
    print(f"Peak memory is {one['bytes'] / one['unknowns']:.0f} bytes an unknown. Two threads give {bits} bits.\n")


def iterations() -> None:
    meshes = ["uniform", "graded", "islands"]
    runs = (measure("iterations", 10**power, 2) for power in range(3, 7))
    table(
        "ellipse, uniform | square, graded to 1e-25 | 1000 components",
        [" | ".join(f"{run[mesh]:.0f} at {run[mesh + '_unknowns']:.0f}" for mesh in meshes) for run in runs],
    )


def crossover() -> None:
    runs = {size: measure("crossover", size) for size in (100, 200, 300, 400, 600, 1000)}
    table(
        "unknowns | dense solve, ms | fast solve, ms",
        [f"{size} | {1e3 * run['dense']:.2f} | {1e3 * run['fast']:.2f}" for size, run in runs.items()],
    )


def race(script: str = "hp_fem.py") -> None:
    """Our tolerance is the accuracy. An answer that then misses it wins nothing."""
    peer = figures(printed(sys.executable, HERE / script, *({"--search"} & set(sys.argv))))
    rows = []
    for name, theirs in peer.items():
        case, digits = name.split("_")
        own = measure(case, int(digits))
        ratio = f"{theirs / own['seconds']:.2g}" if own["error"] <= 10 ** -int(digits) else "MISSED"
        times = f"{1e3 * own['seconds']:.1f} | {1e3 * theirs:.1f}"
        rows.append(f"{case} | 1e-{digits} | {own['unknowns']:.0f} | {own['error']:.0e} | {times} | {ratio}")
    table("case | accuracy | unknowns | error | igabem, ms | NGSolve, ms | speed over NGSolve's", rows)


def costs(heading: str, runs: dict[str, Figures]) -> None:
    table(
        f"{heading} | unknowns | peak MB | seconds",
        [
            f"{name} | {run['unknowns']:.0f} | {run['bytes'] / 1e6:.0f} | {run['seconds']:.3g}"
            for name, run in runs.items()
        ],
    )


def corners() -> None:
    one, two = best_of_three(partial(measure, "squares", 400), partial(measure, "squares", 400, 2))
    square, polygon = best_of_three(partial(measure, "core", 4), partial(measure, "core", 2000))
    costs(
        "work",
        {
            "one square hole, 1e-6": measure("hole", 6),
            "400 square holes, 1e-4": one,
            "the same on two threads": two,
            "the square coax, 1e-6": square,
            "with a core of 2000 sides": polygon,
        },
    )
    print(f"Two threads are {one['seconds'] / two['seconds']:.2f} times as fast as one.")
    print(f"The core of 2000 sides takes {polygon['seconds'] / square['seconds']:.0f} times as long as the square.\n")


def growth(item: str, names: list[str], few: int, many: int) -> None:
    rows = []
    for name in names:
        runs = best_of_three(partial(measure, name, few), partial(measure, name, many))
        small, large = (1e3 * run["seconds"] / count for run, count in zip(runs, (few, many), strict=True))
        rows.append(f"{name} | {small:.3g} | {large:.3g} | {large / small:.2f}")
    table(f"case | ms for each {item} of {few} | of {many} | ratio", rows)


def holes() -> None:
    growth("hole", ["rounds", "squares"], 400, 4096)


def jumps() -> None:
    growth("jump", ["jumps"], 1000, 10000)


def materials() -> None:
    race("materials_fem.py")
    growth("inclusion", ["inclusions"], 1000, 10000)
    runs = {f"contrast 1e{power}": measure("contrast", power) for power in (1, 12)}
    costs("work, 1e-6", runs | {f"a film of aspect 1e{power}": measure("film", power) for power in (1, 5)})


def solids() -> None:
    race("solids_fem.py")
    growth("one", ["pores", "cracks"], 100, 1024)
    costs("Poisson's ratio, 1e-6", {"0.3": measure("rubber", 0), "0.4999999": measure("rubber", 6)})


def design() -> None:
    theirs = figures(printed(sys.executable, HERE / "materials_fem.py"))["microstrip_4"]
    own = measure("line", 4)["seconds"]
    table(
        "R, L, G and C, ms | NGSolve's C alone, ms | speed over NGSolve's",
        [f"{1e3 * own:.1f} | {1e3 * theirs:.1f} | {theirs / own:.2g}"],
    )
    rows = []
    for name, points in itertools.product(["polygon", "spline"], [10, 10000]):
        solve, gradient = map(measure(name, points).__getitem__, ["solve", "gradient"])
        rows.append(f"{name} | {points} | {1e3 * solve:.1f} | {1e3 * gradient:.1f} | {gradient / solve:.2f}")
    table("core | control points | solve, ms | gradient, ms | ratio", rows)


def drawings() -> None:
    """The five slowest of the corpus's drawings that are valid and have no open curve."""
    if not (folder := os.environ.get("IGABEM_DXF_CORPUS")):
        print("Left out: IGABEM_DXF_CORPUS names no folder.\n")
        return
    runs = {}
    for row in csv.DictReader(Path(folder, "expected.csv").read_text(encoding="utf-8").splitlines()):
        if row["verdict"] == "valid" and row["open_arcs"] == "0":
            # As in tests/c/corpus.c, only a large gap needs more than the default healing.
            gap = "0.1" if float(row["gap"]) > 0.01 else "0"
            os.environ.update(IGABEM_DRAWING=str(Path(folder, row["file"])), IGABEM_GAP=gap)
            runs[row["file"]] = measure("drawing", 6)
    costs("drawing, 1e-6", dict(sorted(runs.items(), key=lambda item: -item[1]["seconds"])[:5]))


def thin() -> None:
    rows = []
    for output in itertools.takewhile(bool, (printed(MEASURE, "thin", case, 1) for case in itertools.count())):
        name, run = output.splitlines()[0].removeprefix("# "), figures(output)
        work = f"{run['unknowns']:.0f} | {run['iterations']:.0f} | {run['bytes'] / 1e6:.0f}"
        rows.append(f"{name} | {work} | {1e3 * run['seconds']:.0f}")
    table("case | size | tolerance | unknowns | iterations | peak MB | ms", rows)


def pieces() -> None:
    few, many = best_of_three(lambda: measure("pieces", 10**4), lambda: measure("pieces", 10**5))
    table(
        "drawing | 10,000 pieces, ms | 100,000 pieces, ms | ratio",
        [f"{name} | {1e3 * few[name]:.0f} | {1e3 * many[name]:.0f} | {many[name] / few[name]:.1f}" for name in few],
    )


def cancel() -> None:
    run = measure("cancel", 10**6)
    table(
        "longest wait for the monitor, s | from its refusal to the return, s",
        [f"{run['silence']:.2f} | {run['return']:.2f}"],
    )


if __name__ == "__main__":
    every: list[Callable[..., None]] = [race, corners, holes, jumps, drawings, thin, materials, solids, design]
    every += [fast, iterations, crossover, dense, pacman, pieces, cancel]
    sections = {run.__name__: run for run in every}
    chosen = [word for word in sys.argv[1:] if word != "--search"]
    if not set(chosen) <= set(sections):
        sys.exit(f"The sections are {', '.join(sections)}.")
    for section in chosen or sections:
        print(f"## {section}\n")
        sections[section]()
