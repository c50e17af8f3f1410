"""What the benchmarks share: running rdsnes, meshing once, and judging a ratio against its target."""

import argparse
import atexit
import csv
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Sequence

ROOT = Path(__file__).resolve().parents[2]
SHARED_MESHES = ROOT.parent / "shared" / "meshes"
TRANSONIC = ("-rd_mach", 0.8, "-rd_alpha", 1.25)

# Open MPI refuses root, and more ranks than cores.
MPI_ENVIRONMENT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                   "OMPI_MCA_rmaps_base_oversubscribe": "1", "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}

Summary = dict[str, Any]


def create_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "rdsnes", help="default: build/rdsnes")
    parser.add_argument("--meshes", type=Path, help="a directory that keeps generated meshes from run to run")
    return parser


def measure(command: Sequence[object], cwd: Path) -> Summary:
    """Runs a process in `cwd`, with its output in the file `log`. Gives its status, seconds and peak memory."""
    with open(cwd / "log", "w") as log:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], cwd=cwd, stdin=subprocess.DEVNULL, stdout=log,
                                   stderr=subprocess.STDOUT, env={**MPI_ENVIRONMENT, **os.environ})
        _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return {"status": process.returncode, "wall": time.perf_counter() - start, "cpu": usage.ru_utime + usage.ru_stime,
            "bytes": 1024 * usage.ru_maxrss}


class Harness:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.program = arguments.program.resolve()
        if not self.program.is_file():
            sys.exit(f"{self.program} is absent; build it with scripts/run, or give --program")
        self.scratch = Path(tempfile.mkdtemp(prefix="rdsnes-"))
        atexit.register(shutil.rmtree, self.scratch)
        self.meshes = (arguments.meshes or self.scratch).resolve()
        self.missed = False

    def mesh(self, geometry: str, scale: float = 1, dimension: int = 2, suffix: str = "msh") -> Path:
        """A shipped geometry, meshed beforehand so that Gmsh's time and memory stay out of the figures."""
        path = self.meshes / f"{geometry}_{scale:g}.{suffix}"
        if not path.is_file():
            self.meshes.mkdir(parents=True, exist_ok=True)
            partial = path.with_stem("partial")
            command = ["gmsh", f"-{dimension}", ROOT / "meshes" / f"{geometry}.geo", "-clscale", scale,
                       "-format", suffix, "-o", partial]
            # As rdsnes does: little jitter keeps fine walls free of slivers, but some surfaces need more.
            if not shutil.which("gmsh") or all(measure([*command, "-rand", jitter], self.scratch)["status"]
                                               for jitter in (1e-13, 1e-9)):
                sys.exit(f"gmsh is absent, or failed on {geometry}.geo; scripts/test installs it")
            partial.rename(path)
        return path

    def airfoil(self) -> Path:
        """SU2's QuickStart mesh where it lies beside the project, and otherwise our own."""
        path = SHARED_MESHES / "su2_naca0012.su2"
        return path if path.is_file() else self.mesh("naca0012")

    def run(self, *options: object, ranks: int = 1, must_converge: bool = True, profile: bool = False,
            wrapper: Sequence[object] = (), keep: Path | None = None) -> Summary:
        """The run's summary with `measure`'s figures, its output as `log`, and if asked its PETSc `events`.
        Its files are copied into `keep`."""
        launcher = ["mpiexec", "-n", ranks, *wrapper] if ranks > 1 else wrapper
        logging = ["-log_view", ":events.csv:ascii_csv"] if profile else []
        with tempfile.TemporaryDirectory(dir=self.scratch) as name:
            directory = Path(name)
            result = measure([*launcher, self.program, *options, *logging, "-rd_output", "."], directory)
            result["log"] = (directory / "log").read_text(errors="replace")
            if result["status"] not in ((0,) if must_converge else (0, 2)):
                sys.exit(f"failed: rdsnes {' '.join(map(str, options))}\n{result['log'][-1000:]}")
            result["page_bytes"] = (directory / "report.html").stat().st_size
            if keep:
                shutil.copytree(directory, keep, dirs_exist_ok=True)
            if profile:
                with open(directory / "events.csv") as events:
                    result["events"] = {row["Event Name"]: (int(row["Count"]), float(row["Time"]))
                                        for row in csv.DictReader(events)
                                        if row["Rank"] == "0" and row["Stage Name"] == "Main Stage"}
            return {**json.loads((directory / "summary.json").read_text()), **result}

    def judge(self, name: str, value: float, most: float = math.inf, least: float = 0) -> None:
        met = least <= value <= most
        self.missed |= not met
        target = f"at most {most:g}" if not least else f"at least {least:g}" if math.isinf(most) else \
            f"{least:g} to {most:g}"
        print(f"{name:66} {value:8.3g}  {target:14} {'met' if met else 'MISSED'}", flush=True)


def fastest(repeats: int, *runs: Callable[[], Summary]) -> list[Summary]:
    """The quickest of each kind of run. They take turns, so that a busy spell of the machine meets them all."""
    rounds = [[run() for run in runs] for _ in range(repeats)]
    return [min(results, key=lambda result: result["wall"]) for results in zip(*rounds)]


def seconds_per_call(run: Summary, event: str) -> float:
    count, seconds = run["events"][event]
    return seconds / count


def describe(name: str, run: Summary) -> None:
    print(f"  {name}: {run['nodes']} nodes, {run['steps']} steps, {run['krylov_iterations']} Krylov iterations, "
          f"{run['seconds']['solve']:.3g} s of {run['wall']:.3g} s solving", flush=True)
