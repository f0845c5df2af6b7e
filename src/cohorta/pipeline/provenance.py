"""`results/provenance.json`: the job, settings and files that made each output, and its hash."""

import hashlib
import json
import platform
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from contextlib import chdir, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from cohorta.files import read_json, write_json, write_text

RESULTS = Path("results")
_RECORDS = RESULTS / ".jobs"
_NOT_OUTPUTS = ("logs", "regression", "README.md", "provenance.json")


@dataclass(frozen=True)
class JobRecord:
    """What a job ran with. `settings` and `sources` include those of the jobs that fed it."""

    function: str
    commit: str | None
    settings: dict[str, object]
    sources: dict[str, str]
    outputs: dict[str, str]


def record_job(
    function: str, sections: Mapping[str, object], inputs: Sequence[str], outputs: Sequence[str]
) -> None:
    """Written as the job ends: by the end of the run, the settings may have changed."""
    read, settings = _hashes(inputs), dict(sections)
    sources = {name: digest for name, digest in read.items() if not _is_result(name)}
    for earlier in _records():
        if earlier.outputs.items() & read.items():
            settings, sources = earlier.settings | settings, earlier.sources | sources
    record = JobRecord(function, _git("rev-parse", "HEAD"), settings, sources, _hashes(outputs))
    name = hashlib.sha256(min(outputs, default="").encode()).hexdigest()[:16]
    write_json(_RECORDS / f"{name}.json", asdict(record))


def write_provenance(provenance: Path, config: Mapping[str, object]) -> None:
    """Describe what is in `results/` now. `config` holds the settings as they stand today."""
    from cohorta.versions import versions  # not at the top: every job imports this module

    paths = [path.relative_to(RESULTS) for path in sorted(RESULTS.rglob("*"))]
    present = _hashes(
        (RESULTS / path).as_posix()
        for path in paths
        if path.parts[0] not in _NOT_OUTPUTS and not any(part[0] == "." for part in path.parts)
    )
    jobs, stale = [], []
    used: dict[str, object] = {}
    unclaimed = dict(present)
    records = _records()
    sources = _hashes({name for record in records for name in record.sources})
    for record in reversed(records):
        outputs = [name for name, digest in record.outputs.items() if unclaimed.get(name) == digest]
        if not outputs:
            continue
        unclaimed = {name: digest for name, digest in unclaimed.items() if name not in outputs}
        jobs.append(asdict(record) | {"outputs": list(map(_short, outputs))})
        used |= record.settings
        changed = any(value_at(config, name) != value for name, value in record.settings.items())
        if changed or not record.sources.items() <= sources.items():
            stale += outputs
    changes = _git("status", "--porcelain")
    described = {
        "commit": _git("rev-parse", "HEAD"),
        "uncommitted_changes": None if changes is None else bool(changes),
        "platform": platform.platform(),
        "versions": versions(),
        "config": _nested(used),
        "out_of_date": sorted(map(_short, stale)),
        "unrecorded": sorted(map(_short, unclaimed)),
        "jobs": sorted(jobs, key=lambda job: job["outputs"]),
        "sha256": {_short(name): digest for name, digest in present.items()},
    }
    text = json.dumps(described, indent=1, ensure_ascii=False) + "\n"
    if not provenance.exists() or provenance.read_bytes() != text.encode():
        write_text(provenance, text)


def changed_sources(folder: Path) -> list[str]:
    """The project's files that were edited after they made one of its present results."""
    with chdir(folder):
        records = [r for r in _records() if _hashes(r.outputs).items() & r.outputs.items()]
        sources = {(n, digest) for r in records for n, digest in r.sources.items()}
        now = _hashes({name for name, _ in sources if not Path(name).is_absolute()})
    return sorted({name for name, digest in sources if now.get(name, digest) != digest})


def _records() -> list[JobRecord]:
    """Oldest first. Outputs whose record is damaged are listed as unrecorded."""
    records = []
    for path in sorted(_RECORDS.glob("[!.]*.json"), key=lambda path: path.stat().st_mtime_ns):
        with suppress(ValueError, TypeError):
            records.append(JobRecord(**read_json(path)))
    return records


def _hashes(names: Iterable[str]) -> dict[str, str]:
    """Of each file, and of each file in a folder."""
    paths = map(Path, names)
    files = [file for at in paths for file in (at.glob("**/[!.]*") if at.is_dir() else [at])]
    hashes = {}
    for file in filter(Path.is_file, files):
        with file.open("rb") as stream:
            hashes[file.as_posix()] = hashlib.file_digest(stream, "sha256").hexdigest()
    return hashes


def _is_result(name: str) -> bool:
    return Path(name).is_relative_to(RESULTS)


def _short(name: str) -> str:
    return Path(name).relative_to(RESULTS).as_posix()


def value_at(config: object, name: str) -> object:
    """The setting under a dotted name, or None."""
    for key in name.split("."):
        config = config.get(key) if isinstance(config, Mapping) else None
    return config


def _nested(settings: Mapping[str, object]) -> dict[str, object]:
    """{"ebt.age": ...} as {"ebt": {"age": ...}}; a whole section is used only for what is left."""
    inner: dict[str, dict[str, object]] = {}
    for name, value in settings.items():
        section, dot, rest = name.partition(".")
        if dot:
            inner.setdefault(section, {})[rest] = value
    whole = {name: value for name, value in settings.items() if "." not in name}
    for section, parts in inner.items():
        base = whole.get(section)
        whole[section] = _nested((base if isinstance(base, dict) else {}) | parts)
    return dict(sorted(whole.items()))


def _git(*arguments: str) -> str | None:
    if not Path(".git").exists():
        return None
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return done.stdout.strip()
