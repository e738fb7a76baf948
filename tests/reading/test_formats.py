"""Sources, encodings, workbooks, SPSS and Stata files, and the limits."""

import datetime
import io
import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import xlsxwriter

from measures.reading import MAX_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES, read, read_table
from tests.reading.expect import (
    CLEAN,
    COUNTS,
    LEVELS,
    answers,
    crosstab,
    lines,
    noted,
    pairs,
    reads_as,
    refused,
)

GRID = [["", *LEVELS], *([label, *row] for label, row in zip(LEVELS, COUNTS, strict=True))]


def workbook(far=None, **sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "default_date_format": "d-mmm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(i, 0, row)
            if far:
                sheet.write(far, "x")
    return buffer.getvalue()


def saved(tmp_path, write, rows, **details):
    write(pd.DataFrame(rows, columns=["before", "after"]), tmp_path / "data", **details)
    return (tmp_path / "data").read_bytes()


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        *(
            (x, "mäßig 専門 Şık")
            for x in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        ("cp1252", "léger modéré élevé"),
        ("cp1252", "pequeño más Ñu"),
        ("cp1252", "Não Ótimo ações"),
        ("cp1252", "Don’t Can’t a–b"),
        ("cp1252", "£5 €6 7°"),
        ("cp1252", "Größe Übel Öl"),
        ("cp1252", "góður slæmur þú"),
        ("cp1254", "Kötü Şüpheli İyi"),
        ("cp1254", "Hayır Evet Belki"),
        ("cp1254", "Sağ Sol Orta"),
        ("cp932", "はい いいえ 不明"),
        ("cp932", "上 並 下位"),
        ("cp932", "A型 B型 O型"),
        ("cp932", "ﾊｲ ｲｲｴ ﾌﾒｲ"),
        ("euc-jp", "はい いいえ 不明"),
        ("cp1251", "низкий средний высокий"),
        ("cp1252", "très après où"),
        ("cp1252", "lav høj både"),
        ("cp1252", "città più così"),
        ("mac-roman", "léger modéré élevé"),
        ("cp1250", "nízký střední vysoký"),
        ("cp1250", "určitě spíše vůbec"),
        ("cp1250", "často občas nikdy"),
        ("cp1250", "mały średni duży"),
        ("cp1250", "gyenge közepes erős"),
        ("cp1253", "χαμηλό μέτριο υψηλό"),
        ("gb18030", "不满意 一般 满意"),
        ("big5", "不滿意 普通 滿意"),
        ("cp949", "낮음 보통 높음"),
    ],
)
def test_encodings_of_very_short_files(encoding, labels):
    reads_as(crosstab(labels.split()).encode(encoding), labels.split())


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("gb18030", "北京 上海 广州"),
        ("gb18030", "工人 农民 干部"),
        ("big5", "台北 台中 高雄"),
        ("cp949", "서울 부산 대구"),
        ("cp949", "찬성 반대 기권"),
        ("euc-jp", "東京 大阪 京都"),
    ],
)
def test_labels_that_fit_several_encodings_are_offered(encoding, labels):
    data = crosstab(labels.split()).encode(encoding)
    offered = read(data).tables or answers(data)
    assert labels.split() in [list(table.labels) for table in offered]


def test_the_encoding_of_an_unused_column_does_not_matter():
    reads_as(lines([("before", "after", "city"), *((*x, "서울") for x in pairs())]).encode("cp949"))


def test_an_encoding_can_be_chosen():
    labels = ["nízký", "střední", "vysoký"]
    data = crosstab(labels).encode("cp1250")
    assert noted(read_table(data), "encoding")
    reads_as(data, labels, encoding="cp1250")
    refused(data, "utf-8", encoding="utf-8")


def test_only_a_path_is_opened(tmp_path):
    path = tmp_path / "Pain study.xlsx"
    path.write_text(CLEAN)
    assert reads_as(path).name == "Pain study"
    for source in (bytes(path), io.BytesIO(bytes(path)), io.StringIO(str(path)), f"{path}\n"):
        refused(source, "column")
    refused(b"", "nothing", filename=str(path))
    refused(str(tmp_path / "absent.csv"), "absent.csv", "cannot be opened")
    refused(tmp_path, "cannot be opened")


def test_an_upload_can_be_read_again():
    upload = io.BytesIO(CLEAN.encode())
    assert reads_as(upload, filename="C:\\data\\pain.csv").name == "pain"
    assert reads_as(upload, name="Mine").name == "Mine"


@pytest.mark.parametrize(
    "options",
    [
        {"colour": 1},
        {"layout": "wide"},
        {"encoding": "rot13"},
        {"encoding": "none"},
        {"delimiter": "ab"},
        {"decimal": ";"},
        {"header": "yes"},
        {"order": "abc"},
        {"n": -1},
        {"n": "72"},
        {"rows": ["a"]},
        {"sheet": "Data"},
    ],
    ids=str,
)
def test_wrong_options(options):
    assert next(iter(options)) in read(CLEAN, **options).problem


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG\r\n", "picture"),
        (bytes(range(256)), "not text"),
        (5, "int"),
    ],
)
def test_other_things_are_named(data, words):
    refused(data, words)


def test_sheets():
    data = workbook(Empty=[], About=[["Read me"]], Counts=GRID, Rows=[("a", "b"), *pairs()])
    reading = refused(data, "“About”", "choose another")
    assert (reading.sheets, reading.sheet) == (("Empty", "About", "Counts", "Rows"), "About")
    assert noted(reads_as(data, sheet="Counts"), "“Counts”")
    reads_as(data, sheet=3)
    refused(data, "no sheet “Other”", "Counts", sheet="Other")
    refused(data, "nothing", sheet="Empty")


def test_open_document():
    buffer = io.BytesIO()
    pd.DataFrame(COUNTS, LEVELS, LEVELS).to_excel(buffer, engine="odf", startrow=2, startcol=1)
    reads_as(buffer)


def test_numbers_in_a_workbook_are_never_ambiguous():
    counts = [[1.234, 266], [234, 1.512]]
    reads_as(workbook(S=[["", 1, 2], [1, *counts[0]], [2, *counts[1]]]), "12", counts)


def test_unsplit_text_in_one_column():
    reads_as(workbook(S=[[line] for line in CLEAN.splitlines()]))


def test_labels_that_became_dates():
    day = datetime.date(2024, 1, 2)
    refused(workbook(S=[["", 0, day], [0, 5, 6], [day, 7, 8]]), "2024-01-02", "date")


def test_a_formula_error_is_not_a_zero():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(GRID):
            sheet.write_row(i, 0, row)
        sheet.write_formula("C3", "=1/0", None, "#DIV/0!")
    refused(buffer, "formulas")


def test_a_far_away_cell():
    assert refused(workbook(S=GRID, far="XFD1048576"), "stray cell").sheets == ("S",)
    reads_as(workbook(S=GRID, far="H5000"))


def test_a_workbook_that_unpacks_too_far():
    buffer = io.BytesIO(workbook(S=GRID))
    with (
        zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/padding.xml", "w") as member,
    ):
        for _ in range(MAX_UNPACKED_BYTES // 2**20 + 1):
            member.write(bytes(2**20))
    refused(buffer, "unpacks")


def test_damaged_files(tmp_path):
    refused(workbook(S=GRID)[:-200], "damaged")
    refused(b"\xd0\xcf\x11\xe0" + bytes(600), "damaged")
    for write in (pyreadstat.write_sav, pyreadstat.write_dta):
        refused(saved(tmp_path, write, pairs([1, 2, 3]))[:-200], "damaged")


def test_limits():
    refused(bytes(MAX_BYTES + 1), "50 MB")
    refused(b"a,b\n" + b"1,2\n" * (MAX_ROWS + 1), "2,000,000 rows")
    refused(lines([range(10_001)] * 3), "10,000 columns")


@pytest.mark.parametrize("write", [pyreadstat.write_sav, pyreadstat.write_dta])
def test_value_labels_and_codes(tmp_path, write):
    def file(labels):
        names = {name: dict(enumerate(labels, 1)) for name in ("before", "after")}
        return saved(tmp_path, write, [*pairs([1, 2, 3]), (None, 1)], variable_value_labels=names)

    table = reads_as(file(["Pear", "Apple", "Fig"]), ["Pear", "Apple", "Fig"])
    assert (table.ordered, table.row_name) == (True, "before")
    assert noted(table, "1 incomplete pair")
    # Stata's encode and SPSS's AUTORECODE number the labels alphabetically.
    assert list(read_table(file(["High", "Low", "Medium"])).labels) == LEVELS
    assert not read_table(file(["Apple", "Fig", "Pear"])).ordered


def test_variables_coded_differently_meet_by_label(tmp_path):
    names = {"before": dict(enumerate(LEVELS, 1)), "after": dict(enumerate(LEVELS[::-1], 1))}
    rows = [(a, 4 - b) for a, b in pairs([1, 2, 3])]
    reads_as(saved(tmp_path, pyreadstat.write_sav, rows, variable_value_labels=names))


def test_user_missing_values(tmp_path):
    names = {name: dict(enumerate(LEVELS, 1)) | {9: "Refused"} for name in ("before", "after")}
    data = saved(
        tmp_path,
        pyreadstat.write_sav,
        [*pairs([1, 2, 3]), (9, 1), (2, 9)],
        variable_value_labels=names,
        missing_ranges={"before": [9], "after": [9]},
    )
    assert noted(reads_as(data), "2 incomplete pairs")


def test_the_weight_that_an_spss_file_declares(tmp_path):
    cells = [("x" * 300, i + 1, j + 1, 7, n) for (i, j), n in np.ndenumerate(COUNTS)]
    frame = pd.DataFrame(cells, columns=["remark", "before", "after", "site", "k"])
    pyreadstat.write_sav(frame, tmp_path / "data", column_labels=["A remark", "Pain", *"abc"])
    data = bytearray((tmp_path / "data").read_bytes())
    data[76] = data[68]  # the last variable record; byte 68 holds their number
    assert noted(reads_as(data, "123"), "weight its rows by “k”")
    pair = {"layout": "records", "rows": "before", "columns": "after"}
    (offer,) = read(data).offers
    reads_as(data, "123", [[1] * 3] * 3, **offer.options | pair)


@pytest.mark.parametrize("version", [5, 8])
def test_sas_transport_files(tmp_path, version):
    reads_as(saved(tmp_path, pyreadstat.write_xport, pairs(), file_format_version=version))


def test_a_sas_data_file_is_known_by_its_first_bytes():
    refused(bytes(12) + b"\xc2\xea\x81\x60" + bytes(400), "SAS file", "damaged")
