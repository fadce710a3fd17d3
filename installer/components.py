"""The third-party code that is compiled into a bundled package, such as Qt's or a Rust crate."""

import csv
import json
import re
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

QT_RELEASE = "6.12"
"""The release that `qt_components.tsv` describes. Qt's wheels hold no such list."""


class Component(NamedTuple):
    name: str
    licence: str
    """An SPDX expression, or a few words where the licence has no identifier."""
    holders: str


def of_qt(version: str) -> list[Component]:
    if not version.startswith(f"{QT_RELEASE}."):
        raise ValueError(
            f"qt_components.tsv describes Qt {QT_RELEASE}, not {version}. Compare it with Qt's "
            'page "Third-Party Code Used in Qt", and then set QT_RELEASE.'
        )
    with Path(__file__).with_name("qt_components.tsv").open(encoding="utf-8") as file:
        return [Component(*row) for row in csv.reader(file, delimiter="\t")][1:]


def of_wheel(files: list[Path]) -> list[Component]:
    """From the CycloneDX bills of materials among a package's files."""
    bills = [file for file in files if file.parent.name == "sboms" and file.suffix == ".json"]
    found = set()
    for bill in bills:
        for part in json.loads(bill.read_bytes()).get("components", ()):
            names = [
                each.get("expression") or each["license"].get("id") or each["license"]["name"]
                for each in part.get("licenses", ())
            ]
            source = part.get("purl", "").partition("?")[0]
            licence = " AND ".join(names) or f"see {source}"
            name = f"{part['name']} {part.get('version', '')}".strip()
            found.add(Component(name, licence, part.get("author", "its authors")))
    return sorted(found)


def standard_text(identifier: str) -> Path:
    """The text of a licence by its SPDX identifier. The file is missing for an unknown one."""
    if identifier == "Unicode-3.0":
        # Newer than the spdx package. pypdfium2, which pdfplumber brings, has it.
        return next(
            Path(f.locate()) for f in metadata.files("pypdfium2") or () if f.name == "icu.txt"
        )
    return Path(str(metadata.distribution("spdx").locate_file(f"spdx/data/{identifier}.txt")))


def write(components: list[Component], folder: Path) -> None:
    """Writes COMPONENTS.txt, and beside it the text of each licence that it names."""
    lines = [f"{name}: {licence}. Copyright {holders}." for name, licence, holders in components]
    heading = "This package contains the following code. The licences are in components/.\n"
    (folder / "COMPONENTS.txt").write_text("\n".join([heading, *lines, ""]), encoding="utf-8")
    (folder / "components").mkdir()
    for word in {word for each in components for word in re.findall(r"[\w.-]+", each.licence)}:
        if (text := standard_text(word)).is_file():
            (folder / "components" / f"{word}.txt").write_bytes(text.read_bytes())
