import pickle
import random
import tracemalloc
import warnings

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
    hits = lanealign.search(queries, targets, alphabet="protein", evalue=1e-10, composition=False)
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


def test_composition_tells_kinship_from_bias():
    rng = random.Random(6)
    domain = letters(rng, 80, PROTEIN)
    query = domain + letters(rng, 150, "QQQSSPN")
    targets = [letters(rng, 200, "QQQSSPN"), domain + letters(rng, 30, PROTEIN) + domain]
    hits = lanealign.search(query, targets, preset="blastp", evalue=1e-6)
    assert [(hit.target_index, hit.target_span[0] // 100) for hit in hits] == [(1, 0), (1, 1)]
    plain = lanealign.search(query, targets[0], preset="blastp", composition=False)
    assert plain[0].evalue < 1e-6


def test_iupac_codes_score_as_in_blastn():
    primer, site = "GGACTACNVGGGTWTCTAAT", "CCGGACTACAAGGGTATCTAATCC"
    [hit] = lanealign.search(primer, site, preset="blastn-short", evalue=1e-3)
    assert (hit.score, f"{hit.bits:.1f}") == (12, "26.1")
    [flat] = lanealign.search(primer, site, preset="blastn-short", evalue=1e-3, ambiguous=-2)
    assert flat.score == 11


GENE = letters(random.Random(7), 60)


@pytest.mark.parametrize(
    ("query", "options", "advice", "change"),
    [
        (GENE[:9], {}, 'preset="blastn-short"', {"preset": "blastn-short"}),
        (GENE[:20], {"preset": "megablast"}, "word_size=11", {"word_size": 11}),
        (GENE[:9], {"seeds": ["1" * 10]}, "in place of seeds", {"word_size": 7, "seeds": ()}),
        (GENE[:3], {}, "exhaustive=True", {"exhaustive": True}),
        ("A" * 30, {}, "dust=False", {"dust": False}),
        (GENE.lower(), {"mask_lowercase": True}, "lowercase=False", {"mask_lowercase": False}),
    ],
)
def test_advice_works_when_followed(query, options, advice, change):
    target = GENE + "A" * 30
    with pytest.warns(SearchWarning, match=f"no hit can be found.*{advice}$"):
        assert lanealign.search(query, target, **options) == []
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert lanealign.search(query, target, **options | change)


def test_advice_for_protein_names_what_is_in_the_way():
    with pytest.raises(ValueError, match=r'alphabet="protein" without preset and strand$'):
        lanealign.search("MKE", "MKE", preset="blastn", strand="minus")


@pytest.mark.parametrize("top", [None, 3])
@pytest.mark.parametrize("size", [None, (10**6, 100)])
def test_an_iterator_of_targets_gives_the_hits_of_a_list(top, size, monkeypatch):
    searcher, (queries, targets) = Searcher(top=top, database_size=size), database(8)
    monkeypatch.setattr("lanealign._search.STREAMED_LETTERS", 1)
    monkeypatch.setattr("lanealign._stream.MOST_IN_MEMORY", 1)
    wanted = searcher.search(queries, targets)
    assert searcher.search(queries, iter(targets)) == wanted and len(wanted) >= 15
    with pytest.raises(ValueError, match=r"targets\[46\]: 'E'"):
        searcher.search(queries, iter([*targets, "E"]))
    with pytest.raises(TypeError, match=r"targets\[46\] must be"):
        searcher.search(queries, iter([*targets, 1]))


def test_an_iterator_of_targets_is_not_held_in_memory():
    def peak(count):
        tracemalloc.start()
        hits = lanealign.search(GENE, ("N" * (10**6 + n) + GENE for n in range(count)), evalue=1e-9)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert len(hits) == count
        return most

    assert peak(60) < 1.2 * peak(6)


def test_a_gap_model_without_statistics_is_refused():
    with pytest.raises(ValueError, match="two-piece gap costs, for which there are no E-values"):
        Searcher("map-ont")


def test_scores_out_of_range_name_the_pair(monkeypatch):
    long = letters(random.Random(1), 11_000)
    searcher = Searcher(match=200_000, mismatch=300_000, gap_open=700_000, gap_extend=200_000)
    monkeypatch.setattr("lanealign._stream.MOST_IN_MEMORY", 1)
    with pytest.raises(ValueError, match=r"^queries\[1\] against targets\[2\]: scores could"):
        searcher.search(["ACGTTGCAAGCT" * 3, long], iter(["ACGT", "ACGT", long]))
