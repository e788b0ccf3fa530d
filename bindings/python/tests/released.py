"""One of each thing that pickles. Run as a script, it writes them to `data/VERSION.pickle`.

New things go at the end, so that each release's file holds the start of today's list.
"""

import pickle
from pathlib import Path

import lanealign
from lanealign import Aligner, Searcher

GENE = "ATGGCGTACGTTAGCCTAGGATCCGATTACAGGCTTAACGT"
OTHER_STRAND = "ACGTTAAGCCTGTAATCGGATCCTAGGCTAACGTACGCCAT"
FOLDER = Path(__file__).parent / "data"


def objects() -> list[object]:
    matrix = {("A", "A"): 2, ("A", "C"): -10, ("C", "C"): 0}
    extender = Aligner("extend", xdrop=10, zdrop=30, end_bonus=2, start_score=3, band=9)
    return [
        Aligner(),
        Aligner("global", free_ends=["query_end"], matrix=matrix, gap_open=9, min_score=-40),
        Aligner(preset="emboss-dna", gap_extend=2, ambiguous=0, memory_budget=10**6),
        Aligner("infix", edit=True, max_edits=3, alphabet="dna"),
        extender,
        Searcher("blastn", match=1, mismatch=3, evalue=0.01, top=2),
        Aligner("global", band=0).align("ACGTT", "ACGT"),
        Aligner(min_score=9).align_pairs(["TTACGTACG", "A"], ["GGGACGTTCGTACG", "A"]),
        extender.extend("GATTACAGATTACA", "CCCGATTACAGATTGGGGGGGG", 4, 7, score=5),
        lanealign.search([GENE], ["CC" + OTHER_STRAND], evalue=1e-6),
        lanealign.SearchWarning("a limit was applied"),
        next(Aligner("infix", min_score=8).find_all("GATT", "CCGATTCC")),
        Aligner().score_best("GATT", "AATC", strand="both"),
    ]


if __name__ == "__main__":
    (FOLDER / f"{lanealign.__version__}.pickle").write_bytes(pickle.dumps(objects()))
