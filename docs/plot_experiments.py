"""Draws experiments.svg from the tables that the paper example prints."""

import subprocess
from pathlib import Path

from matplotlib import rcParams
from matplotlib.figure import Figure

HERE = Path(__file__).resolve().parent
RATES = {"pacman": (3.5, "7/2"), "square": (2.5, "5/2"), "slit": (2.5, "5/2")}
RUNS = {
    "uniform": "uniform",
    "discontinuous, Galerkin, μ": "discontinuous",
    "Galerkin, μ": "mu",
    "Galerkin, η": "eta",
    "collocation, μ": "collocation mu",
    "collocation, η": "collocation eta",
}


def errors(name: str, words: str) -> tuple[list[float], list[float]]:
    command = [str(HERE.parent / "build" / "paper"), name, *words.split(), "unknowns=1000"]
    rows = [line.split() for line in subprocess.check_output(command, text=True).splitlines()[1:]]
    return [float(row[1]) for row in rows], [float(row[3]) for row in rows]


def main() -> None:
    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "igabem"})
    figure = Figure(figsize=(11, 4.2), layout="constrained")
    for axes, (name, (rate, fraction)) in zip(figure.subplots(1, 3), RATES.items(), strict=True):
        for label, words in RUNS.items():
            unknowns, error = errors(name, words)
            axes.loglog(unknowns, error, label=label, linewidth=1.2)
        guide = [0.2 * error[-1] * (unknowns[-1] / count) ** rate for count in (100, 1000)]
        axes.loglog((100, 1000), guide, "k--", linewidth=0.8)
        axes.annotate(f"rate {fraction}", (300, guide[1]), ha="right")
        axes.set(title=name, xlabel="unknowns")
        axes.grid(color="0.9")
    figure.axes[0].set_ylabel("error in the energy norm")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    figure.savefig(HERE / "experiments.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
