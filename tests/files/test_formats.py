import json
import struct
import zipfile
from contextlib import suppress
from datetime import datetime
from html import escape

import pytest
from hypothesis import given
from hypothesis import strategies as st

from baqcasp_desktop.files.errors import MEGABYTE, FileError
from baqcasp_desktop.files.importing import read_tables
from baqcasp_desktop.files.importing.step1_sheets import sheet, workbooks
from tests.files.lists import CALLS, HEADER, ROWS, calls, read, text_file, workbook

TABLE = [HEADER, *ROWS]
EPOCH = datetime(1899, 12, 30)
SERIALS = [
    [(c - EPOCH).total_seconds() / 86_400 if isinstance(c, datetime) else c for c in row]
    for row in TABLE
]


def zipped(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def xlsx(path, more_rows=b""):
    with zipfile.ZipFile(workbook(path, Sheet1=TABLE)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = "xl/worksheets/sheet1.xml"
    parts[name] = parts[name].replace(b"</sheetData>", more_rows + b"</sheetData>")
    return zipped(path, parts)


def cells(row_form, cell):
    return "".join(row_form.format("".join(map(cell, row))) for row in SERIALS)


def ods(path, more_rows=""):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'  # noqa: E501
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    rows = cells("<table:table-row>{}</table:table-row>", cell) + more_rows
    return zipped(path, {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="A">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>",
    })  # fmt: skip


def xlsb(path, last_row=2):
    def record(kind, body=b""):
        head = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
        return bytes([*head, len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(0x81) + record(0x94, struct.pack("<4I", 0, last_row, 0, 3)) + record(0x91)
    for index, row in zip((0, 1, last_row), SERIALS, strict=True):
        sheet += record(0, struct.pack("<I", index) + bytes(13))
        for at, cell in enumerate(row):
            kind, body = (6, wide(cell)) if isinstance(cell, str) else (5, struct.pack("<d", cell))
            sheet += record(kind, struct.pack("<II", at, 0) + body)
    listed = record(0x9C, struct.pack("<II", 0, 1) + wide("rId1") + wide("A"))
    return zipped(path, {
        "xl/workbook.bin": record(0x83) + listed + record(0x90) + record(0x9D) + record(0x84),
        "xl/_rels/workbook.bin.rels": '<Relationships><Relationship Id="rId1" '
        'Target="worksheets/sheet1.bin"/></Relationships>',
        "xl/worksheets/sheet1.bin": sheet + record(0x92) + record(0x82),
    })  # fmt: skip


def xls(path):
    """BIFF8 records, in a compound file of one stream."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def entry(name, kind, child, start, size):
        label = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiQ", label, len(label), kind, 1, -1, -1, child, start, size)

    opening = record(0x809, struct.pack("<HH12x", 0x600, 5))
    book = opening + record(0x85, struct.pack("<IHBB", len(opening) + 17, 0, 1, 0) + b"A")
    book += record(10) + record(0x809, struct.pack("<HH12x", 0x600, 16))
    for index, row in enumerate(SERIALS):
        for at, cell in enumerate(row):
            place = struct.pack("<3H", index, at, 0)
            if isinstance(cell, str):
                text = struct.pack("<HB", len(cell), 1) + cell.encode("utf-16-le")
                book += record(0x204, place + text)
            else:
                book += record(0x203, place + struct.pack("<d", cell))
    head = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x9i109i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0, *[-1] * 108
    )
    chain = struct.pack("<128i", -3, -2, *range(3, 10), -2, *[-1] * 118)
    names = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    path.write_bytes(
        head + chain + names.ljust(512, b"\0") + (book + record(10)).ljust(4096, b"\0")
    )
    return path


def xlsm(path):
    with zipfile.ZipFile(xlsx(path)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(
        b"openxmlformats-officedocument.spreadsheetml.sheet.main",
        b"ms-excel.sheet.macroEnabled.main",
    )
    return zipped(path, {**parts, "xl/vbaProject.bin": workbooks.COMPOUND})


def html(path):
    rows = cells("<tr>{}</tr>", lambda c: f"<td><b>{escape(str(c))}</b>&nbsp;</td>")
    page = f"<html><style>td {{}}</style><h1>Line-up</h1><table>{rows}</table></html>"
    path.write_bytes(page.encode("cp1252"))
    return path


def excel_xml(path):
    rows = cells("<Row>{}</Row>", lambda c: f'<Cell><Data ss:Type="String">{c}</Data></Cell>')
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    path.write_text(
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Worksheet ss:Name="A"><Table>{rows}</Table></Worksheet></Workbook>',
        encoding="utf-8",
    )
    return path


WRITERS = [xlsx, xlsm, xls, xlsb, ods, html, excel_xml]


@pytest.mark.parametrize("write", WRITERS)
def test_the_format_is_told_by_content(tmp_path, write):
    assert calls(read(write(tmp_path / "list.csv"))) == CALLS


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_delimited_text(tmp_path, delimiter, encoding):
    rows = [
        ["Line-up, week 2"],
        HEADER,
        *([*r[:2], str(r[2]).replace(".", ","), r[3]] for r in ROWS),
    ]
    assert calls(read(text_file(tmp_path / "list.xls", rows, delimiter, encoding))) == CALLS


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Côte d'Azur", "cp1252"),
        ("PEÑA BLANCA", "cp1252"),
        ("München Express", "cp1252"),
        ("Yılmaz Ağa", "cp1254"),
        ("Капитан Петров", "cp1251"),
        ("현대 부산", "cp949"),
        ("长荣", "utf-8"),
    ],
)
def test_the_code_page_is_detected_and_can_be_overruled(tmp_path, name, encoding):
    """In a list of a single row, one accent is too little to go by."""
    rows = [[each, *ROWS[0][1:]] for each in (name, *(f"Pwani {n}" for n in range(6)))]
    path = text_file(tmp_path / "list.csv", [HEADER, *rows], encoding=encoding)
    assert calls(read(path))[0][0] == name
    assert calls(read(path, encoding="cp437"))[0][0] == name.encode(encoding).decode("cp437")


def test_a_table_that_only_lays_out_the_page_is_looked_through(tmp_path):
    inner = html(tmp_path / "list.html").read_text("cp1252").removeprefix("<html>")
    page = f"<html><table><tr><td>Menu</td><td>{inner[:-7]}</td></tr></table>"
    (tmp_path / "list.html").write_text(page, "utf-8")
    assert calls(read(tmp_path / "list.html")) == CALLS


def pdf(path, *pages, ruled=True):
    """Each page is a title, a table and a footer."""
    objects = ["<</Type/Catalog/Pages 2 0 R>>", "", "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>"]  # noqa: E501  # fmt: skip
    for number, rows in enumerate(pages, 1):
        texts = [(50, 780, "Line-up"), (50, 30, f"Page {number} of {len(pages)}")]
        drawn = ""
        for line, row in enumerate(rows):
            for at, cell in enumerate(row):
                x, y = 50 + 120 * at, 740 - 20 * line
                drawn += f"{x} {y} 120 20 re S " * ruled
                texts.append((x + 3, y + 6, cell))
        drawn += " ".join(f"BT /F 9 Tf {x} {y} Td ({text}) Tj ET" for x, y, text in texts)
        objects.append(f"<</Length {len(drawn)}>>stream\n{drawn}\nendstream")
        objects.append(
            f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents {len(objects)} 0 R"
            "/Resources<</Font<</F 3 0 R>>>>>>"
        )
    kids = " ".join(f"{5 + 2 * n} 0 R" for n in range(len(pages)))
    objects[1] = f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>"
    body = "".join(f"{n} 0 obj\n{each}\nendobj\n" for n, each in enumerate(objects, 1))
    path.write_bytes(f"%PDF-1.4\n{body}trailer\n<</Root 1 0 R>>\n%%EOF".encode("cp1252"))
    return path


@pytest.mark.parametrize("second_page", [TABLE[2:], [HEADER, *TABLE[2:]]])
def test_a_pdf_table_runs_on_over_its_pages(tmp_path, second_page):
    assert calls(read(pdf(tmp_path / "list.pdf", TABLE[:2], second_page))) == CALLS


def json_list(path):
    keys = ("vesselName", "eta", "loa", "moves")
    records = [dict(zip(keys, row, strict=True)) for row in ROWS]
    path.write_text(json.dumps({"count": 2, "data": {"rows": records}}, default=str), "utf-8")
    return path


def test_a_json_list_of_records(tmp_path):
    assert calls(read(json_list(tmp_path / "list.txt"))) == CALLS


def test_a_dcsa_schedule_gives_the_latest_times_of_our_calls(tmp_path):
    def call(port, voyage, **more):
        stamps = [
            {"eventTypeCode": "ARRI", "eventClassifierCode": kind, "eventDateTime": moment}
            for kind, moment in (
                ("EST", "2027-01-11T09:00+01:00"),
                ("PLN", "2027-01-11T07:00+01:00"),
            )
        ]
        place = {"UNLocationCode": port}
        return {"carrierImportVoyageNumber": voyage, "location": place, "timestamps": stamps} | more

    own = [call("XXOUR", "1E"), call("XXBBB", "2E"), call("XXOUR", "3E", statusCode="OMIT")]
    ships = [{"vessel": {"name": "Alpha"}, "transportCalls": own}]
    path = tmp_path / "schedule.json"
    path.write_text(json.dumps([{"carrierServiceCode": "AL1", "vesselSchedules": ships}]))
    (row,) = read(path, port="XXOUR").tables["vessels"]
    assert (row["voyage"], row["service"], row["eta"]) == ("1E", "AL1", datetime(2027, 1, 11, 9))


def test_the_results_in_an_exported_plan_do_not_count_against_the_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(sheet, "MAX_ROWS", 10)
    results = {"Berth plan": [HEADER, *ROWS * 10], "Berth grid": [["A"]] * 20}
    settings = [["Setting", "Value"], ["Quay length (m)", 900]]
    path = workbook(tmp_path / "plan.xlsx", **results, Terminal=settings, Vessels=TABLE)
    assert calls(read(path)) == CALLS


def test_a_sheet_formatted_far_down_is_ordinary(tmp_path):
    rows = b"".join(
        b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(1_000_000, 1_048_577)
    )
    assert calls(read(xlsx(tmp_path / "list.xlsx", rows))) == CALLS


def test_a_value_after_many_formatted_rows_keeps_its_place(tmp_path):
    rows = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(4, 90_000))
    last = b'<row r="90000"><c r="A90000" t="inlineStr"><is><t>Signed</t></is></c></row>'
    assert [note.cell for note in read(xlsx(tmp_path / "l.xlsx", rows + last)).notes] == [
        "row 90000"
    ]


STRAY = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
REPEATS = (
    '<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
    'table:number-columns-repeated="1000" office:value-type="float" office:value="1"/>'
    "</table:table-row>"
)
LOCKED = workbooks.COMPOUND + bytes(600) + "EncryptedPackage".encode("utf-16-le")
MANY = [HEADER, *([f"V{n}", *ROWS[0][1:]] for n in range(1001))]


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path: None, "no such file"),
        (lambda path: path.mkdir(), "folder"),
        (lambda path: path.write_bytes(b""), "empty"),
        (lambda path: path.write_bytes(xlsx(path).read_bytes()[:2000]), "cut off"),
        (lambda path: path.write_bytes(html(path).read_bytes()[:-40]), "cut off"),
        (lambda path: path.write_bytes(b'Vessel,ETA\n"Dau,1\nPwani,2\n'), "quotation"),
        (
            lambda path: path.write_bytes(b"Vessel,ETA,LOA,Moves\nA,2027-01-11,183,5,635"),
            "more cells",
        ),
        (lambda path: path.write_bytes(LOCKED), "password"),
        (lambda path: path.write_bytes(b"%PDF-1.7"), "damaged"),
        (lambda path: pdf(path, TABLE, ruled=False), "Page 1 has no table"),
        (lambda path: pdf(path, [["W" * 30] * 4] * 20), "runs across the ruled lines"),
        (lambda path: path.write_bytes(b'[{"Vessel": "A"'), "cut off"),
        (lambda path: zipped(path, {"word/document.xml": "<a/>"}), "not a spreadsheet"),
        (lambda path: path.write_bytes(b"x" * (20 * MEGABYTE + 1)), "20 MB"),
        (lambda path: zipped(path, {"xl/sharedStrings.xml": bytes(61 * MEGABYTE)}), "unpacks"),
        (lambda path: xlsx(path, STRAY), "stray cell"),
        (lambda path: xlsb(path, 5_000_000), "stray cell"),
        (lambda path: ods(path, REPEATS), "too much"),
        (lambda path: text_file(path, [HEADER]), "no rows"),
        (lambda path: text_file(path, [["Dear all"], ["Regards"]]), "No table"),
        (lambda path: text_file(path, MANY), "limit is 1,000"),
    ],
)
def test_unusable_files_are_refused_by_name_and_cause(tmp_path, write, cause):
    write(path := tmp_path / "list.xlsx")
    with pytest.raises(FileError, match=rf"list\.xlsx.*{cause}"):
        read_tables([path])


@given(st.sampled_from([xlsx, ods, html, excel_xml, json_list]), st.data())
def test_damaged_files_are_read_or_refused(tmp_path, write, data):
    path = write(tmp_path / "list.xls")
    content = bytearray(path.read_bytes())
    for share, byte in data.draw(st.lists(st.tuples(st.floats(0, 0.999), st.integers(0, 255)))):
        content[int(share * len(content))] = byte
    path.write_bytes(content)
    with suppress(FileError):
        assert len(read_tables([path]).vessels) <= len(ROWS)
