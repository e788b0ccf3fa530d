"""The results of extension and search."""

from dataclasses import dataclass
from typing import Literal

from ._native import Alignment
from ._text import show


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell of the table: its score, and its positions in the whole sequences."""

    score: int
    query: int
    target: int


@dataclass(frozen=True, slots=True)
class Reach:
    """How far an extension got in one direction. Leftwards, a sequence ends at its first letter.

    Attributes:
        best: The best cell.
        query_end: The best cell that uses up the query, if one was reached.
        target_end: The same for the target.
        stop: Why it went no further.
    """

    best: Cell
    query_end: Cell | None
    target_end: Cell | None
    stop: Literal["end", "xdrop", "zdrop", "nonpositive_row", "floor"]


@dataclass(frozen=True, slots=True)
class Extension:
    """An extended hit: its alignment, and its reach in each direction that it went."""

    alignment: Alignment
    left: Reach | None
    right: Reach | None

    def __str__(self) -> str:
        return str(self.alignment)


@dataclass(frozen=True, slots=True)
class Hit:
    """A significant local alignment.

    Attributes:
        query_index: The query's place in its list.
        target_index: The target's place in its list.
        strand: On "-" the query's reverse complement aligns.
        query_span: The aligned part of the query as given, on either strand.
        alignment: The alignment. On "-" its query positions are those of the reverse complement.
        bits: The score in bits.
        evalue: How many alignments this good to expect by chance in the database.
    """

    query_index: int
    target_index: int
    strand: Literal["+", "-"]
    query_span: tuple[int, int]
    alignment: Alignment
    bits: float
    evalue: float

    @property
    def target_span(self) -> tuple[int, int]:
        """The aligned part of the target."""
        return self.alignment.target_span

    @property
    def score(self) -> int:
        """The raw score."""
        return self.alignment.score

    @property
    def cigar(self) -> str:
        """The columns, along the target."""
        return self.alignment.cigar

    def __str__(self) -> str:
        rows = show(self.alignment, self.query_span[1] if self.strand == "-" else None)
        return (
            f"Query {self.query_index} against target {self.target_index}   Strand: {self.strand}"
            f"   Bits: {self.bits:.1f}   Expect: {self.evalue:.2g}\n{rows}"
        )
