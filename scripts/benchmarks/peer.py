#!/usr/bin/python3
"""Times whole processes of rdsnes and SU2 8.5 on the same meshes, to the same drop, on one core. Exits 1 if a target
is missed."""

import argparse
import csv
import math
import os
import sys
import tempfile
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from harness import ROOT, SHARED_MESHES, Harness, Summary, create_parser, fastest, measure

Settings = dict[str, object]

# SU2 is fastest on these meshes with FGMRES and ILU, and without its multigrid. It writes what rdsnes does, once.
COMMON: Settings = {
    "NUM_METHOD_GRAD": "WEIGHTED_LEAST_SQUARES", "TIME_DISCRE_FLOW": "EULER_IMPLICIT", "MGLEVEL": 0,
    "LINEAR_SOLVER": "FGMRES", "LINEAR_SOLVER_PREC": "ILU", "CFL_ADAPT": "YES", "REF_AREA": 1, "REF_LENGTH": 1,
    "CONV_FIELD": "REL_RMS_DENSITY", "CONV_STARTITER": 10, "HISTORY_OUTPUT": "(ITER, RMS_RES, AERO_COEFF)",
    "OUTPUT_FILES": "(RESTART, PARAVIEW, SURFACE_CSV)", "OUTPUT_WRT_FREQ": "(1000000, 1000000, 1000000)"}
JST: Settings = {"CONV_NUM_METHOD_FLOW": "JST", "JST_SENSOR_COEFF": "(0.5, 0.02)", "NEWTON_KRYLOV": "YES"}
ROE: Settings = {"CONV_NUM_METHOD_FLOW": "ROE", "MUSCL_FLOW": "YES", "SLOPE_LIMITER_FLOW": "NONE",
                 "USE_VECTORIZATION": "YES", "LINEAR_SOLVER_ITER": 20, "LINEAR_SOLVER_ERROR": 0.01}
# With weighted least squares, SU2 diverges on the turbulent airfoil.
THIN_CELL_GRADIENTS: Settings = {"NUM_METHOD_GRAD": "GREEN_GAUSS", "NUM_METHOD_GRAD_RECON": "LEAST_SQUARES"}
# The best of seven tunings on the QuickStart case.
EULER: Settings = {
    **JST, "SOLVER": "EULER", "FREESTREAM_PRESSURE": 101325, "FREESTREAM_TEMPERATURE": 288.15,
    "NEWTON_KRYLOV_IPARAM": "(0, 0, 1)", "NEWTON_KRYLOV_DPARAM": "(0, 0.1, -6, 1e-5, 1)", "LINEAR_SOLVER_ITER": 30,
    "LINEAR_SOLVER_ERROR": 0.1, "CFL_NUMBER": 100, "CFL_ADAPT_PARAM": "(0.5, 1.5, 100, 1e4)"}
VISCOUS: Settings = {"SOLVER": "NAVIER_STOKES", "REYNOLDS_LENGTH": 1, "CFL_NUMBER": 25,
                     "CFL_ADAPT_PARAM": "(0.5, 1.2, 25, 1000)", "REF_DIMENSIONALIZATION": "FREESTREAM_PRESS_EQ_ONE"}
TURBULENT: Settings = {"SOLVER": "RANS", "KIND_TURB_MODEL": "SA", "SA_OPTIONS": "(NEGATIVE, WITHFT2)",
                       "CONV_NUM_METHOD_TURB": "SCALAR_UPWIND", "MUSCL_TURB": "NO",
                       "TIME_DISCRE_TURB": "EULER_IMPLICIT", "FREESTREAM_NU_FACTOR": 3}
TURBULENT_NEWTON: Settings = {**JST, "NEWTON_KRYLOV_IPARAM": "(50, 0, 1)", "NEWTON_KRYLOV_DPARAM": "(0, 0, 0, 1e-5, 1)",
                              "LINEAR_SOLVER_ITER": 15, "LINEAR_SOLVER_ERROR": 0.2}


@dataclass
class Case:
    mesh: str  # under ../shared/meshes, or the name of a shipped geometry
    options: list[object]
    settings: Settings
    drop: float
    target: float = 1  # the least ratio of SU2's time to ours
    scale: float = 1  # of a shipped geometry
    dimension: int = 2
    sweep: tuple[object, ...] = ()  # the options of a polar that must cost less than SU2's one solve


def inviscid(mesh: str, mach: float, alpha: float, wall: str = "airfoil", target: float = 1) -> Case:
    return Case(mesh, ["-rd_mach", mach, "-rd_alpha", alpha],
                {**EULER, "MACH_NUMBER": mach, "AOA": alpha, "MARKER_EULER": f"({wall})",
                 "MARKER_MONITORING": f"({wall})", "MARKER_PLOTTING": f"({wall})", "MARKER_FAR": "(farfield)"},
                1e-9, target)


def channel() -> Case:
    mach, pressure, temperature = 0.1, 101325, 288.15
    heating = 1 + 0.2 * mach**2
    walls = "(lower_wall, upper_wall)"
    return Case("su2/channel.su2", ["-rd_mach", mach, "-rd_total_pressure", heating**3.5, "-rd_total_temperature",
                                    heating, "-rd_outflow_pressure", 1, "-rd_wall", "lower_wall,upper_wall"],
                {**EULER, "MACH_NUMBER": mach, "MARKER_EULER": walls, "MARKER_MONITORING": walls,
                 "MARKER_PLOTTING": walls, "INLET_TYPE": "TOTAL_CONDITIONS", "MARKER_OUTLET": f"(outlet, {pressure})",
                 "MARKER_INLET": f"(inlet, {temperature * heating}, {pressure * heating**3.5}, 1, 0, 0)"}, 1e-9,
                20)


def wing(scale: float) -> Case:
    """SU2 lifts along z and this wing along y, so its incidence is SU2's sideslip, and its lift SU2's side force."""
    alpha, area = 3.06, 1.1593
    case = replace(inviscid("wing", 0.84, alpha, "wall", 10), scale=scale, dimension=3)
    case.options += ["-rd_ref_area", area]
    case.settings |= {"AOA": 0, "SIDESLIP_ANGLE": alpha, "REF_AREA": area, "MARKER_SYM": "(symmetry)"}
    return case


def viscous(mesh: str, mach: float, alpha: float, reynolds: float, temperature: float, method: Settings,
            wall: str = "airfoil", far: str = "farfield") -> Case:
    model = ["-rd_turbulence", "sa"] if "KIND_TURB_MODEL" in method else []
    return Case(mesh, ["-rd_mach", mach, "-rd_alpha", alpha, "-rd_reynolds", reynolds, "-rd_temperature", temperature,
                       *model],
                {**VISCOUS, **method, "MACH_NUMBER": mach, "AOA": alpha, "REYNOLDS_NUMBER": reynolds,
                 "FREESTREAM_TEMPERATURE": temperature, "MARKER_HEATFLUX": f"({wall}, 0)", "MARKER_FAR": f"({far})",
                 "MARKER_MONITORING": f"({wall})", "MARKER_PLOTTING": f"({wall})"}, 1e-8, 10)


POLAR = ("-rd_mesh", ROOT / "meshes/naca2412.dat", "-rd_mach", 0.2, "-rd_reynolds", 3e6, "-rd_turbulence", "sa",
         "-rd_sweep_alpha", "0:14:1")
CASES = {
    "transonic": inviscid("su2_naca0012.su2", 0.8, 1.25, target=20),
    "fine": replace(inviscid("naca0012", 0.8, 1.25, target=20), scale=0.25),
    "subsonic": inviscid("su2_naca0012.su2", 0.5, 1.25),
    "supersonic": inviscid("su2_naca0012.su2", 1.2, 1.25),
    "channel": channel(),
    "wing": wing(1),
    "large_wing": wing(0.49),
    "laminar": viscous("su2/naca0012_laminar.su2", 0.5, 0, 5000, 288.15, ROE),
    "rae2822": viscous("su2/rae2822.su2", 0.729, 2.31, 6.5e6, 288.15, TURBULENT | TURBULENT_NEWTON, "AIRFOIL",
                       "FARFIELD"),
    "naca_rans": replace(viscous("su2/n0012_225-65.su2", 0.15, 10, 6e6, 300, TURBULENT | ROE | THIN_CELL_GRADIENTS),
                         sweep=POLAR)}


def run_su2(program: Path, settings: Settings, limit: float) -> Summary:
    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        (directory / "case.cfg").write_text("".join(f"{key}= {value}\n" for key, value in settings.items()))
        result = measure(["timeout", "--kill-after=5", limit, program, "case.cfg"], directory)
        log = (directory / "log").read_text(errors="replace")
        lines = [line for path in directory.glob("history*.csv") for line in path.read_text().splitlines()]
    rows = [{key.strip(): float(value) for key, value in row.items()}
            for row in csv.DictReader(lines, skipinitialspace=True) if all(row.values())]
    if not rows:
        sys.exit(f"SU2 took no step:\n{log[-1000:]}")
    residuals = [row["rms[Rho]"] for row in rows]
    return {**result, "steps": len(rows), "residual_drop": 10 ** (residuals[-1] - max(residuals)),
            "converged": result["status"] == 0 and "All convergence criteria satisfied" in log, "cd": rows[-1]["CD"],
            "cl": rows[-1]["CSF" if "SIDESLIP_ANGLE" in settings else "CL"]}


def show(name: str, run: Summary) -> None:
    print(f"  {name:6} {run['steps']:5} steps to {run['residual_drop']:.0e}, {run['wall']:7.3g} s, "
          f"{run['cpu']:7.3g} processor s, CL {run['cl']:7.4f}, CD {run['cd']:8.5f}"
          f"{'' if run['converged'] else ', NOT converged'}", flush=True)


def compare(harness: Harness, name: str, arguments: argparse.Namespace) -> None:
    case = CASES[name]
    mesh = (SHARED_MESHES / case.mesh if case.mesh.endswith(".su2") else
            harness.mesh(case.mesh, case.scale, case.dimension, "su2"))
    if not mesh.is_file():
        print(f"{name}: skipped, as ../shared/meshes/{case.mesh} is absent")
        return
    print(f"{name}: {mesh.name}, to a drop of {case.drop:g}", flush=True)
    steps = ["-snes_max_it", arguments.steps] if arguments.steps else []
    runs = [partial(harness.run, "-rd_mesh", mesh, *case.options, "-snes_rtol", case.drop, *steps,
                    must_converge=not steps)]
    if arguments.su2:
        settings = {**COMMON, **case.settings, "MESH_FILENAME": mesh, "ITER": arguments.steps or 100000,
                    "CONV_RESIDUAL_MINVAL": math.log10(case.drop)}
        runs.append(partial(run_su2, arguments.su2.resolve(), settings, arguments.limit))
    ours, *peers = fastest(arguments.repeats, *runs)
    show("rdsnes", ours)
    for peer in peers:
        show("SU2", peer)
        for key, time in () if steps else (("wall", "wall time"), ("cpu", "processor time")):
            harness.judge(f"  SU2 / rdsnes, {time}{'' if peer['converged'] else ', until SU2 was stopped'}",
                          peer[key] / ours[key], least=case.target)
        if case.sweep and not steps:
            harness.judge("  SU2 / a turbulent polar of 15 points, with its meshing",
                          peer["cpu"] / harness.run(*case.sweep)["cpu"], least=1)


def main() -> None:
    parser = create_parser(__doc__)
    parser.add_argument("--su2", type=Path, help="an SU2_CFD binary; without it only rdsnes is timed")
    parser.add_argument("--cases", nargs="+", choices=list(CASES), default=list(CASES), help="default: all")
    parser.add_argument("--repeats", type=int, default=1, help="take the fastest of so many runs; default 1")
    parser.add_argument("--limit", type=float, default=600, help="seconds after which SU2 is stopped; default 600")
    parser.add_argument("--steps", type=int, help="only try the settings, for so many steps of each program")
    arguments = parser.parse_args()
    if arguments.repeats < 1 or arguments.limit <= 0 or (arguments.steps is not None and arguments.steps < 1):
        parser.error("--repeats, --limit and --steps must be positive")
    if arguments.su2 and not (arguments.su2.is_file() and os.access(arguments.su2, os.X_OK)):
        parser.error(f"{arguments.su2} is no program; give the path of SU2_CFD")
    if not arguments.su2:
        print("SU2 is skipped: no --su2 was given")
    os.environ["OMP_NUM_THREADS"] = "1"
    harness = Harness(arguments)
    for name in arguments.cases:
        compare(harness, name, arguments)
    sys.exit(harness.missed)


if __name__ == "__main__":
    main()
