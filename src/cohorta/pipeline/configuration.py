"""The settings in `config/*.yaml`, checked against their schemas before any job starts."""

from collections.abc import Mapping
from functools import reduce
from pathlib import Path
from typing import Any

from cohorta.documents import Document, S, read_document
from cohorta.errors import suggest


class Configuration:
    def __init__(self, folder: Path, overrides: Mapping[str, Any]) -> None:
        """`overrides` come from Snakemake's `--config` and `--configfile`."""
        files = [read_document(path) for path in sorted(folder.glob("*.yaml"))]
        given = Document(dict(overrides), dict.fromkeys(_keys(overrides), "--config"))
        self.document = reduce(Document.merged, [*files, given])
        self.resolved: dict[str, Any] = {}

    def section(self, name: str, schema: type[S]) -> S:
        if name not in self.document.data:
            raise self.document.error([name], "this section is missing from config/. Add it.")
        settings = self.document.validate(schema, name)
        self.resolved[name] = settings.model_dump(mode="json")
        return settings

    def require_all_used(self) -> None:
        for name in self.document.data:
            if name not in self.resolved:
                raise self.document.error([name], f"unknown key. {suggest(name, self.resolved)}")


def _keys(data: Any) -> list[tuple[str, ...]]:
    if not isinstance(data, Mapping):
        return []
    return [(name, *rest) for name, value in data.items() for rest in _keys(value) or [()]]
