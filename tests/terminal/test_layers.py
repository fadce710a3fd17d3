"""What the import rules cannot see: an attribute that leads into the solver."""

import ast
from pathlib import Path

import baqcasp_desktop


def test_the_window_and_the_files_never_read_the_solvers_problem():
    root = Path(baqcasp_desktop.__file__).parent
    readers = {
        str(path.relative_to(root))
        for layer in ("ui", "files")
        for path in (root / layer).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Attribute) and node.attr == "problem"
    }
    assert readers == set()
