"""Spare MPXJ a second reading of the tables that are slow to read and say nothing of a schedule."""

from __future__ import annotations

import re

# For each WBS node, MPXJ counts the working days of its span and its float one by one.
_SLOW = (b"PROJWBS", b"TASKACTV")


def without_unchanged(patched: bytes, original: bytes) -> bytes:
    """A clean copy without its WBS and activity codes, if they are just as in the `original`'s clean copy."""
    for name in _SLOW:
        table = re.compile(rb"%%T(?<=\n%%T)\t%s\r?\n(?:%%[FR]\t.*\n)*+(?=%%[TE])" % name)
        old, new = table.search(original), table.search(patched)
        if old and new and old[0] == new[0]:
            patched = patched[: new.start()] + patched[new.end() :]
    return patched
