#!/usr/bin/python3
"""Measures how time and memory grow with the mesh. Exits 1 if a target is missed."""

import sys
from functools import partial

from harness import Harness, Summary, create_parser, describe, fastest

AIRFOIL = ("-options_file", "naca.opts", "-rd_scheme", "blend")


def judge_memory(harness: Harness, run: Summary, most: float) -> None:
    harness.judge(f"peak memory in KB per node, {run['nodes']} nodes", run["bytes"] / 1000 / run["nodes"], most)


def growth(harness: Harness) -> None:
    small = partial(harness.run, *AIRFOIL, "-rd_mesh", harness.mesh("naca0012"))
    large = partial(harness.run, *AIRFOIL, "-rd_mesh", harness.mesh("naca0012", 0.25))
    coarse, fine = fastest(5, small, large)
    for name, run in (("scale 1", coarse), ("scale 0.25", fine)):
        describe(name, run)
    harness.judge("solve time, scale 0.25 / scale 1", fine["seconds"]["solve"] / coarse["seconds"]["solve"], 30)
    judge_memory(harness, fine, 5)


def millions(harness: Harness) -> None:
    airfoil = harness.run(*AIRFOIL, "-rd_mesh", harness.mesh("naca0012", 0.083))
    describe("airfoil", airfoil)
    judge_memory(harness, airfoil, 5)
    wing = harness.run("-options_file", "wing.opts", "-rd_mesh", harness.mesh("wing", 0.49, dimension=3))
    describe(f"wing of {wing['elements']} tetrahedra", wing)
    judge_memory(harness, wing, 16)


def main() -> None:
    parser = create_parser(__doc__)
    parser.add_argument("--millions", action="store_true", help="run a million nodes and a million tetrahedra instead")
    arguments = parser.parse_args()
    harness = Harness(arguments)
    (millions if arguments.millions else growth)(harness)
    sys.exit(harness.missed)


if __name__ == "__main__":
    main()
