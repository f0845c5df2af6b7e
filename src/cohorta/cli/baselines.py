"""`cohorta baselines`: store a project's results, and check later ones against them."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from cohorta.cli.console import note, print_json
from cohorta.cli.options import AsJson

Folder = Annotated[
    Path,
    typer.Argument(
        metavar="[DIR]", show_default=False, help="The project's folder. Default: this one."
    ),
]
Studies = Annotated[
    list[str] | None, typer.Option(metavar="NAME", help="Only this study. May be repeated.")
]

baselines = typer.Typer(
    name="baselines",
    help="Guard a project's tables, figures and verdicts.",
    no_args_is_help=True,
    rich_markup_mode=None,
)


@baselines.command()
def accept(
    folder: Folder = Path(),
    study: Studies = None,
    drop_missing: Annotated[
        bool, typer.Option("--drop-missing", help="Delete the baselines of what was not built.")
    ] = False,
    allow_failed: Annotated[
        bool, typer.Option("--allow-failed", help="Store verdicts that have newly failed.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Store what is new or has changed in DIR/results as DIR/baselines.

    \b
    Example:
      cohorta baselines accept my-paper
    """
    from cohorta.baselines import accept
    from cohorta.baselines.changes import listed

    done = accept(
        folder / "results",
        folder / "baselines",
        study or (),
        drop_missing=drop_missing,
        allow_failed=allow_failed,
    )
    _warn_if_stale(folder)
    for limit in done.unguarded:
        note(f"Note: {limit}.")
    if done.kept:
        note(
            f"Warning: kept the baselines of what was not built: {listed(done.kept)}. `check` will "
            "fail until you build them, or delete their baselines with --drop-missing."
        )
    if as_json:
        print_json(asdict(done))
        return
    for name, reason in done.stored.items():
        print(f"Stored {name}: {reason}")
    for name in done.dropped:
        print(f"Dropped {name}")
    print(f"{len(done.stored)} stored and {done.unchanged} unchanged in {folder / 'baselines'}.")


@baselines.command()
def check(folder: Folder = Path(), study: Studies = None, as_json: AsJson = False) -> None:
    """Compare DIR/results with DIR/baselines, and exit with 1 if they differ.

    The old, the new and the difference are left in DIR/results/regression.

    \b
    Example:
      cohorta baselines check my-paper
    """
    from cohorta.baselines import check

    found = check(folder / "results", folder / "baselines", study or ())
    stale = _warn_if_stale(folder)
    if as_json:
        differences = [asdict(d) | {"files": [*map(str, d.files)]} for d in found.differences]
        print_json(
            {"passed": not differences, **asdict(found)}
            | {"differences": differences, "changed_sources": stale}
        )
    elif found.differences:
        for difference in found.differences:
            print(f"{difference.output} ({difference.status}): {difference.detail}")
        print(
            f"\nOld, new and difference are in {folder / 'results/regression'}. If the change is "
            "meant, run `cohorta baselines accept`."
        )
    else:
        print(f"All match their baselines (files: {found.outputs}, verdicts: {found.verdicts}).")
    if found.differences:
        raise typer.Exit(1)


def _warn_if_stale(folder: Path) -> list[str]:
    from cohorta.baselines.changes import listed
    from cohorta.pipeline.provenance import changed_sources

    if changed := changed_sources(folder):
        note(f"Warning: the results are older than {listed(changed)}. Run snakemake first.")
    return changed
