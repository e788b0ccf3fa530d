"""What the package accepts."""

from collections.abc import Iterable
from typing import Any, Literal, Protocol, SupportsBytes, TypeAlias

from numpy.typing import NDArray


class Record(Protocol):
    """Biopython's SeqRecord, or any record that keeps its letters in `seq`."""

    @property
    def seq(self) -> Any: ...


class Buffer(Protocol):
    """Any other object with the buffer protocol, which has this method from Python 3.12 on."""

    def __buffer__(self, flags: int, /) -> memoryview: ...


Letters: TypeAlias = (
    str | bytes | bytearray | memoryview | Buffer | NDArray[Any] | SupportsBytes | Record
)
Sequences: TypeAlias = Iterable[Letters] | Letters
Mode: TypeAlias = Literal["local", "global", "infix", "prefix", "overlap", "extend"]
Alphabet: TypeAlias = Literal["dna", "protein"]
# An int, or a float if the scoring has decimals. With `Any`, code that expects an int still checks.
Score: TypeAlias = int | Any
# Likewise int32, or float64.
Scores: TypeAlias = NDArray[Any]
Strands: TypeAlias = Literal["plus", "minus", "both"]
