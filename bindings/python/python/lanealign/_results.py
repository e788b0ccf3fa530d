"""The results of batches, extension and search."""

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, overload

from ._native import Alignment
from ._text import show
from ._types import Score


class Alignments(Sequence[Alignment | None]):
    """A batch's alignments, made into objects as they are read. It compares and pickles as a list.

    Making them all up front would cost time and memory, most of all for short reads.
    """

    __slots__ = ("_make", "_places")

    def __init__(self, make: Callable[[int], Alignment | None], places: range) -> None:
        self._make, self._places = make, places

    def __len__(self) -> int:
        return len(self._places)

    @overload
    def __getitem__(self, index: int) -> Alignment | None: ...
    @overload
    def __getitem__(self, index: slice) -> "Alignments": ...
    def __getitem__(self, index: int | slice) -> "Alignment | Alignments | None":
        if isinstance(index, slice):
            return Alignments(self._make, self._places[index])
        return self._make(self._places[index])

    def __iter__(self) -> Iterator[Alignment | None]:
        return map(self._make, self._places)

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, list | Alignments) else NotImplemented

    def __sizeof__(self) -> int:
        """An estimate from a sample, by which Dask places and spills results."""
        sample = self[:: len(self) // 16 + 1]
        return sum(map(sys.getsizeof, sample)) * len(self) // max(len(sample), 1)

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def __repr__(self) -> str:
        return repr(list(self))


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell of the table: its score, and its positions in the whole sequences."""

    score: Score
    query: int
    target: int


@dataclass(frozen=True, slots=True)
class Reach:
    """How far an extension got in one direction. Leftwards, a sequence ends at its first letter.

    Attributes:
        best: The best cell.
        query_end: The best cell that uses up the query, if one was reached.
        target_end: The same for the target.
        stop: Why it went no further. Only under ksw2's rules is it "band": the band left the table.
    """

    best: Cell
    query_end: Cell | None
    target_end: Cell | None
    stop: Literal["end", "xdrop", "zdrop", "nonpositive_row", "floor", "band"]


@dataclass(frozen=True, slots=True)
class Extension:
    """An extended hit: its alignment, and its reach in each direction that it went."""

    alignment: Alignment
    left: Reach | None
    right: Reach | None

    def __str__(self) -> str:
        return str(self.alignment)


@dataclass(frozen=True, slots=True)
class BestScore:
    """A pair that `Aligner.score_best` kept: its places in the lists, its strand and its score."""

    query_index: int
    target_index: int
    strand: Literal["+", "-"]
    score: Score


@dataclass(frozen=True, slots=True)
class Occurrence:
    """An alignment that `Aligner.find_all` or `Aligner.align_best` found.

    Attributes:
        query_index: The query's place in its list.
        target_index: The target's place in its list.
        strand: On "-" the query's reverse complement aligns.
        query_span: The aligned part of the query as given, on either strand.
        alignment: The alignment. On "-" its query positions are those of the reverse complement.
    """

    query_index: int
    target_index: int
    strand: Literal["+", "-"]
    query_span: tuple[int, int]
    alignment: Alignment

    @property
    def target_span(self) -> tuple[int, int]:
        """The aligned part of the target."""
        return self.alignment.target_span

    @property
    def score(self) -> Score:
        """The score, which with `edit` is the negated distance."""
        return self.alignment.score

    @property
    def cigar(self) -> str:
        """The columns, along the target."""
        return self.alignment.cigar

    def __str__(self) -> str:
        rows = show(self.alignment, self.query_span[1] if self.strand == "-" else None)
        pair = f"Query {self.query_index} against target {self.target_index}"
        return f"{pair}   Strand: {self.strand}\n{rows}"


@dataclass(frozen=True, slots=True)
class Hit(Occurrence):
    """A significant local alignment, which a search found.

    Attributes:
        bits: The score in bits.
        evalue: How many alignments this good to expect by chance in the database.
    """

    bits: float
    evalue: float

    @property
    def score(self) -> int:
        """The raw score."""
        return self.alignment.score

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + sys.getsizeof(self.alignment)

    def __str__(self) -> str:
        rows = show(self.alignment, self.query_span[1] if self.strand == "-" else None)
        return (
            f"Query {self.query_index} against target {self.target_index}   Strand: {self.strand}"
            f"   Bits: {self.bits:.1f}   Expect: {self.evalue:.2g}\n{rows}"
        )
