"""Putting a page's images and its font for mathematics inside it, so that it needs no network."""

import re
from base64 import b64encode
from pathlib import Path

from cohorta.render.report.words import ASSETS

_TYPES = {".jpg": "image/jpeg", ".svg": "image/svg+xml", ".woff2": "font/woff2"}
_FONT = "STIXTwoMath.woff2"


def self_contained(work: Path) -> bytes:
    page = (work / "html.out").read_text(encoding="utf-8")
    font = _address(ASSETS / "html" / _FONT) if "<math" in page else ""
    page = page.replace(f"url({_FONT})", f"url({font})", 1)
    image = r'(?<=<img src=")media/[\da-f]{16}\.\w+'
    return re.sub(image, lambda found: _address(work / found[0]), page).encode()


def _address(path: Path) -> str:
    kind = _TYPES.get(path.suffix, f"image/{path.suffix[1:]}")
    return f"data:{kind};base64,{b64encode(path.read_bytes()).decode()}"
