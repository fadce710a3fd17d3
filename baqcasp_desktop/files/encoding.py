"""The project's values to and from JSON. msgspec checks them against their declared types."""

import json
import re
from datetime import datetime, time
from typing import Any

import msgspec
import numpy as np

from baqcasp_desktop.terminal.tables.rows import Row

_MOMENT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?", re.ASCII)
_NAMES = frozenset(("name", "vessel", "voyage", "crane", "operator", "line", "service", "text"))
"""Keys whose values people type, and which stay text even if they look like a moment."""
_LARGEST = 1e18


class Damaged(Exception):
    """Its text is the path to the value that is wrong, such as `options.seed`."""


def encode(value: Any) -> Any:
    """As lists, dicts, texts and numbers. A moment has seconds only if they are not 0."""
    plain = msgspec.to_builtins(value, builtin_types=(datetime, time), enc_hook=_builtin)
    return json.loads(json.dumps(plain, default=_builtin))


def _builtin(value: Any) -> Any:
    if isinstance(value, datetime | time):
        return value.isoformat(timespec="auto" if value.second or value.microsecond else "minutes")
    if isinstance(value, Row):
        return dict(value)
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def decode(kind: Any, value: Any, where: str) -> Any:
    """`value` as a `kind`. Unknown keys are passed over, and missing ones take their defaults."""
    try:
        return msgspec.convert(
            value if kind is str else _parsed(value), kind, builtin_types=(datetime,)
        )
    except ValueError as error:
        raise Damaged(where + "".join(re.findall(r"`\$(.*)`$", str(error)))) from None


def _parsed(value: Any) -> Any:
    """With moments read, since msgspec demands seconds and would let a time zone pass."""
    if isinstance(value, dict):
        return {key: item if key in _NAMES else _parsed(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_parsed, value))
    if isinstance(value, int | float) and not abs(value) < _LARGEST:
        raise ValueError("The number is too large")
    return datetime.fromisoformat(value) if _MOMENT.fullmatch(str(value)) else value


def dumps(content: Any, ascii_only: bool = False) -> bytes:
    """Indented, but with each row on one line, so that files are short and compare well."""
    text = _laid_out(content, "\n") + "\n"
    if ascii_only:
        text = re.sub(r"[^\0-~]+", lambda found: json.dumps(found[0])[1:-1], text)
    return text.encode("utf-8", "backslashreplace")


def _laid_out(value: Any, line: str) -> str:
    inner = line + "  "
    if isinstance(value, dict) and (line == "\n" or _holds_rows(value)):
        items = (
            f"{inner}{json.dumps(key, ensure_ascii=False)}: {_laid_out(item, inner)}"
            for key, item in value.items()
        )
        return "{" + ",".join(items) + line + "}"
    if _holds_rows(value):
        return "[" + ",".join(inner + _laid_out(item, inner) for item in value) + line + "]"
    return json.dumps(value, ensure_ascii=False)


def _holds_rows(value: Any) -> bool:
    if isinstance(value, list):
        return any(isinstance(item, dict) for item in value)
    return isinstance(value, dict) and any(map(_holds_rows, value.values()))
