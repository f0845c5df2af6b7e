import json
import math
import shlex
import warnings
from pathlib import Path
from types import SimpleNamespace

import pytest

from cohorta.cli.main import main


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    """Run a command with --json, on files whose lines are separated by `|`."""
    monkeypatch.chdir(tmp_path)
    # Neither a slow machine's progress nor another test's garbage is this command's to say.
    monkeypatch.setattr("cohorta.cli.console._QUIET_SECONDS", math.inf)
    warnings.simplefilter("ignore", ResourceWarning)

    def command(line, **files):
        for name, text in files.items():
            suffix = "yaml" if text.startswith(("kind", "extends")) else "csv"
            Path(f"{name}.{suffix}").write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        with pytest.raises(SystemExit) as stop:
            main([*shlex.split(line), "--json"])
        out, err = capfd.readouterr()
        if stop.value.code:
            assert (stop.value.code, out, err.count("\n")) == (2, "", 1)
            return SimpleNamespace(error=err)
        result = json.loads(out)
        assert [f"Warning: {text}" for text in result["warnings"]] == err.splitlines()
        return SimpleNamespace(**result, error=None, said=err)

    return command
