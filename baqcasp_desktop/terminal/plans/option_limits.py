"""The least and the most that each option may be: in the command, the window and a project file."""

from dataclasses import replace
from typing import Any, TypeVar

LIMITS: dict[str, tuple[float, float]] = {
    "seconds": (0.001, 86_400),
    "iterations": (1, 1_000_000),
    "seed": (0, 2**32 - 1),
    "threads": (1, 256),
    "move_threshold": (0, 1000),
    "risk_runs": (1, 10_000),
    "delay_hours": (0, 240),
    "particles": (2, 1000),
    "inertia": (0, 1.5),
    "own_pull": (0, 5),
    "swarm_pull": (0, 5),
}

Settings = TypeVar("Settings", bound=Any)


def within_limits(settings: Settings) -> Settings:
    """`Options` or `SwarmSettings`, with each value that is past a limit set to that limit."""
    clamped = {
        key: min(max(value, least), most)
        for key, (least, most) in LIMITS.items()
        if (value := getattr(settings, key, None)) is not None
    }
    return replace(settings, **clamped)
