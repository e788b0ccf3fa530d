"""Pairwise alignment, of one pair or of many."""

import dataclasses
import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _native
from ._native import Alignment
from ._options import Options, thread_count
from ._results import Alignments, BestScore, Cell, Extension, Occurrence, Reach
from ._types import Alphabet, Letters, Mode, Score, Scores, Sequences, Strands

NO_SCORE = np.iinfo(np.int32).min


@dataclasses.dataclass(frozen=True, repr=False)
class Aligner(Options):
    """An exact aligner. It is immutable and pickles, and threads may share it.

    A gap of k letters costs `gap_open + (k - 1) * gap_extend`, and penalties may have either sign.
    DNA is scored +2/-4 with gaps 6/2 by default, and protein by BLOSUM62 with gaps 12/1.
    Scores, costs and thresholds may have two decimals. If a score or cost has, results are floats.
    Calls give None where `diagonal`, `min_score` or `max_edits` leaves no alignment.

    Attributes:
        mode: "local"; "global"; "infix" or "prefix", the whole query against such a part of the
            target; "overlap"; or "extend", from both starts to wherever the score is best.
        free_ends: With "global", any of "query_start", "query_end", "target_start", "target_end".
        match: The reward for equal letters.
        mismatch: The penalty for different ones.
        matrix: A built-in matrix's name, a file in NCBI's layout, or a mapping from pairs of
            letters to scores, such as a Biopython matrix.
        gap_open: The cost of a gap's first letter.
        gap_extend: The cost of each further one.
        gap_open2: With `gap_extend2`, a second piece. A gap costs the cheaper of its pieces.
        gap_extend2: The second piece's cost of each further letter.
        insertion_open: In place of `gap_open`, for query letters against a gap.
        insertion_extend: In place of `gap_extend`, for the same.
        deletion_open: In place of `gap_open`, for target letters against a gap.
        deletion_extend: In place of `gap_extend`, for the same.
        gaps: Where gaps go among equally good alignments: "left", or "right" for the 3' rule.
        rules: Whose conventions decide ties, an extension's best cell and Z-drop: "standard",
            "ksw2" as in minimap2, or "ksw2-approximate" for ksw2's approximate drop.
        ambiguous: The score, sign included, of a pair with N under match/mismatch scoring.
        iupac: A query letter matches a target letter when it allows every base that the target
            letter may be, so R matches A, G and R. It needs DNA, and no matrix.
        alphabet: "dna" by default, unless the matrix, the preset or `edit` says otherwise.
        preset: "blastn" or "blastp"; "emboss-dna" or "emboss-protein", at twice EMBOSS's scores; or
            minimap2's "map-ont", "map-hifi", "asm5", "asm20" or "sr". Other options change it.
        edit: Scores are negated edit distances. The alphabet is then A to Z by default, or DNA
            with `iupac`.
        max_edits: With `edit`, more edits count as no alignment.
        band: Only cells within this many diagonals of the band's centre exist.
        diagonal: The centre, as query position minus target position. Without it, an extension's
            band follows its start, and any other covers the diagonals between the two corners.
        xdrop: When extending, a cell more than this below the best score so far is dead.
        zdrop: minimap2's Z-drop, in the mode "extend" or "global". A global alignment that it stops
            ends at its best cell.
        end_bonus: An extension runs to the query's end if the score there plus this beats the best.
        stop_at_nonpositive_row: An extension stops after the first row with no positive score.
        ungapped: An extension stays on its diagonal.
        floor: An ungapped extension stops below this score, which is 0 if there is no `xdrop`.
        start_score: The score at the origin, in the mode "extend".
        min_score: A lower score counts as no alignment.
        memory_budget: The bytes that a traceback may keep, 64 MB by default.
        backend: One of `backends()`. By default the one in LANEALIGN_BACKEND, or else the best.
    """

    mode: Mode = "local"
    _: dataclasses.KW_ONLY
    free_ends: Iterable[str] = ()
    preset: str | None = None
    edit: bool = False
    max_edits: int | None = None
    band: int | None = None
    diagonal: int | None = None
    xdrop: float | None = None
    zdrop: float | None = None
    end_bonus: float = 0
    stop_at_nonpositive_row: bool = False
    ungapped: bool = False
    floor: float | None = None
    start_score: float = 0
    min_score: float | None = None
    memory_budget: int | None = None
    gap_open2: float | None = None
    gap_extend2: float | None = None
    insertion_open: float | None = None
    insertion_extend: float | None = None
    deletion_open: float | None = None
    deletion_extend: float | None = None
    gaps: Literal["left", "right"] = "left"
    rules: Literal["standard", "ksw2", "ksw2-approximate"] = "standard"
    iupac: bool = False

    if TYPE_CHECKING:

        @property
        def _engine(self) -> _native.Aligner: ...

    def __post_init__(self) -> None:
        super().__post_init__()
        self._freeze("free_ends", self.free_ends)
        self._set("_engine", _native.Aligner(self))

    def score(self, query: Letters, target: Letters) -> Score | None:
        """The optimal score, which is the fastest thing to ask for."""
        return self._engine.score(query, target)

    def align(self, query: Letters, target: Letters) -> Alignment | None:
        """The optimal alignment. Of equal ones, the first to end, with its gaps as `gaps` says."""
        return self._engine.align(query, target)

    def distance(self, query: Letters, target: Letters) -> Score | None:
        """The negated score: the edit distance with `edit`, and the least cost with `match=0`."""
        score = self._engine.score(query, target)
        return None if score is None else 0 - score

    def extend(
        self,
        query: Letters,
        target: Letters,
        query_position: int,
        target_position: int,
        *,
        score: float = 0,
        direction: Literal["left", "right", "both"] = "both",
        cigar: bool = True,
    ) -> Extension:
        """Extends a seed hit from a point between letters, starting with `score`.

        Time follows the cells explored, so pass whole sequences. Only buffers are copied.
        Without `cigar` it is faster, and the alignment has its score and spans but no columns.
        """
        hit = query_position, target_position, score
        alignment, left, right = self._engine.extend(query, target, hit, direction, cigar)
        return Extension(alignment, left and _reach(*left), right and _reach(*right))

    def score_pairs(
        self, queries: Sequences, targets: Sequences, *, threads: int | None = None
    ) -> Scores:
        """The score of each query against the target in the same place.

        With `diagonal`, `min_score` or `max_edits`, it is a masked array that hides the pairs
        without an alignment. Batches use a thread for each core by default, and release the GIL.
        """
        return self._scores(queries, targets, True, threads)

    def score_all(
        self, queries: Sequences, targets: Sequences, *, threads: int | None = None
    ) -> Scores:
        """As `score_pairs`, with a row for each query and a column for each target."""
        return self._scores(queries, targets, False, threads)

    def align_pairs(
        self, queries: Sequences, targets: Sequences, *, threads: int | None = None
    ) -> Sequence[Alignment | None]:
        """The alignment of each query with the target in the same place, as a read-only list."""
        return self._alignments(queries, targets, True, threads)[0]

    def align_all(
        self, queries: Sequences, targets: Sequences, *, threads: int | None = None
    ) -> list[Sequence[Alignment | None]]:
        """For each query, its alignment with each target."""
        return self._alignments(queries, targets, False, threads)

    def align_best(
        self,
        queries: Sequences,
        targets: Sequences,
        *,
        top: int | None = None,
        strand: Strands = "plus",
        paired: bool = False,
        threads: int | None = None,
    ) -> list[Occurrence]:
        """The `top` best targets of each query, best first, on the better of the strands asked for.

        Without `top`, every pair that has an alignment, in order. Equal targets keep their order,
        and the plus strand wins a tie. Only the pairs that are kept are traced. If `paired`, each
        query meets only the target in the same place.
        """
        count = thread_count(threads)
        found = self._engine.best((queries, targets), paired, strand, top, True, count)
        return [Occurrence(*fields) for fields in found]

    def score_best(
        self,
        queries: Sequences,
        targets: Sequences,
        *,
        top: int | None = None,
        strand: Strands = "plus",
        paired: bool = False,
        threads: int | None = None,
    ) -> list[BestScore]:
        """The scores alone of what `align_best` gives."""
        count = thread_count(threads)
        found = self._engine.best((queries, targets), paired, strand, top, False, count)
        return [BestScore(*fields) for fields in found]

    def find_all(
        self,
        queries: Sequences,
        targets: Sequences,
        *,
        strand: Strands = "plus",
        threads: int | None = None,
    ) -> Iterator[Occurrence]:
        """Every alignment within `min_score` or `max_edits`, computed as the iterator is read.

        In the mode "infix" they are each query's sites, in the target's order, and memory does not
        grow with their number. In "local" they come best first, and no two pair the same letters.
        Results come by query and then by target. A lone sequence counts as a list of one.
        """
        finder = self._engine.find_all(queries, targets, strand, thread_count(threads))
        return (Occurrence(*fields) for some in iter(finder.next_results, []) for fields in some)

    def _scores(
        self,
        queries: Sequences,
        targets: Sequences,
        paired: bool,
        threads: int | None,
        origin: tuple[int, int] = (0, 0),
    ) -> Scores:
        count = thread_count(threads)
        m, n, raw = self._engine.batch(queries, targets, paired, False, count, origin)
        units = np.frombuffer(raw, np.int32).reshape((m,) if paired else (m, n))
        scores = units if self._engine.scale == 1 else units / self._engine.scale
        if self.diagonal is None and self.min_score is None and self.max_edits is None:
            return scores
        return hide(scores, units == NO_SCORE)

    def _alignments(
        self,
        queries: Sequences,
        targets: Sequences,
        paired: bool,
        threads: int | None,
        origin: tuple[int, int] = (0, 0),
    ) -> list[Sequence[Alignment | None]]:
        """A row for each query, or a single row if they are paired."""
        count = thread_count(threads)
        m, n, found = self._engine.batch(queries, targets, paired, True, count, origin)
        rows = [range(m)] if paired else (range(i * n, (i + 1) * n) for i in range(m))
        return [Alignments(found, places) for places in rows]


def hide(scores: Scores, missing: Any) -> Scores:
    """Masks the `missing` scores, and leaves no value in their place that could pass for one."""
    filler = NO_SCORE if scores.dtype == np.int32 else np.nan
    scores[missing] = filler
    return np.ma.MaskedArray(scores, missing, fill_value=filler)


def _reach(best: Any, query_end: Any, target_end: Any, stop: Any) -> Reach:
    return Reach(
        Cell(*best), query_end and Cell(*query_end), target_end and Cell(*target_end), stop
    )


_edit_aligner = functools.lru_cache(maxsize=16)(functools.partial(Aligner, edit=True))


def edit_distance(
    query: Letters,
    target: Letters,
    *,
    mode: Literal["global", "prefix", "infix"] = "global",
    max_edits: int | None = None,
    band: int | None = None,
    alphabet: Alphabet | None = None,
) -> int | None:
    """The fewest substitutions, insertions and deletions, or None past `max_edits`.

    Case does not matter, and with `alphabet="dna"` U is T. For a CIGAR or a batch, use
    `Aligner(mode, edit=True)`.
    """
    aligner = _edit_aligner(mode, max_edits=max_edits, band=band, alphabet=alphabet)
    return aligner.distance(query, target)
