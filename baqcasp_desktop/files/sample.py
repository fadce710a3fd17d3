"""The sample terminal. All of it is invented."""

import resources
from baqcasp_desktop.files.project_file import load_project
from baqcasp_desktop.terminal.plans.project import Project
from baqcasp_desktop.terminal.tables.rows import Tables


def sample_project() -> Project:
    """Two congested days at a quay of 630 m, with a plan."""
    return load_project(resources.path("sample.baqcasp"))


def sample_tables() -> Tables:
    return sample_project().scenario.inputs.tables
