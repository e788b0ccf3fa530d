"""Cuts lists of sequences into parts of about equal work."""

import bisect
import itertools
from collections.abc import Iterable, Sequence


def cut(sizes: Iterable[int], count: int) -> list[slice]:
    """At most `count` runs of about equal total size. Only no items give an empty run."""
    ends = list(itertools.accumulate(size + 1 for size in sizes))
    if not ends:
        return [slice(0, 0)]
    count = min(count, len(ends))
    shares = (ends[-1] * part // count for part in range(1, count))
    borders = sorted({0, *(bisect.bisect_right(ends, share) for share in shares), len(ends)})
    return list(itertools.starmap(slice, itertools.pairwise(borders)))


def grid(
    queries: Sequence[str | bytes], targets: Sequence[str | bytes], count: int
) -> tuple[list[slice], list[slice]]:
    """Runs of queries and of targets that make about `count` tiles. Targets are cut first."""
    columns = cut(map(len, targets), count)
    return cut(map(len, queries), max(1, count // len(columns))), columns
