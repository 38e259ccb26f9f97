"""Make a large XER file out of a smaller one."""

from __future__ import annotations

from collections.abc import Iterator

_REPEATED = {b"PROJECT", b"SCHEDOPTIONS", b"PROJWBS", b"TASK", b"TASKPRED", b"TASKRSRC", b"TASKACTV"}
_KEYS = b"""proj_id pred_proj_id schedoptions_id wbs_id parent_wbs_id task_id pred_task_id task_pred_id
    taskrsrc_id""".split()
_STRIDE = 10_000_000


def enlarged(xer: bytes, copies: int) -> bytes:
    """Each project that many times over, all sharing the file's calendars and its resources' limits."""
    return b"\r\n".join(_lines(xer, copies)) + b"\r\n"


def _lines(xer: bytes, copies: int) -> Iterator[bytes]:
    table, columns = b"", [b""]
    for line in xer.splitlines():
        cells = line.split(b"\t")
        yield line
        if cells[0] == b"%T":
            table = cells[1]
        elif cells[0] == b"%F":
            columns = cells
        elif cells[0] == b"%R" and table in _REPEATED:
            for copy in range(1, copies):
                yield b"\t".join(_copied(*pair, copy) for pair in zip(columns, cells, strict=False))


def _copied(column: bytes, cell: bytes, copy: int) -> bytes:
    if column in _KEYS and cell:
        return b"%d" % (int(cell) + copy * _STRIDE)
    if column == b"proj_short_name":
        return b"%s-%d" % (cell, copy)
    return b"" if column == b"guid" else cell
