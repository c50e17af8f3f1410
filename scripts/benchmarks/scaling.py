#!/usr/bin/python3
"""Measures how time, iterations and memory grow with the mesh. Exits 1 if a target is missed."""

import sys
from dataclasses import dataclass
from functools import partial
from typing import Callable

from harness import Harness, Summary, create_parser, describe, fastest, seconds_per_call

AIRFOIL = ("-options_file", "naca.opts", "-rd_scheme", "blend")
SMALL_REPEATS = 5
# Explicit steps call the residual on the given mesh alone.
MARCHING = ("-rd_method", "explicit", "-snes_max_it", 8)


@dataclass
class Series:
    options: tuple[object, ...]
    mesh: Callable[[Harness, float], tuple[object, ...]]  # its options at a scale
    scales: tuple[float, float, float]  # small, large, and with --millions
    growth: float  # the most that a node of the large mesh may cost, over one of the small
    krylov_growth: float | None
    memory: float  # KB per node


def geometry(name: str, dimension: int) -> Callable[[Harness, float], tuple[object, ...]]:
    return lambda harness, scale: ("-rd_mesh", harness.mesh(name, scale, dimension, "msh" if dimension == 2 else "su2"))


SERIES = {
    "transonic": Series(AIRFOIL, geometry("naca0012", 2), (1, 0.25, 0.083), 2, 2, 4),
    "subsonic": Series((*AIRFOIL, "-rd_mach", 0.2), geometry("naca0012", 2), (1, 0.25, 0.083), 2, 2, 4),
    "turbulent": Series(("-options_file", "naca_rans.opts"), lambda _, scale: ("-rd_mesh_scale", scale),
                        (1, 0.5, 0.24), 2, 2, 10),
    "wing": Series(("-options_file", "wing.opts"), geometry("wing", 3), (1, 0.7, 0.49), 1.5, None, 10)}


def solve(harness: Harness, series: Series, scale: float, repeats: int) -> Summary:
    case = partial(harness.run, *series.options, *series.mesh(harness, scale))
    run, = fastest(repeats, case)
    residual = seconds_per_call(case(*MARCHING, must_converge=False, profile=True), "RdResidual")
    describe(f"scale {scale:g}", run)
    print(f"    {1e6 * run['seconds']['solve'] / run['nodes']:.1f} microseconds per node, "
          f"{run['seconds']['solve'] / residual:.0f} work units, {run['bytes'] / 1e6:.0f} MB", flush=True)
    return run


def judge(harness: Harness, series: Series, millions: bool, repeats: int) -> None:
    small = solve(harness, series, series.scales[0], SMALL_REPEATS)
    large = solve(harness, series, series.scales[2 if millions else 1], repeats)
    size = large["nodes"] / small["nodes"]
    harness.judge(f"  time per node, over {size:.0f} times the nodes",
                  large["seconds"]["solve"] / small["seconds"]["solve"] / size, series.growth)
    if series.krylov_growth:
        harness.judge("  Krylov iterations", large["krylov_iterations"] / small["krylov_iterations"],
                      series.krylov_growth)
    if millions:  # on less, the libraries' own memory counts for too much
        harness.judge("  peak memory in KB per node", large["bytes"] / 1000 / large["nodes"], series.memory)


def main() -> None:
    parser = create_parser(__doc__)
    parser.add_argument("--millions", action="store_true",
                        help="go up to a million nodes, a million tetrahedra, and 16 times the turbulent mesh")
    parser.add_argument("--series", nargs="+", choices=list(SERIES), default=list(SERIES), help="default: all")
    parser.add_argument("--repeats", type=int, default=1, help="take the fastest of so many large runs; default 1")
    arguments = parser.parse_args()
    if arguments.repeats < 1:
        parser.error("--repeats must be positive")
    harness = Harness(arguments)
    for name in arguments.series:
        print(name, flush=True)
        judge(harness, SERIES[name], arguments.millions, arguments.repeats)
    sys.exit(harness.missed)


if __name__ == "__main__":
    main()
