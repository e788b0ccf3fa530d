import pickle
import random

import pytest
from samples import PROTEIN, database, letters, reverse_complement

import lanealign
from lanealign import Aligner, Searcher, SearchWarning


def test_significance_is_that_of_blastn():
    query = letters(random.Random(1), 203)
    target = query[:100] + {"A": "C"}.get(query[100], "A") + query[101:]
    [hit] = lanealign.search(query, target, database_size=(9203, 10), evalue=1e-5)
    assert (hit.score, hit.cigar, hit.strand) == (401, "100=1X102=", "+")
    assert (f"{hit.bits:.3f}", f"{hit.evalue:.5e}") == ("362.862", "1.86257e-103")


def test_the_minus_strand():
    gene = letters(random.Random(2), 40)
    targets = ["ACGT", "NN" + reverse_complement(gene)]
    [hit] = lanealign.search("N" * 5 + gene + "N", targets, evalue=1e-5)
    assert (hit.target_index, hit.strand) == (1, "-")
    assert (hit.query_span, hit.target_span) == ((5, 45), (2, 42))
    assert f"query  45 {reverse_complement(gene)} 6" in str(hit)
    assert str(pickle.loads(pickle.dumps(hit))) == str(hit)
    assert lanealign.search(gene, targets, strand="plus", evalue=1e-5) == []


def test_protein_is_searched_exactly():
    queries, targets = database(3, PROTEIN)
    hits = lanealign.search(queries, targets, alphabet="protein", evalue=1e-10)
    assert len(hits) == sum(map(bool, targets))
    for hit in hits:
        pair = queries[hit.query_index], targets[hit.target_index]
        assert hit.alignment == Aligner(preset="blastp").align(*pair)


def test_options_reach_the_search():
    target = letters(random.Random(4), 90)
    query = "".join(
        {"A": "C"}.get(base, "A") if place % 9 == 8 else base for place, base in enumerate(target)
    )
    for options, count in [
        ({"word_size": 9}, 0),
        ({"word_size": 8}, 1),
        ({"seeds": ["1111011111111"]}, 1),
        ({"exhaustive": True}, 1),
    ]:
        searcher = pickle.loads(pickle.dumps(Searcher(evalue=1e-10, **options)))
        assert len(searcher.search(query, target)) == count


@pytest.mark.parametrize("top", [None, 3])
def test_a_long_search_in_parts_equals_one_in_a_piece(top, monkeypatch):
    searcher, (queries, targets) = Searcher(top=top), database(5)
    wanted = searcher.search(queries, targets)
    monkeypatch.setattr("lanealign._search.SEEDED_PART", 20_000)
    assert searcher.search(queries, targets, threads=1) == wanted and len(wanted) >= 15


def test_warnings_and_errors():
    with pytest.warns(SearchWarning, match=r"queries\[0\] and 1 more: .*shorter") as caught:
        assert lanealign.search(["ACG", "T"], ["ACGT" * 9]) == []
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match=r"targets\[1\]: 'E' at position 0"):
        lanealign.search("ACGT", ["ACGT", "EQ"])
    with pytest.raises(ValueError, match="expected"):
        Searcher(match=9, mismatch=1)
    with pytest.raises(ValueError, match="not both"):
        Searcher(word_size=9, seeds=["101"])
