"""Plan files in the forms that people save them in, and those that must be refused."""

import gzip
import re
import zipfile
from dataclasses import replace
from io import BytesIO

import pytest

from mdfa_bridge._files import limits
from mdfa_bridge._files.source import Format, open_source, patched_source, source_of
from mdfa_bridge._plan.errors import InputError
from mdfa_bridge._read.plan import read_plan
from tests.bridge.files.audit import tables
from tests.bridge.files.edits import assert_reads_as, crewed, edited, facts, opened, patched, shaken
from tests.paths import FIXTURES, PLANS, needs_shared

MSPDI, PMXML, XER = NAMES = "scaffolding.xml", "scaffolding.p6.xml", "scaffolding.xer"


def text_of(name):
    return (FIXTURES / name).read_bytes().decode("cp1252" if name == XER else "utf-8")


def renamed(name, word):
    """The fixture with its last activity called `word`."""
    before, _, after = text_of(name).rpartition(opened(FIXTURES / name)[1].activities[-1].name)
    return before + word + after


def declared(text, encoding):
    return re.sub("(?i)encoding=.utf-8.", f'encoding="{encoding}"', text)


def prefixed(text):
    return re.sub(r"<(/?)(?=\w)", r"<\1p:", text).replace("xmlns=", "xmlns:p=")


def zipped(**files):
    packed = BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


def refusal(data, encoding=None):
    with pytest.raises(InputError) as caught:
        source_of("plan", data.encode() if isinstance(data, str) else data, encoding)
    return str(caught.value)


def with_cell(text, table, column, value, row=0):
    lines = text.split("\r\n")
    at = lines.index(f"%T\t{table}")
    cells = lines[at + 2 + row].split("\t")
    cells[lines[at + 1].split("\t").index(column)] = value
    lines[at + 2 + row] = "\t".join(cells)
    return "\r\n".join(lines)


FORMS = {
    "utf-8": str.encode,
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 with a mark": lambda text: declared(text, "UTF-16").encode("utf-16"),
    "utf-16 without": lambda text: text.encode("utf-16-le"),
    "utf-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "cp1252": lambda text: declared(text, "windows-1252").encode("cp1252"),
    "cp1252 undeclared": lambda text: text.encode("cp1252"),
    "LF": lambda text: text.replace("\r\n", "\n").encode(),
    "CR": lambda text: text.replace("\r\n", "\r").encode(),
    "trailing spaces": lambda text: text.replace("\r\n", "  \r\n").encode(),
    "blank lines around": lambda text: f"\r\n{text}\r\n\r\n".encode(),
}
XML_FORMS = {
    "prefixes": lambda text: prefixed(text).encode(),
    "no namespace": lambda text: re.sub(' xmlns="[^"]*"', "", text).encode(),
    "no declaration": lambda text: text.partition("?>")[2].lstrip().encode(),
    "one line": lambda text: re.sub(r">\s+<", "><", text).encode(),
    "comments": lambda text: re.sub(r"(<(Task|Activity)>)", r"<!-- <\2> -->\1<!-- </\2> -->", text).encode(),
    "CDATA": lambda text: re.sub(r"<(Name|UID|Start)>([^<&]*)<", r"<\1><![CDATA[\2]]><", text).encode(),
    "padded values": lambda text: re.sub(r">(\d[^<]*)</", r"> \1\r\n</", text).encode(),
}
CASES = [(name, form) for name in NAMES for form in (FORMS if name == XER else FORMS | XML_FORMS)]


@pytest.mark.parametrize(("name", "form"), CASES)
def test_every_form_reads_alike_and_comes_back_as_it_came(name, form):
    saved, text = (FORMS | XML_FORMS)[form], renamed(name, "Échafaudage €")
    clean, source = source_of(name, text.encode()), source_of("PLAN.TXT", saved(text))
    plan = read_plan(source)
    assert plan.activities[-1].name == "Échafaudage €"
    assert list(map(facts, plan.activities)) == list(map(facts, read_plan(clean).activities))
    assert patched(source, plan, plan).data == source.data
    meant = shaken(plan, 1)
    output = patched(source, plan, meant)
    assert_reads_as(output, meant)
    if form not in ("CDATA", "padded values", "trailing spaces"):  # where new values are spelt plainly
        assert output.data == saved(patched(clean, plan, meant).data.decode())


@pytest.mark.parametrize(
    ("encoding", "word"), [("cp1251", "Монтаж лесов"), ("cp932", "足場の表示ソ"), ("gbk", "脚手架安装")]
)
def test_an_xer_in_another_code_page_asks_for_it_and_keeps_its_bytes(encoding, word):
    data = renamed(XER, word).encode(encoding)
    guessed = source_of(XER, data)
    assert "--encoding" in guessed.notes[0].text
    plan = read_plan(guessed)
    assert word.encode(encoding) in patched(guessed, plan, shaken(plan, 1)).data
    told = source_of(XER, data, encoding)
    assert (read_plan(told).activities[-1].name, told.notes) == (word, ())


def test_western_names_draw_no_warning():
    assert not source_of(XER, renamed(XER, "Größe ändern, façade £").encode("cp1252")).notes


@pytest.mark.parametrize("encoding", ["klingon", "base64", "cp037", "\0"])
def test_an_unknown_code_page_is_refused(encoding):
    assert "--encoding" in refusal(text_of(XER), encoding)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "pack", [gzip.compress, lambda data: zipped(notes=b"<!DOCTYPE html>", plan=gzip.compress(data))]
)
def test_a_packed_plan_is_that_plan(name, pack):
    data = (FIXTURES / name).read_bytes()
    source = source_of("plan.zip", pack(data))
    assert (source.data, source.format, source.packed) == (data, open_source(FIXTURES / name).format, True)


def test_archives_that_cannot_be_used():
    data = (FIXTURES / XER).read_bytes()
    assert "holds 2 plans" in refusal(zipped(one=data, two=data))
    assert "damaged archive" in refusal(zipped(one=data)[:-30])
    assert "damaged archive" in refusal(gzip.compress(data)[:-30])
    for _ in range(4):
        data = gzip.compress(data)
    assert "more than 3 deep" in refusal(data)


def test_missing_empty_and_foreign_files(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        open_source(tmp_path / "план 1.xml")
    with pytest.raises(InputError, match="is a folder"):
        open_source(tmp_path)
    assert "is empty" in refusal(b"")
    assert "is empty" in refusal("\r\n".encode("utf-16"))
    assert "web page" in refusal("<!DOCTYPE html><html></html>")
    assert source_of("x", b'<Project Sdk="Microsoft.NET.Sdk"></Project>').format is Format.OTHER


@pytest.mark.parametrize("name", NAMES)
def test_a_file_cut_off_anywhere_is_refused(name):
    text = text_of(name).rstrip()
    at_line_ends = [found.end() for found in re.finditer("\n", text)]
    for end in [*range(10, len(text), len(text) // 40), *at_line_ends[:: len(at_line_ends) // 40]]:
        assert "cut off" in refusal(text[:end])


@pytest.mark.parametrize(
    "root", ['Project xmlns="http://schemas.microsoft.com/project"', "APIBusinessObjects", "project"]
)
@pytest.mark.parametrize("wrap", [bytes, gzip.compress, lambda data: zipped(a=data)])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_dtd_is_refused_wherever_it_is(root, wrap, encoding):
    text = f'<?xml version="1.0"?><!-- note --><!DOCTYPE x [<!ENTITY a "b">]><{root}>&a;</{root.split()[0]}>'
    assert "DTD" in refusal(wrap(text.encode(encoding)))


def test_a_doctype_in_a_note_is_only_text():
    text = renamed(MSPDI, "<![CDATA[<!DOCTYPE HTML>]]>&#11;\x00")
    assert read_plan(source_of(MSPDI, text.encode())).activities[-1].name.strip() == "<!DOCTYPE HTML>"


def test_limits(monkeypatch, tmp_path):
    assert limits.ACTIVITIES >= 100_000
    assert "nested more than" in refusal(renamed(MSPDI, "<a>" * 70 + "</a>" * 70))
    monkeypatch.setattr(limits, "ACTIVITIES", 5)
    assert all("more than 5 activities" in refusal(text_of(name)) for name in NAMES)
    monkeypatch.setattr(limits, "MEGABYTES", 1)
    large = b" " * 1_000_001
    assert "unpacks to more than 1 MB" in refusal(gzip.compress(large))
    assert "unpacks to more than 1 MB" in refusal(zipped(a=large[:600_000], b=large[:600_000]))
    (tmp_path / "large").write_bytes(large)
    with pytest.raises(InputError, match="is more than 1 MB"):
        open_source(tmp_path / "large")


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        (MSPDI, r"(<Task>\s*<UID>)0", r"\g<1>2", "unique ID 2, as has the one on line"),
        (MSPDI, r"(<Task>\s*)<UID>0</UID>", r"\1", "has no unique ID"),
        (MSPDI, r"(<PredecessorUID>)\d+", r"\g<1>999", "link names the activity with unique ID 999"),
        (MSPDI, r"(<TaskUID>)\d+", r"\g<1>999", "assignment names the activity with unique ID 999"),
        (MSPDI, r"(<ResourceUID>)\d+", r"\g<1>999", "resource with unique ID 999"),
        (MSPDI, r"(<Duration>)[^<]+", r"\g<1>5 days", 'Duration is "5 days", which is not a duration'),
        (MSPDI, r"(<Start>)[^<]+", r"\g<1>2026-02-30T08:00:00", "not a date"),
        (MSPDI, r"(<Units>)[^<]+", r"\g<1>NaN", "not a number"),
        (MSPDI, r"<TaskUID>", "<TaskUID>1</TaskUID><TaskUID>", "TaskUID is given twice"),
        (MSPDI, r"</Name>", "</Nam>", "the XML is damaged"),
        (PMXML, r"(<PredecessorActivityObjectId>)\d+", r"\g<1>9999", "link names the activity"),
        (PMXML, r"(<ActivityObjectId>)\d+", r"\g<1>9999", "assignment names the activity"),
        (PMXML, r"(?s)(<Activity>.*?</Activity>)", r"\1\1", "as has the one on line"),
        (PMXML, r"(<PlannedDuration>)[^<]+", r"\g<1>ten", 'PlannedDuration is "ten"'),
    ],
)
def test_faults_that_mpxj_would_hide_in_xml(name, old, new, said):
    message = refusal(re.sub(old, new, text_of(name), count=1))
    assert said in message
    assert re.match(r"plan, line \d+: ", message)


@pytest.mark.parametrize(
    ("table", "column", "value", "said"),
    [
        ("TASKPRED", "pred_task_id", "9999", "link names the activity with unique ID 9999"),
        ("TASKPRED", "pred_type", "PR_XX", "not a link type"),
        ("TASKRSRC", "rsrc_id", "9999", "resource with unique ID 9999"),
        ("TASK", "clndr_id", "9999", "calendar with unique ID 9999"),
        ("TASK", "remain_drtn_hr_cnt", "40h", '"40h", which is not a number'),
        ("TASK", "target_start_date", "01/02/2026", "not a date"),
        ("TASKPRED", "lag_hr_cnt", "0" + "\t0" * 9, "more cells"),
        ("TASK", "task_id", "", "no unique ID"),
        ("TASKRSRC", "remain_cost", "1,250", "may or may not be thousands"),
    ],
)
def test_faults_that_mpxj_would_hide_in_xer(table, column, value, said):
    text = text_of(XER)
    message = refusal(with_cell(text, table, column, value))
    assert said in message
    assert message.startswith(f"plan, line {text.splitlines().index(f'%T{chr(9)}{table}') + 3}: ")


def test_a_link_to_a_project_outside_the_file_is_a_warning():
    text = with_cell(
        with_cell(text_of(XER), "TASKPRED", "pred_task_id", "9999"), "TASKPRED", "pred_proj_id", "77"
    )
    plan = read_plan(source_of(XER, text.encode()))
    assert "1 link(s) to projects that are not in it" in plan.notes[0].text
    assert len(plan.links) == len(opened(FIXTURES / XER)[1].links) - 1


@pytest.mark.parametrize("symbol", [".", ","])
def test_decimal_commas_are_read_and_written(symbol):
    text = with_cell(
        re.sub(r"(?<=\t)(\d+)\.(\d+)(?=\t)", r"\1,\2", text_of(XER)), "TASKPRED", "lag_hr_cnt", "1,5"
    )
    source = source_of(XER, with_cell(text, "CURRTYPE", "decimal_symbol", symbol).encode())
    plan = read_plan(source)
    assert max(link.lag for link in plan.links) == 90
    meant = shaken(plan, 1)
    output = patched(source, plan, meant)
    assert_reads_as(output, meant)
    assert not re.search(rb"\t\d+\.\d+\t", output.data.partition(b"\n")[2])


@pytest.mark.parametrize("written", ['"A" frame', '""A"" frame', '"A frame', "A\r\nframe"])
def test_quotes_and_line_breaks_in_an_xer_name_shift_nothing(written):
    plan, clean = read_plan(source_of(XER, renamed(XER, written).encode())), opened(FIXTURES / XER)[1]
    assert plan.activities[-1].name == written.replace('""', '"').replace("\r\n", " ")
    assert list(map(facts, plan.activities)) == list(map(facts, clean.activities))


def test_assignments_need_no_unique_ids():
    source = source_of(MSPDI, re.sub(r"(<Assignment>)\s*<UID>\d+</UID>", r"\1", text_of(MSPDI)).encode())
    plan = read_plan(source)
    assert_reads_as(patched(source, plan, shaken(plan, 1)), shaken(plan, 1))


def test_bad_values_that_the_schedule_does_not_use_are_let_through():
    text = text_of(MSPDI).replace("<Name>", "<UID>{A-GUID}</UID><Name>", 1)
    text = text.replace("</Task>", "<Baseline><Number>0</Number><Start>soon</Start></Baseline></Task>", 1)
    assert len(read_plan(source_of(MSPDI, text.encode())).activities) == len(
        opened(FIXTURES / MSPDI)[1].activities
    )


@pytest.mark.parametrize("name", [PMXML, XER])
def test_a_role_is_assigned_by_its_own_id_when_a_resource_has_the_same(name):
    uid = opened(FIXTURES / name)[1].resources[0].uid
    if name == XER:
        role = f"%T\tROLES\r\n%F\trole_id\trole_name\trole_short_name\r\n%R\t{uid}\tRigger\tRIG\r\n"
        text = text_of(name).replace("%T\tPROJECT", role + "%T\tPROJECT")
    else:
        role = f"<Role><Id>RIG</Id><Name>Rigger</Name><ObjectId>{uid}</ObjectId></Role>"
        text = text_of(name).replace("<Resource>", role + "<Resource>", 1)
    source = source_of(name, text.encode())
    plan = read_plan(source)
    rigger = next(each for each in plan.resources if each.name == "Rigger")
    meant = edited(plan, crewed(next(each for each in plan.activities if each.assignments), 60, {rigger: 2}))
    output = patched(source, plan, meant)
    assert_reads_as(output, meant)
    if name == XER:
        assert [tables(output.data)["TASKRSRC"][-1][key] for key in ("role_id", "rsrc_id")] == [str(uid), ""]
    else:
        assert f"<RoleObjectId>{uid}<".encode() in output.data


def test_a_bad_colour_is_mended():
    codes = "%T\tACTVTYPE\r\n%F\tactv_code_type_id\tactv_code_type\r\n%R\t1\tArea\r\n"
    codes += "%T\tACTVCODE\r\n%F\tactv_code_id\tactv_code_type_id\tshort_name\tcolor\r\n%R\t1\t1\tN\tred\r\n"
    plan = read_plan(source_of(XER, text_of(XER).replace("%E", codes + "%E").encode()))
    assert "a colour is not valid" in plan.notes[0].text


@pytest.mark.parametrize("name", [PMXML, XER])
def test_an_activity_keeps_its_id_when_a_wbs_node_has_the_same(name):
    clean = opened(FIXTURES / name)[1]
    uid, text = clean.activities[3].uid, text_of(name)
    if name == XER:
        text = with_cell(text, "PROJWBS", "wbs_id", str(uid))
    else:
        node = f"<WBS><Code>W</Code><Name>Area</Name><ObjectId>{uid}</ObjectId></WBS><Activity>"
        text = text.replace("<Activity>", node, 1)
    source = source_of(name, text.encode())
    plan = read_plan(source)
    assert plan.by_uid.keys() == clean.by_uid.keys()
    assert_reads_as(patched(source, plan, shaken(plan, 2)), shaken(plan, 2))


@needs_shared
@pytest.mark.parametrize(
    ("path", "count"), [("pmxml/aspose-written.xml", 137), ("xer/aspose-written.xer", 83)]
)
def test_files_that_mpxj_trips_over_are_mended(path, count):
    source, plan = opened(PLANS / path)
    assert len(plan.activities) == count
    assert source.notes


def test_an_xer_is_read_back_without_its_wbs_only_if_that_is_unchanged():
    original = open_source(FIXTURES / XER)
    same = patched_source(original, original.data)
    assert b"PROJWBS" not in same.clean
    flat = {each.uid: replace(each, outline=()) for each in read_plan(original).activities}
    for each in read_plan(same).activities:
        assert replace(each, assignments=()) == replace(flat.pop(each.uid), assignments=())
    assert not flat
    renamed = re.sub(rb"(%T\tPROJWBS.*?)wbs_name", rb"\1wbs_title", original.data, count=1, flags=re.DOTALL)
    assert patched_source(original, renamed).clean == source_of(XER, renamed).clean
