"""Each public name is documented, with an example that runs, and has types that an editor sees."""

import ast
import doctest
import importlib
import inspect
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

import cohorta

ROOT = Path(__file__).parents[2]
MODULES = ("cohorta", "cohorta.study", "cohorta.pipeline", "cohorta.report")
PUBLIC = {
    f"{module}.{name}": value
    for module in MODULES
    for name in importlib.import_module(module).__all__
    if inspect.isroutine(value := getattr(importlib.import_module(module), name))
    or (inspect.isclass(value) and value.__module__.startswith("cohorta"))
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A built project, which also holds the manual's example files."""
    folder = tmp_path_factory.mktemp("examples")
    for command in (["cohorta", "new", "."], ["snakemake", "--cores", "2", "paper"]):
        subprocess.run(
            [sys.executable, "-m", *command], cwd=folder, check=True, capture_output=True
        )
    for page in ("model-files.md", "life-tables.md"):
        text = (ROOT / "docs" / page).read_text(encoding="utf-8")
        for block, name in re.findall(r"^```\w+\n(# (\S+)\n.*?)^```", text, re.M | re.S):
            (folder / name).write_text(block, encoding="utf-8")
    return folder


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_covers_each_parameter_and_its_example_runs(name, folder, monkeypatch):
    monkeypatch.chdir(folder)
    value = PUBLIC[name]
    text = inspect.getdoc(value)
    described = text.partition("Examples\n--------")[0]
    assert described != text
    if not (inspect.isclass(value) and issubclass(value, Exception | str)):
        for parameter in inspect.signature(value).parameters:
            assert parameter == "data" or re.search(rf"\b{parameter}\b", described), parameter
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    assert example.examples or "::\n" in text  # a rule file's lines are not Python
    assert doctest.DocTestRunner().run(example).failed == 0


def test_types_reach_a_users_program(tmp_path):
    names = "\n".join(f"reveal_type({name})" for name in PUBLIC)
    (tmp_path / "mine.py").write_text(
        f"import {', '.join(MODULES)}\n{names}\n"
        "model = cohorta.load_model('m.yaml')\n"
        "total: float = cohorta.solve_ode(model, 5).final['x']\n"
        "cohorta.solve_ebt(model, 5, step=0.1), cohorta.continue_equilibria(model, 'K', (0, 1))\n"
        "cohorta.load_model('m.yaml', cohorta.OdeModel).jacobian\n"
        "cohorta.solve_odee\n"
        "cohorta.solve_ode('m.yaml', 5)\n"
    )
    options = ["--follow-imports=silent", "--ignore-missing-imports", "--cache-dir=cache"]
    (tmp_path / "mypy.ini").write_text(
        "[mypy]\n[mypy-numba.*,llvmlite.*,sympy.*]\nfollow_imports=skip"
    )
    done = subprocess.run(
        [sys.executable, "-m", "mypy", *options, "mine.py"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    errors = re.findall(r"error: .*\[(.*)\]", done.stdout)
    assert errors == ["attr-defined", "arg-type"], done.stdout
    assert done.stdout.count("Revealed type is") == len(PUBLIC)
    assert 'Revealed type is "Any"' not in done.stdout


WRONG_KIND = [
    ("daphnia", lambda m: cohorta.solve_ode(m, 1)),
    ("daphnia", lambda m: cohorta.solve_dormand_prince(m, 1)),
    ("daphnia", cohorta.find_equilibrium),
    ("forest", lambda m: cohorta.continue_equilibria(m, "K", (0, 1))),
    ("forest", lambda m: cohorta.continue_cycles(m, "K", (0, 1), None)),
    ("forest", lambda m: cohorta.continue_curve(m, ("K", "r"), ((0, 1), (0, 1)), None)),
    ("malthus", lambda m: cohorta.solve_ebt(m, 1, step=0.1)),
    ("malthus", lambda m: cohorta.BoxcarTrain(m, 1, 0.1, None, None)),
    ("malthus", lambda m: cohorta.solve_upwind(m, 1, step=0.1, size_step=0.1)),
    ("malthus", lambda m: cohorta.initial_cohorts(m, 2)),
]


@pytest.mark.parametrize(("model", "call"), WRONG_KIND)
def test_the_wrong_kind_of_model_is_an_input_error(model, call):
    path = ROOT / f"config/models/{model}.yaml"
    with pytest.raises(cohorta.InputError, match="This needs a file of `kind: "):
        call(cohorta.load_model(path))
    with pytest.raises(cohorta.InputError, match="as load_model returns it"):
        call(str(path))


def test_importing_loads_no_library_and_using_changes_no_limit():
    program = (
        "import sys, cohorta, cohorta.study, cohorta.pipeline\n"
        "assert not {'numpy', 'pydantic'} & sys.modules.keys()\n"
        "limit = sys.getrecursionlimit()\n"
        "cohorta.load_model('config/models/daphnia.yaml')\n"
        "assert sys.getrecursionlimit() == limit"
    )
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)


def imports_in(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module


def test_the_dependencies_are_what_is_imported():
    def normal(name):
        return re.match(r"[\w-]+", name)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    tops = {name.split(".")[0] for top in ("src", "workflow") for name in imports_in(ROOT / top)}
    tops -= {*sys.stdlib_module_names, "cohorta", "workflow"}
    owners = packages_distributions() | {"mpl_toolkits": ["matplotlib"]}
    imported, declared = (
        {normal(owners[top][0]) for top in tops},
        set(map(normal, project["dependencies"])),
    )
    assert imported <= declared
    # The kernel that runs the chapters, and what they and the command line use through others.
    assert declared - imported <= {"ipykernel", "jupyter-client", "jupytext", "pandas", "rich"}


def test_the_template_imports_only_public_names():
    ours = {name for name in imports_in(ROOT / "src/cohorta/cli/template") if "cohorta" in name}
    assert ours == {"cohorta", "cohorta.study"}


def test_the_import_contracts_can_fail(tmp_path):
    for name in ("src", "workflow"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    (tmp_path / "workflow/scripts/lynx/bad.py").write_text(
        "import cohorta.files, workflow.scripts.ebt.records"
    )
    (tmp_path / "src/cohorta/models/bad.py").write_text("import cohorta.solvers.ode")
    linter = Path(sys.executable).with_name("lint-imports")
    done = subprocess.run([linter], cwd=tmp_path, env={"PYTHONPATH": "src"}, capture_output=True)
    assert b"0 kept, 3 broken" in done.stdout
