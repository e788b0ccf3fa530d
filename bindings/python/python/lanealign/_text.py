"""Shows an alignment as rows of letters."""

import re
from collections.abc import Iterator

from ._native import Alignment

WIDTH = 60
MARKS = {"=": "|", "X": ".", "I": " ", "D": " "}


def show(alignment: Alignment, query_down_from: int | None = None) -> str:
    """Letters are numbered from 1, and those of a minus-strand query downwards."""
    heading = f"Score: {alignment.score}"
    if alignment.cigar == "*":
        return heading
    runs = re.findall(r"(\d+)(.)", alignment.cigar)
    marks = "".join(MARKS[operation] * int(length) for length, operation in runs)
    heading += f"   Identities: {marks.count('|')}/{len(marks)} ({alignment.identity:.1%})"
    digits = len(str(max(query_down_from or alignment.query_end, alignment.target_end)))

    def rows(label: str, letters: str, last: int, step: int) -> Iterator[str]:
        for start in range(0, len(letters), WIDTH):
            row = letters[start : start + WIDTH]
            count = len(row) - row.count("-")
            first, last = last + step * min(count, 1), last + step * count
            yield f"{label:6} {first:{digits}} {row} {last}"

    query, target = alignment.aligned_strings()
    before = (alignment.query_start, 1) if query_down_from is None else (query_down_from + 1, -1)
    blocks = zip(
        rows("query", query, *before),
        (" " * (digits + 8) + marks[at : at + WIDTH] for at in range(0, len(marks), WIDTH)),
        rows("target", target, alignment.target_start, 1),
        strict=True,
    )
    return "\n\n".join([heading, *("\n".join(block) for block in blocks)])
