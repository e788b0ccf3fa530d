"""What the package accepts."""

from collections.abc import Iterable
from typing import Any, Literal, Protocol, SupportsBytes, TypeAlias


class Record(Protocol):
    """Biopython's SeqRecord."""

    @property
    def seq(self) -> Any: ...


Letters: TypeAlias = str | bytes | bytearray | memoryview | SupportsBytes | Record
Sequences: TypeAlias = Iterable[Letters] | Letters
Mode: TypeAlias = Literal["local", "global", "infix", "prefix", "overlap", "extend"]
Alphabet: TypeAlias = Literal["dna", "protein"]
