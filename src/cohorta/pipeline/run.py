"""The command behind every rule: call one function with the rule's settings and files."""

import argparse
import importlib
import json
import sys
import time
import traceback
from pathlib import Path
from typing import Any, get_type_hints

from cohorta.errors import CohortaError


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("function")
    parser.add_argument("settings", type=json.loads)
    parser.add_argument("files", type=json.loads)
    parser.add_argument("log", type=Path)
    job = parser.parse_args()
    job.log.parent.mkdir(parents=True, exist_ok=True)
    try:
        _call(job.function, job.settings, job.files)
    except CohortaError as error:
        job.log.write_text(f"{error}\n", encoding="utf-8")
        print(f"\n{error}\n", file=sys.stderr)
        return error.exit_status
    except Exception:
        job.log.write_text(traceback.format_exc(), encoding="utf-8")
        raise
    job.log.write_text(f"{job.function}: done in {time.process_time():.1f} s of CPU\n")
    return 0


def _call(name: str, settings: Any, files: dict[str, Any]) -> None:
    function = getattr(importlib.import_module(files.pop("module")), name)
    arguments: dict[str, Any] = {
        key: list(map(Path, value)) if isinstance(value, list) else Path(value)
        for key, value in files.items()
    }
    if settings is not None:
        arguments["settings"] = get_type_hints(function)["settings"].model_validate(settings)
    function(**arguments)


if __name__ == "__main__":
    sys.exit(main())
