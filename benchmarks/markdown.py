"""Prints Markdown tables, a row as soon as it is known."""

Figure = float | None


def percent(share: Figure, decimals: int = 2) -> str | None:
    return None if share is None else f"{share:.{decimals}%}"


def table(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    print("|---" * len(columns) + "|", flush=True)


def row(*cells: str | Figure) -> None:
    texts = ("-" if c is None else c if isinstance(c, str) else f"{round(c, 2):g}" for c in cells)
    print(f"| {' | '.join(texts)} |", flush=True)
