#!/usr/bin/python3
"""Verifies the vector-BGK model. Prints Markdown tables, and draws it beside the kinetic one."""
import argparse
import json
import math
import tempfile
from pathlib import Path
from typing import Any, Sequence

import h5py
import numpy as np
from matplotlib.figure import Figure

from timing import call

Frame = dict[str, Any]


def run(program: Path, case: str, **keys: object) -> tuple[Frame, dict[str, Any]]:
    """The last frame, and the summary."""
    options = [word for key, value in keys.items()
               for word in ("-" + key.rstrip("_").replace("__", "."), value)]
    with tempfile.TemporaryDirectory() as folder:
        call([program, "run", case, "-output", folder, *options])
        with h5py.File(Path(folder, "frame_00001.h5")) as file:
            return ({name: file[name][()] for name in file},
                    json.loads(Path(folder, "summary.json").read_text()))


def table(title: str, header: Sequence[object], rows: Sequence[Sequence[object]]) -> None:
    lines = [header, ["---"] * len(header), *rows]
    print(f"{title}\n\n" + "".join(f"| {' | '.join(map(str, row))} |\n" for row in lines))


def telegraph_error(program: Path, epsilon: float, cells: int) -> float:
    frame, _ = run(program, "advection", domain__x="0,1", velocity__x=1, initial__u="sin(2*pi*x)",
                   exact="none", t_end=0.5, cells=cells, model="bgk", epsilon=epsilon, lambda_=2)
    k = 2j * np.pi
    rates, modes = np.linalg.eig(np.array([[0, -k], [1 / epsilon - 4 * k, -1 / epsilon]]))
    amplitude = modes[0] @ (np.exp(0.5 * rates) * np.linalg.solve(modes, np.ones(2)))
    return float(abs(frame["u"] - np.imag(amplitude * np.exp(k * frame["x"]))).max())


def telegraph(program: Path) -> None:
    sizes = 64, 128, 256
    table("Advection: the largest error against the telegraph equation", ["ε", *sizes], [
        [epsilon, *(f"{telegraph_error(program, epsilon, cells):.3e}" for cells in sizes)]
        for epsilon in (0.1, 0.01)])


def relaxed_limit(program: Path) -> None:
    """The flows are smooth, and the cells so many that a step is far shorter than any ε."""
    line = dict(domain="{x: [0, 1]}", boundary="periodic", exact="none", t_end=0.05, cells=16384)
    flows: dict[str, tuple[str, str, dict[str, object]]] = {
        "Burgers, u": ("burgers-smooth", "u", {}),
        "shallow water, h": ("dam-break", "h", {"initial__h": "1 + 0.2*sin(2*pi*x)"}),
        "Euler, ρ": ("sod", "rho", {"initial": "{rho: 1 + 0.2*sin(2*pi*x), u: 0.5, p: rho0}",
                                    "define__rho0": "(1 + 0.2*sin(2*pi*x))^1.4"})}
    epsilons = [8e-4, 4e-4, 2e-4, 1e-4]
    rows: list[list[object]] = [[f"{epsilon:.0e}"] for epsilon in epsilons]
    for case, field, keys in flows.values():
        limit = run(program, case, **line, **keys, scheme="ec4", cfl=0.8)[0][field]
        errors = [abs(run(program, case, **line, **keys, model="bgk", epsilon=epsilon)[0][field]
                      - limit).mean() for epsilon in epsilons]
        for n, row in enumerate(rows):
            row += [f"{errors[n]:.3e}", f"{math.log2(errors[n - 1] / errors[n]):.2f}" if n else ""]
    table("The mean distance from the entropy solution",
          ["ε", *(word for name in flows for word in (name, "order"))], rows)


def dam_break(program: Path, picture: Path) -> None:
    models: dict[str, tuple[str, dict[str, object]]] = {
        "kinetic, es1": ("#e69f00", {"scheme": "es1"}),
        "kinetic, es3": ("#d55e00", {"scheme": "es3"}),
        "BGK, ε = 0": ("#56b4e9", {"model": "bgk", "epsilon": 0}),
        "BGK, ε = 0.001": ("#0072b2", {"model": "bgk", "epsilon": 1e-3}),
        "BGK, ε = 0.01": ("#009e73", {"model": "bgk", "epsilon": 1e-2})}
    figure = Figure(figsize=(9, 5.2), constrained_layout=True)
    panels = figure.subplots(2, 2, sharex=True, sharey="row")
    rows = []
    for name, (colour, keys) in models.items():
        frame, summary = run(program, "dam-break", cells=1024, lambda_=7.5, production="true",
                             **keys)
        depth, production = panels[:, int("model" in keys)]
        if not depth.lines:
            depth.plot(frame["x"], frame["exact_h"], color="black", lw=0.8, label="exact")
        depth.plot(frame["x"], frame["h"], color=colour, lw=1.3, label=name)
        production.semilogy(frame["x"], np.maximum(-frame["eta_production"], 1e-9), color=colour)
        rows.append([name, summary["steps"], f"{summary['errors']['h']['l1']:.2e}",
                     f"{-2 * frame['eta_production'].mean():.1f}"])
    for depth, production in panels.T:
        depth.legend(frameon=False)
        production.set(xlabel="$x$", xlim=(-1, 1), ylim=(1e-2, 1e4))
    panels[0, 0].set_ylabel("depth $h$")
    panels[1, 0].set_ylabel(r"rate of dissipation of $\eta$")
    figure.savefig(picture, dpi=100)
    table("The dam break on 1,024 cells", ["", "steps", "mean error of h", "dissipation"], rows)
    print("The plot is in", picture)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-kinflux", type=Path, default=Path(__file__).parents[1] / "build/kinflux")
    parser.add_argument("-output", type=Path, default=Path("out/bgk"))
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)
    telegraph(options.kinflux)
    relaxed_limit(options.kinflux)
    dam_break(options.kinflux, options.output / "two-models.png")


if __name__ == "__main__":
    main()
