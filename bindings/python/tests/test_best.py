import pickle

import pytest
from samples import pairs, reverse_complement

from lanealign import Aligner, BestScore


@pytest.mark.parametrize("top", [None, 1, 3])
@pytest.mark.parametrize("options", [{}, {"min_score": 14}, {"mode": "infix", "gap_extend": 0.5}])
def test_the_best_are_those_of_a_loop(options, top):
    queries, targets = pairs(5, 12, longest=90)
    queries[::2] = map(reverse_complement, queries[::2])
    aligner, wanted = Aligner(**options), []
    for i, query in enumerate(queries):
        rows = []
        for j, target in enumerate(targets):
            ways = [("+", query), ("-", reverse_complement(query))]
            found = [(i, j, sign, aligner.align(letters, target)) for sign, letters in ways]
            rows += sorted((row for row in found if row[3]), key=lambda row: -row[3].score)[:1]
        wanted += sorted(rows, key=lambda row: -row[3].score)[:top] if top else rows
    assert {row[2] for row in wanted} == {"+", "-"}

    found = aligner.align_best(queries, targets, top=top, strand="both")
    assert [(it.query_index, it.target_index, it.strand, it.alignment) for it in found] == wanted
    scores = aligner.score_best(queries, targets, top=top, strand="both", threads=2)
    assert scores == [BestScore(*row[:3], row[3].score) for row in wanted]
    assert pickle.loads(pickle.dumps((found, scores))) == (found, scores)


def test_paired_lists():
    found = Aligner().align_best(
        ["CCGATTACA", "TTTG"], ["TGTAATC", "TTTG"], strand="both", paired=True
    )
    assert [(it.target_index, it.strand, it.query_span) for it in found] == [
        (0, "-", (2, 9)),
        (1, "+", (0, 4)),
    ]


def test_refusals():
    with pytest.raises(ValueError, match=r"queries\[1\] against targets\[0\].*position 1 of"):
        Aligner().align_best(["A", "A?CC"], ["A", "C"], strand="minus")
    with pytest.raises(ValueError, match="top=-1 is out of range"):
        Aligner().score_best("A", "A", top=-1)
    with pytest.raises(ValueError, match="cannot pair up"):
        Aligner().score_best(["A"], ["A", "C"], paired=True)
    with pytest.raises(ValueError, match="needs alphabet"):
        Aligner(alphabet="protein").align_best("A", "A", strand="both")
