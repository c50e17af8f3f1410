#!/usr/bin/python3
"""Measures what two ranks gain, and counts the memory, iterations and messages of many. Exits 1 on a missed target."""

import csv
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Callable, Sequence

from harness import Harness, Summary, create_parser, describe, fastest

AIRFOIL = ("-options_file", "naca.opts", "-rd_scheme", "blend")
WING = ("-options_file", "wing.opts")
NUDGE = 1e-5  # degrees: so small that no local solve mixes its residuals and iterations into the counts

# Runs the rest of its arguments, and leaves their peak memory in a file of its own in the directory that comes first.
# It hides the status of an unconverged run, on which mpiexec would end the ranks that have yet to write.
PEAK = """import os, resource, subprocess, sys
status = subprocess.call(sys.argv[2:], close_fds=False)
with open(os.path.join(sys.argv[1], f"{os.getpid()}.peak"), "w") as file:
    print(1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=file)
sys.exit(0 if status == 2 else status)"""


def side_by_side(run: Callable[[], Summary]) -> Summary:
    """The slower of two independent runs at once, which shows what a second core can give here."""
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(lambda _: run(), range(2)), key=lambda result: result["wall"])


def convert(harness: Harness, mesh: Path) -> Path:
    path = harness.scratch / f"{mesh.stem}.h5"
    subprocess.run([harness.program, "-rd_mesh", mesh, "-rd_convert", path, "-rd_quiet"], check=True)
    return path


def judge_speed(harness: Harness, run: Callable[..., Summary], repeats: int) -> Summary:
    """Returns the run on one rank."""
    one, two, twin = fastest(repeats, run, partial(run, ranks=2), partial(side_by_side, run))
    describe("2 ranks", two)
    print(f"  two independent runs at once do {2 * one['wall'] / twin['wall']:.2f} times the work of one")
    harness.judge("solve time, 1 rank / 2 ranks", one["seconds"]["solve"] / two["seconds"]["solve"], least=1.7)
    harness.judge("whole process, 1 rank / 2 ranks", one["wall"] / two["wall"], least=1.7)
    return one


def judge_memory(harness: Harness, name: str, run: Callable[..., Summary]) -> Summary:
    folder = Path(tempfile.mkdtemp(dir=harness.scratch))
    result = run(wrapper=[sys.executable, "-S", "-c", PEAK, folder])
    peaks = [int(path.read_text()) / 1e6 for path in folder.iterdir()]
    if len(peaks) != result["ranks"]:
        sys.exit(f"{len(peaks)} of {result['ranks']} ranks told their memory; run them all on this host")
    describe(f"{result['ranks']} ranks, {name}", result)
    print(f"  peak memory of a rank: least {min(peaks):.0f} MB, median {statistics.median(peaks):.0f}, "
          f"greatest {max(peaks):.0f}")
    harness.judge(f"peak memory, greatest rank / median, {name}", max(peaks) / statistics.median(peaks), 1.5)
    return result


def print_count(name: str, values: Sequence[float]) -> None:
    print(f"  {name:52} {statistics.mean(values):12.1f} {max(values):12.1f}")


def print_counts(folder: Path, iterations: int) -> None:
    """From PETSc's -info and -log_view. The log counts each message where it is sent and where it arrives."""
    sizes = re.compile(r"(\d+) nodes, (\d+) ghosts, (\d+) neighbours")
    parts = [sizes.search(path.read_text()) for path in folder.glob("info.*")]
    with open(folder / "events.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["Stage Name"] == "Main Stage"]
    print(f"  {'for each rank':52} {'mean':>12} {'greatest':>12}")
    for group, name in enumerate(("nodes", "ghost nodes", "neighbours"), 1):
        print_count(name, [int(part[group]) for part in parts if part])
    for event, unit in (("RdResidual", "residual"), ("KSPSolve", "Krylov iteration")):
        own = [row for row in rows if row["Event Name"] == event]
        count = iterations if event == "KSPSolve" else int(own[0]["Count"])
        for column, name, sides in (("Num Messages", "messages sent", 2), ("Message Length", "bytes sent", 2),
                                    ("Num Reductions", "reductions", 1)):
            print_count(f"{name} per {unit}", [float(row[column]) / sides / count for row in own])


def many_ranks(harness: Harness, run: Callable[..., Summary], mesh: Path, converted: Path) -> Summary:
    """Returns the first run. The last restarts from it at another incidence, so that no coarse mesh is counted."""
    kept = harness.scratch / "kept"
    first = judge_memory(harness, "converted mesh", partial(run, "-rd_mesh", converted, keep=kept))
    if not first["converged"]:
        sys.exit(f"the run on {first['ranks']} ranks did not converge")
    brief = partial(run, "-snes_max_it", 2)
    judge_memory(harness, f"two steps on the {mesh.suffix}", partial(brief, "-rd_mesh", mesh))
    restart = ("-rd_mesh", converted, "-rd_restart", kept / "restart.h5", "-rd_alpha", first["alpha"] + NUDGE)
    again = judge_memory(harness, "two steps of a restart",
                         partial(brief, *restart, "-info", "info:sys", profile=True, keep=kept))
    print_counts(kept, again["krylov_iterations"])
    shutil.rmtree(kept)
    return first


def main() -> None:
    parser = create_parser(__doc__)
    parser.add_argument("--millions", action="store_true", help="a million nodes or tetrahedra, not a tenth as many")
    parser.add_argument("--wing", action="store_true", help="the wing, and not the airfoil")
    parser.add_argument("--ranks", type=int, default=16, help="how many are counted; default 16")
    parser.add_argument("--repeats", type=int, default=3, help="of each timed run; with 0 nothing is timed")
    arguments = parser.parse_args()
    harness = Harness(arguments)
    mesh = (harness.mesh("wing", 0.49 if arguments.millions else 1, dimension=3) if arguments.wing else
            harness.mesh("naca0012", 0.083 if arguments.millions else 0.25))
    converted = convert(harness, mesh)
    case = partial(harness.run, *(WING if arguments.wing else AIRFOIL))
    alone = partial(case, "-rd_mesh", converted)
    one = judge_speed(harness, alone, arguments.repeats) if arguments.repeats else alone()
    describe("1 rank", one)
    many = many_ranks(harness, partial(case, ranks=arguments.ranks), mesh, converted)
    harness.judge(f"Krylov iterations, {arguments.ranks} ranks / 1 rank",
                  many["krylov_iterations"] / one["krylov_iterations"], 1.3)
    sys.exit(harness.missed)


if __name__ == "__main__":
    main()
