from pathlib import Path

from cohorta.pipeline.configuration import Configuration
from cohorta.pipeline.wiring import RUN, bases, call, code, hold_lock, models, refusing

ROOT = Path(workflow.basedir)
ENVIRONMENT = str(ROOT / "environment.yml")
STUDIES = sorted({path.name.split(".")[0] for path in Path("config/claims").glob("*.yaml")})
PRODUCTS = {}

# The studies come first: the report and the ledger are built from what they publish.
LAST = ["report.smk", "ledger.smk"]
FOUND = sorted(path.name for path in (ROOT / "workflow/rules").glob("*.smk"))
RULE_FILES = [name for name in FOUND if name not in ["common.smk", *LAST]] + LAST

CONFIGURATION = refusing(Configuration)(Path("config"), config)
section = refusing(CONFIGURATION.section)
models = refusing(models)
bases = refusing(bases)


def tables(study, *names):
    return expand(f"results/tables/{study}/{{n}}.{{e}}", n=names, e=["csv", "tex", "json"])


def figures(study, *names):
    paths = expand(f"results/figures/{study}/{{n}}.{{e}}", n=names, e=["pdf", "png", "csv"])
    return [captioned(path, study) if path.endswith(".png") else path for path in paths]


def captioned(figure, study):
    return report(figure, caption=str(Path(caption_of(figure)).absolute()), category=study)


def caption_of(figure):
    return f"results/report/captions/{Path(figure).parent.name}/{Path(figure).stem}.rst"


def rule_graph():
    """What each rule defined so far needs, with the ledger and the report that follow them."""
    makers = {str(path): each.name for each in workflow.rules for path in each.output}
    makers |= {f"results/claims/{study}.csv": "judge" for study in STUDIES}
    needs = {
        each.name: sorted({makers[path] for path in each.input if path in makers})
        for each in workflow.rules
        if each.name in makers.values() and each.name != "workflow_graph"
    }
    needs["judge"] = sorted({name for path, name in makers.items() if "evidence.json" in path})
    return needs | {"report": sorted({makers[path] for path in FINISHED})}


def publish(target, *producers):
    """Make the outputs of these rules part of `snakemake <target>`."""
    PRODUCTS.setdefault(target, []).extend(path for each in producers for path in each.output)


def claims_files(wildcards):
    return sorted(map(str, Path("config/claims").glob(f"{wildcards.study}.*yaml")))


def printed_tables(wildcards):
    return sorted(map(str, Path("config/claims").glob(f"{wildcards.study}.*csv")))


def evidence_files(wildcards):
    return [f"results/claims/{Path(p).stem}.evidence.json" for p in claims_files(wildcards)]


def gather():
    """Keep the whole ledger and the provenance true after any run, one study's or a failed one too."""
    from cohorta.provenance import write_provenance
    from cohorta.pipeline.verdicts import refresh

    refresh(Path("results"), STUDIES)
    write_provenance(Path("results"), CONFIGURATION.resolved)
