from importlib import metadata
from pathlib import Path

import pytest

from installer import components


def test_the_code_within_a_wheel_is_listed_with_its_licence():
    files = [Path(file.locate()) for file in metadata.files("python-calamine")]
    licences = {each.name.split()[0]: each.licence for each in components.of_wheel(files)}
    assert "MIT" in licences["calamine"] and "MIT" in licences["pyo3"]


def test_qts_list_is_not_used_for_another_release():
    assert "HarfBuzz" in [each.name for each in components.of_qt(f"{components.QT_RELEASE}.0")]
    with pytest.raises(ValueError, match="Third-Party Code"):
        components.of_qt("6.1.0")
