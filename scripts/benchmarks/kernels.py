#!/usr/bin/python3
"""Prints nanoseconds per element for every scheme and instruction set, and each phase's share of one core's limits."""

import re
import shutil
import subprocess
from functools import partial
from pathlib import Path

from harness import TRANSONIC, Harness, create_parser, fastest, seconds_per_call

SCHEMES = ("n", "rxn", "rxn_full", "n_l", "rxn_l", "n_lc", "rxn_lc", "rxn_flux", "lda", "blend")
INSTRUCTION_SETS = ("scalar", "baseline", "avx2", "avx512")
# Short steps under PETSc's own line search: each takes the whole Jacobian, and none is followed by a local solve.
FEW_STEPS = (*TRANSONIC, "-rd_coarse_start", 0, "-snes_max_it", 4, "-rd_cfl", 0.1, "-snes_linesearch_type", "basic")
BLOCK = 16  # entries, for Euler in 2D


def per_element(harness: Harness) -> None:
    run = partial(harness.run, "-rd_mesh", harness.airfoil(), *FEW_STEPS, must_converge=False, profile=True)
    sets = INSTRUCTION_SETS[:INSTRUCTION_SETS.index(run()["simd"]) + 1]
    print("ns per triangle, residual / Jacobian\n" + " " * 9 + "".join(f"{name:>14}" for name in sets))
    for scheme in SCHEMES:
        runs = fastest(3, *(partial(run, "-rd_scheme", scheme, "-rd_simd", name) for name in sets))
        cells = [" / ".join(f"{1e9 * seconds_per_call(result, event) / result['elements']:.0f}"
                            for event in ("RdResidual", "RdJacobian")) for result in runs]
        print(f"{scheme:9}" + "".join(f"{cell:>14}" for cell in cells), flush=True)


def machine_limits(harness: Harness) -> list[float]:
    program = harness.scratch / "limits"
    subprocess.run(["cc", "-O2", "-march=native", str(Path(__file__).with_name("limits.c")), "-o", str(program)],
                   check=True)
    return [float(word) for word in subprocess.check_output([program]).split()]


def operations_per_element(harness: Harness, function: str, event: str) -> float:
    """Counts the floating-point instructions that the scalar kernel executes, by Callgrind's tally of each address."""
    tally = harness.scratch / "callgrind.out"
    callgrind = ["valgrind", "--tool=callgrind", f"--toggle-collect={function}", f"--callgrind-out-file={tally}",
                 "--dump-instr=yes", "--dump-line=no", "--compress-pos=no", "--compress-strings=no"]
    run = harness.run("-rd_mesh", harness.mesh("naca0012", 2), *FEW_STEPS, "-rd_simd", "scalar", wrapper=callgrind,
                      must_converge=False, profile=True)
    section = next(part for part in tally.read_text().split("\nob=") if "librdsnes" in part.split("\n")[0])
    library = section.split("\n")[0]
    listing = subprocess.check_output(["objdump", "-d", "--no-show-raw-insn", library], text=True)
    arithmetic = {int(address, 16) for address in
                  re.findall(r"^ *(\w+):\s+f?(?:add|sub|mul|div|sqrt|max|min)sd\b", listing, re.MULTILINE)}
    count = sum(int(times) for part in tally.read_text().split("\nob=") if part.startswith(library)
                for address, times in re.findall(r"^0x(\w+) (\d+)$", part, re.MULTILINE)
                if int(address, 16) in arithmetic)
    return count / run["events"][event][0] / run["elements"]


def phases(harness: Harness) -> None:
    operations, bandwidth = machine_limits(harness)
    print(f"one core: {operations / 1e9:.1f} Gflop/s in double precision, {bandwidth / 1e9:.1f} GB/s from memory")
    run = harness.run("-rd_mesh", harness.mesh("naca0012", 0.25), *FEW_STEPS, "-ksp_view", must_converge=False,
                      profile=True)
    print(f"blend on {run['nodes']} nodes")
    for name, function, event in (("residual", "RdOperatorResidual", "RdResidual"),
                                  ("Jacobian", "RdJacobianAssembleRows", "RdJacobian")):
        if not shutil.which("valgrind"):
            print(f"  {name}: skipped, since counting its operations needs valgrind")
            continue
        count = operations_per_element(harness, function, event)
        rate = count * run["elements"] / seconds_per_call(run, event)
        print(f"  {name}: {count:.0f} operations per triangle, {100 * rate / operations:.0f} % of the arithmetic limit")

    last_view = run["log"].split("KSP Object")[-1]
    levels = [[int(number) for number in level] for level in
              re.findall(r"(\d+) block rows, (\d+) blocks, (\d+) in the factors", last_view)]
    block = 4 * BLOCK + 4  # the bytes of a block and its column index
    # A W-cycle visits a level twice for each visit to the finer one. A visit solves once, and on average forms one and
    # a half residuals; on the finest level, one.
    cycle = sum(2**depth * (factors + (1.5 if depth else 1) * blocks)
                for depth, (_, blocks, factors) in enumerate(levels))
    for name, event, count in (("matrix product", "MatMult", levels[0][1]), ("multigrid cycle", "PCApply", cycle),
                               ("multigrid set-up", "PCSetUp", sum(blocks + factors for _, blocks, factors in levels))):
        print(f"  {name}: {100 * count * block / seconds_per_call(run, event) / bandwidth:.0f} % of the memory limit")


if __name__ == "__main__":
    benchmark = Harness(create_parser(__doc__).parse_args())
    per_element(benchmark)
    phases(benchmark)
