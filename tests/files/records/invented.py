"""Writes invented move logs and stowage messages."""

import random
from datetime import datetime, timedelta

from tests.files.lists import text_file

START = datetime(2027, 1, 31, 22)
RATES = {"OP1": 22.0, "OP2": 29.5, "OP3": 36.0}


def moves(rates=RATES, lifts=1200, twins=0.0, seed=1):
    """Time, crane, operator and container. Each operator has a crane, and now and then stops."""
    draw, rows = random.Random(seed), []
    for crane, (name, rate) in enumerate(rates.items(), 1):
        moment = START
        boxes = [1 + (draw.random() < twins) for _ in range(lifts)]
        for lift, count in enumerate(boxes):
            moment += timedelta(hours=draw.gammavariate(9, 1 / 9) * sum(boxes) / lifts / rate)
            moment += timedelta(minutes=draw.uniform(12, 60) * (lift % 40 == 39))
            moment += timedelta(hours=16 * (lift % 200 == 199))
            for _ in range(count):
                box = f"INVU{len(rows):07}"
                rows.append([moment.replace(microsecond=0), f"QC{crane}", name, box])
    return sorted(rows, reverse=True)


def log_file(path, rows=None):
    return text_file(
        path, [["Time", "Crane", "Operator", "Container"], *(rows or moves(lifts=300))]
    )


def cell(position, loaded="XXAAA", bound="XXOUR", number="", kind="CN", size="45G1"):
    return [
        f"LOC+147+{position}::5",
        f"LOC+9+{loaded}:139:6",
        f"LOC+11+{bound}:139:6",
        f"EQD+{kind}+{number}+{size}+++5",
    ]


def cells(bay, count, **ports):
    return [s for n in range(count) for s in cell(f"{bay:03}{n % 20:02}{n // 20:02}", **ports)]


def message(
    body, kind="BAPLIE:D:95B:UN:SMDG22", leaving="XXAAA", next_port="XXOUR",
    ship="TDT+20+007E+++INV:172:20+++ZZ12:103:ZZZ:ALPHA",
):  # fmt: skip
    head = [f"UNH+1+{kind}", "BGM++1+9", ship, f"LOC+5+{leaving}", f"LOC+61+{next_port}"]
    segments = [*head, "DTM+132:2701110730:201", *body]
    whole = ["UNB+UNOA:2+A+B+270110:0600+1", *segments, f"UNT+{len(segments) + 1}+1", "UNZ+1+1"]
    return "'\n".join(whole) + "'\n"


def movins(body):
    return message(body, "MOVINS:D:95B:UN:SMDG21", leaving="XXOUR", next_port="XXBBB")


def edi_file(path, text):
    path.write_text(text, "utf-8")
    return path
