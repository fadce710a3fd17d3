"""Makes or updates a translator's file: `python -m scripts.translations baqcasp_de.ts`.

Qt's lupdate alone would miss the tables' declared texts, and any `tr` within an f-string.
"""

import ast
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import PySide6

from baqcasp_desktop.terminal.tables.columns import TABLES

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("baqcasp_desktop", "solver")


def calls(node: ast.AST, owner: str = "") -> Iterator[tuple[str, ast.expr]]:
    """The context and the argument of each call of `tr`, `self.tr` or `translatable`."""
    owner = node.name if isinstance(node, ast.ClassDef) else owner
    match node:
        case ast.Call(ast.Name("tr" | "translatable") | ast.Attribute(attr="translate"), [text]):
            yield "", text
        case ast.Call(ast.Attribute(attr="tr"), [text, *_]):
            yield owner, text
    for child in ast.iter_child_nodes(node):
        yield from calls(child, owner)


def all_calls() -> Iterator[tuple[str, ast.expr]]:
    for package in PACKAGES:
        for path in sorted((ROOT / package).rglob("*.py")):
            yield from calls(ast.parse(path.read_bytes()))


def texts() -> dict[str, list[str]]:
    """By context."""
    found = {"": [table.sheet for table in TABLES.values()]}
    for table in TABLES.values():
        found[""] += [text for column in table.columns for text in (column.header, column.help)]
    for context, argument in all_calls():
        if isinstance(argument, ast.Constant):
            found.setdefault(context, []).append(str(argument.value))
    return {context: list(dict.fromkeys(each)) for context, each in found.items()}


def qt_tool(name: str, *arguments: object) -> None:
    tool = Path(PySide6.__file__).parent / name
    subprocess.run([tool, *map(str, arguments)], check=True)


def update(target: Path) -> None:
    """Translations that the file already has are kept."""
    target.parent.mkdir(parents=True, exist_ok=True)
    root = ElementTree.Element("TS", version="2.1")
    for name, sources in texts().items():
        context = ElementTree.SubElement(root, "context")
        ElementTree.SubElement(context, "name").text = name
        for source in sources:
            message = ElementTree.SubElement(context, "message")
            ElementTree.SubElement(message, "source").text = source
    with tempfile.TemporaryDirectory() as folder:
        ElementTree.ElementTree(root).write(found := Path(folder, "found.ts"), encoding="utf-8")
        qt_tool("lupdate", found, "-locations", "none", "-ts", target)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    update(Path(sys.argv[1]))
