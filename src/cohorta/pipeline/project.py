"""What the shared rules ask of a project: its studies, their claims, and what its rules make.

Snakemake calls these methods once every rule file has been read, so the order of includes is free.
"""

import os
import re
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from cohorta.documents import Schema, read_document
from cohorta.errors import InputError
from cohorta.ledger.claims import read_claims
from cohorta.ledger.rows import read_ledger
from cohorta.pipeline.configuration import Configuration
from cohorta.pipeline.imports import PACKAGE
from cohorta.pipeline.jobs import Params, own_job
from cohorta.pipeline.provenance import RESULTS, write_provenance
from cohorta.pipeline.refusals import input_function, refusing
from cohorta.pipeline.verdicts import merge

if TYPE_CHECKING:
    from snakemake.io import Namedlist, Wildcards
    from snakemake.workflow import Workflow

CLAIMS = Path("config/claims")
_PRODUCT_FOLDERS = ("data", "tables", "figures")
_RESERVED = ("all", "judge", "ledger", "gate", "report", "provenance", "baselines", "captions")


class Today(Schema):
    config: dict[str, object]


class Project:
    @refusing
    def __init__(self, workflow: "Workflow") -> None:
        self._workflow, self._checked = workflow, False
        self._configuration = Configuration.of(workflow)
        self.studies = sorted({path.name.split(".")[0] for path in CLAIMS.glob("[!.]*.yaml")})
        for study in self.studies:
            if study in _RESERVED:
                raise InputError(f"{CLAIMS}/{study}.yaml: a rule has that name. Rename the study.")
        if misnamed := sorted(CLAIMS.glob("[!.]*.yml")):
            raise InputError(f"{misnamed[0]}: would not be judged. End its name with .yaml.")
        self.study_pattern = "|".join(map(re.escape, self.studies)) or "$^"
        source = Path(workflow.basedir, "src/cohorta")
        if source.is_dir() and not source.samefile(PACKAGE):
            _warn(
                f"the Cohorta in use is {PACKAGE}, not this folder's src/cohorta. To use this "
                "one, run `make` and activate its .venv."
            )

    def claims(self, wildcards: "Wildcards") -> list[str]:
        files = sorted(CLAIMS.glob("[!.]*.yaml"))
        return [str(path) for path in files if path.name.split(".")[0] == wildcards.study]

    @input_function
    def printed(self, wildcards: "Wildcards") -> list[str]:
        """The claims files' tables. A fault in any of them is refused before a job starts."""
        tables = []
        for path in map(Path, self.claims(wildcards)):
            with warnings.catch_warnings(action="ignore"):  # the judge gives them
                read_claims(path)
            if table := read_document(path).data.get("table"):
                tables.append(os.path.normpath(path.parent / table))
        return tables

    @input_function
    def evidence(self, wildcards: "Wildcards") -> list[str]:
        files = {c: f"results/claims/{Path(c).stem}.evidence.json" for c in self.claims(wildcards)}
        for claims, evidence in files.items():
            if not any(rule.is_producer(evidence) for rule in self._workflow.rules):
                raise InputError(
                    f"{claims}: no rule writes its evidence, {evidence}. Add one in "
                    f"workflow/rules/{wildcards.study}.smk, and include that in the Snakefile."
                )
        return list(files.values())

    @input_function
    def products(self, wildcards: "Wildcards") -> list[str]:
        """The data, tables and figures of one study, or of every rule if no study is named."""
        self._check_the_whole()
        return products(self._workflow, wildcards.get("study"))

    def _check_the_whole(self) -> None:
        if self._checked:
            return
        self._checked = True
        included = {Path(str(file)).name for file in self._workflow.linemaps}
        for path in sorted(Path(self._workflow.basedir).glob("workflow/rules/*.smk")):
            if path.name not in included:
                line = f'include: "workflow/rules/{path.name}"'
                _warn(f"{path} is not used. Add `{line}` to the Snakefile.")
        self._configuration.require_all_used()
        self._warn_of_lost_inputs()

    def _warn_of_lost_inputs(self) -> None:
        """Snakemake calls an output current, and says nothing, once its rule's input is gone."""
        rules = self._workflow.rules
        for rule in rules:
            if not any(Path(name).exists() for name in _plain(rule.output)):
                continue
            for name in _plain(rule.input):
                if not Path(name).exists() and not any(other.is_producer(name) for other in rules):
                    _warn(
                        f"{name} is missing, so the results of rule {rule.name} are old ones and "
                        "cannot be made again. Restore it, or mend the rule."
                    )

    def figures(self, wildcards: "Wildcards") -> list[str]:
        return [path for path in self.products(wildcards) if path.endswith(".pdf")]

    @refusing
    def hold_lock(self) -> None:
        """Keep a second run out of this folder for as long as this process lives."""
        import fcntl

        lock = os.open(".snakemake/cohorta.lock", os.O_CREAT | os.O_WRONLY)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError("Another run is using this folder. Wait for it to end.") from None

    @refusing
    def describe(self) -> None:
        """After a run that stopped short of the whole ledger and the provenance, bring them up
        to date from what there is. After a whole run this finds nothing to change.
        """
        whole = RESULTS / "claims.csv"
        parts = [RESULTS / "claims" / f"{study}.csv" for study in self.studies]
        if not (parts := [path for path in parts if path.exists()]):
            whole.unlink(missing_ok=True)
        elif not whole.exists() or read_ledger(whole) != read_ledger(*parts):
            merge(parts, whole)
        write_provenance(RESULTS / "provenance.json", self._configuration.resolved)

    def provenance_job(self) -> Params:
        """Its settings are every section, which are known only once each rule file is read."""
        return own_job(
            "pipeline.project", "provenance", lambda: Today(config=self._configuration.resolved)
        )


def products(workflow: "Workflow", study: str | None = None) -> list[str]:
    paths = []
    for rule in workflow.rules:
        # A rule without outputs is a target, and may name files that wildcards make.
        for file in _plain(rule.output or rule.input):
            parts = Path(file).parts
            made_here = parts[:1] == RESULTS.parts and parts[1] in _PRODUCT_FOLDERS
            if made_here and study in (None, *parts[2:3]):
                paths.append(file)
    return list(dict.fromkeys(paths))


def _plain(files: "Namedlist") -> list[str]:
    """The lasting files that are named outright."""
    return [
        str(file)
        for file in files
        if not (callable(file) or file.is_callable() or file.contains_wildcard() or file.is_temp)
    ]


def _warn(text: str) -> None:
    print(f"Warning: {text}", file=sys.stderr)


def provenance(settings: Today, provenance: Path) -> None:
    write_provenance(provenance, settings.config)
