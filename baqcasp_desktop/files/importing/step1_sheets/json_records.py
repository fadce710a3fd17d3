"""JSON as sheets: a DCSA Operational Vessel Schedule, or else each of its lists of records."""

import json
import re
from collections.abc import Iterator
from typing import Any

from baqcasp_desktop.files.importing.step1_sheets.sheet import (
    MAX_AREA,
    Refused,
    Sheet,
    sparse,
    too_large,
)
from baqcasp_desktop.translation import tr

Record = dict[str, Any]
_WORD_BREAK = re.compile("(?<=[a-z])(?=[A-Z])")
_TIMES = {"ARRI": ("ETA", "ATA"), "DEPA": ("ETD", "ATD")}
_NO_CALL = ("OMIT", "BLNK")
"""The status codes of an omitted port and of a cancelled sailing."""


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\[\s*[{\]]|\{\s*["}])', text))


def read_json(text: str) -> list[Sheet]:
    try:
        content = json.loads(text)
        calls = list(_dcsa_calls(content, {}))
        lists = {"": calls} if calls else dict(_record_lists(content, ""))
    except (ValueError, RecursionError, AttributeError, TypeError) as error:
        text = tr("This JSON is damaged or cut off (line {line}). Export it again.")
        raise Refused(text.format(line=getattr(error, "lineno", 1))) from None
    if not lists:
        raise Refused(tr("This JSON holds no list of records. Check that it is the right file."))
    return [_sheet(_cell(name) * (len(lists) > 1), records) for name, records in lists.items()]


def _sheet(name: str, records: list[Record]) -> Sheet:
    headers = [*{key: 0 for each in records for key, value in each.items() if value is not None}]
    if len(headers) * len(records) > MAX_AREA:
        raise too_large()
    cells = ([_cell(record.get(header)) for header in headers] for record in records)
    return Sheet(name, sparse([list(map(_cell, headers)), *cells]))


def _cell(value: Any) -> Any:
    if isinstance(value, int | float) and abs(value) < 1e15:
        return value
    return "" if value is None else str(value).encode(errors="replace").decode()


def _record_lists(node: Any, name: str) -> Iterator[tuple[str, list[Record]]]:
    if isinstance(node, list) and (records := [each for each in node if isinstance(each, dict)]):
        yield name.strip(), [dict(_fields(record)) for record in records]
    for key, value in node.items() if isinstance(node, dict) else ():
        yield from _record_lists(value, f"{name} {_WORD_BREAK.sub(' ', key)}")


def _fields(record: Record, within: str = "") -> Iterator[tuple[str, Any]]:
    """`{"vessel": {"callSign": 1}}` gives the header `vessel call Sign`."""
    for key, value in record.items():
        header = within + _WORD_BREAK.sub(" ", key)
        match value:
            case [dict(only)]:
                value = only
        if isinstance(value, dict):
            yield from _fields(value, f"{header} ")
        else:
            yield header, "; ".join(map(str, value)) if isinstance(value, list) else value


def _dcsa_calls(node: Any, service: Record) -> Iterator[Record]:
    """The calls at all ports. A later step keeps those at ours."""
    if isinstance(node, dict) and "transportCalls" in node:
        ship = node | (node.get("vessel") or {})
        for call in node["transportCalls"] or ():
            place = call | (call.get("location") or {})
            codes = [call.get("statusCode"), *(call.get("statusCodes") or ())]
            voyage = call.get("carrierImportVoyageNumber") or call.get("carrierExportVoyageNumber")
            yield {
                "Vessel": ship.get("vesselName") or ship.get("name"),
                "IMO": ship.get("vesselIMONumber"),
                "Voyage": voyage,
                "Service": service.get("carrierServiceCode") or service.get("carrierServiceName"),
                "Line": ship.get("operatorCarrierCode") or ship.get("vesselOperatorSMDGLinerCode"),
                "Port code": place.get("UNLocationCode"),
                "Terminal": place.get("facilitySMDGCode"),
                "Status": "Cancelled" if any(code in _NO_CALL for code in codes) else None,
                **dict(_dcsa_times(call.get("timestamps") or ())),
            }
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _dcsa_calls(child, node if isinstance(node, dict) else service)


def _dcsa_times(timestamps: Any) -> Iterator[tuple[str, Any]]:
    """An estimated time comes after the planned one, and so takes its place."""
    for classifier in ("PLN", "EST", "ACT"):
        for stamp in (each for each in timestamps if each.get("eventClassifierCode") == classifier):
            if headers := _TIMES.get(stamp.get("eventTypeCode")):
                yield headers[classifier == "ACT"], stamp.get("eventDateTime")
