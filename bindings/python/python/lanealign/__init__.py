"""Exact sequence alignment and search on vector kernels chosen at run time.

>>> import lanealign
>>> found = lanealign.Aligner(mode="global").align("ACGTTACG", "ACGTACG")
>>> found.score, found.cigar
(8, '3=1I4=')
"""

from ._aligner import Aligner, edit_distance
from ._files import read_fasta
from ._native import VERSION as _VERSION
from ._native import Alignment, backends
from ._results import BestScore, Cell, Extension, Hit, Occurrence, Reach
from ._search import Searcher, SearchWarning, search

__version__: str = _VERSION

__all__ = [
    "Aligner",
    "Alignment",
    "BestScore",
    "Cell",
    "Extension",
    "Hit",
    "Occurrence",
    "Reach",
    "SearchWarning",
    "Searcher",
    "backends",
    "edit_distance",
    "read_fasta",
    "search",
]

# Pickles and tracebacks then name the package, and survive a change of its private modules.
for _public in Aligner, BestScore, Cell, Extension, Hit, Occurrence, Reach, Searcher, SearchWarning:
    _public.__module__ = __name__
