"""The whole workflow from nothing, in a copy of the project, and the commands' start-up times."""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import ROOT, show

BIN = Path(sys.executable).parent


def wall_time(folder: Path, program: str, *arguments: str) -> float:
    environment = os.environ | {"COHORTA_CACHE": str(folder / "kernels")}
    start = time.perf_counter()
    command = [BIN / program, *arguments]
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name) / "project"
        shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "results", "src"))
        show("Work", "Wall time (s)")
        show("No results, no kernels", wall_time(folder, "snakemake", "--cores", "8"))
        largest = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024
        logs = {log.stem: log.read_text().split()[-4] for log in folder.glob("results/logs/*.log")}
        print(
            "CPU seconds of the jobs:", dict(sorted(logs.items(), key=lambda job: -float(job[1])))
        )
        show("Nothing to do", wall_time(folder, "snakemake", "--cores", "8"))
        with (folder / "report/lynx.qmd").open("a") as chapter:
            chapter.write("\nOne more sentence.\n")
        show("Prose edited", wall_time(folder, "snakemake", "--cores", "8"))
        simulations = (
            ["simulate", f"config/models/{m}.yaml", "--until", "2"]
            for m in ("daphnia_moments", "daphnia")
        )
        for arguments in (["--help"], ["demography", "config/data/lynx.csv"], *simulations):
            seconds = min(wall_time(folder, "cohorta", *arguments) for _ in range(3))
            show(f"cohorta {' '.join(arguments[:2])}", seconds)
        print(f"The largest job took {largest} MB.")


if __name__ == "__main__":
    main()
