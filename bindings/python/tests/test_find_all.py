"""Every alignment within a threshold, and IUPAC matching."""

import itertools
import pickle
import random
import subprocess
import sys

import pytest
from samples import letters, mutated, reverse_complement

from lanealign import Aligner, backends

TARGETS = ["TTTGTAATCTTTTGAGCACATT", "", "GATTACA"]


def test_sites_on_both_strands():
    aligner = Aligner("infix", edit=True, max_edits=1, iupac=True)
    found = list(aligner.find_all(["CCCCCCC", "GATYACA"], TARGETS, strand="both"))
    assert [(it.target_index, it.strand, it.target_span, it.score, it.cigar) for it in found] == [
        (0, "-", (2, 9), 0, "7="),
        (0, "+", (13, 20), -1, "2=1X4="),
        (2, "+", (0, 7), 0, "7="),
    ]
    assert {(it.query_index, it.query_span) for it in found} == {(1, (0, 7))}
    assert found[0].alignment.aligned_strings() == ("TGTRATC", "TGTAATC")
    assert "query  7 TGTRATC 1" in str(found[0])
    twin, restored = pickle.loads(pickle.dumps((aligner, found)))
    assert twin.iupac and restored == found
    assert list(twin.find_all(["CCCCCCC", "GATYACA"], TARGETS, strand="minus")) == found[:1]


def test_local_alignments_come_best_first():
    aligner = Aligner(match=1.5, min_score=9)
    query, target = "GATTACAGGC", "GATTACATTTTTGATTACAGGC"
    found = list(aligner.find_all(query, target))
    assert [(it.score, it.target_span) for it in found] == [(15.0, (12, 22)), (10.5, (0, 7))]
    assert found[0].alignment == aligner.align(query, target)
    [_, second] = aligner.find_all(reverse_complement(query), target, strand="minus")
    assert (second.query_span, second.alignment.query_span) == ((3, 10), (0, 7))


def test_backends_and_threads_agree():
    rng = random.Random(1)
    queries = [letters(rng, 25) for _ in range(8)]
    copies = (mutated(rng, rng.choice(queries), 0.05) + letters(rng, 900) for _ in range(300))
    genome = "".join(copies)
    results = [
        list(Aligner("infix", min_score=36, backend=name).find_all(queries, genome, threads=count))
        for name in backends()
        for count in (1, 3)
    ]
    assert len(results[0]) > 100 and all(found == results[0] for found in results)


def test_the_iterator_is_lazy():
    # There are two billion.
    found = Aligner("infix", min_score=4).find_all(["AC"] * 2000, "ACG" * 1_000_000)
    assert [it.target_span for it in itertools.islice(found, 2)] == [(0, 2), (3, 5)]


PEAK = """
import resource, lanealign
target = "A" * 1_000_000, "ACG" * 333_333
for letters in target:
    count = sum(1 for _ in lanealign.Aligner("infix", min_score=4).find_all("AC", letters))
    print(count, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs ru_maxrss in kilobytes")
def test_memory_does_not_grow_with_the_sites():
    printed = subprocess.check_output([sys.executable, "-c", PEAK], text=True)
    none, before, many, after = map(int, printed.split())
    assert (none, many) == (0, 333_333) and after < before + 10_000


@pytest.mark.parametrize(
    ("options", "strand", "query", "words"),
    [
        ({}, "plus", "A", "needs min_score"),
        ({"mode": "infix", "edit": True}, "plus", "A", "needs max_edits"),
        ({"mode": "global", "min_score": 1}, "plus", "A", "infix or local"),
        ({"min_score": 1, "band": 3}, "plus", "A", "no band"),
        ({"min_score": 1}, "up", "A", "unknown strand"),
        ({"mode": "infix", "edit": True, "max_edits": 1}, "both", "A", 'alphabet="dna"'),
        ({"min_score": 1}, "plus", ["A", "A!"], r"queries\[1\]: '!' at position 1"),
    ],
)
def test_refusals_come_at_once(options, strand, query, words):
    with pytest.raises(ValueError, match=words):
        Aligner(**options).find_all(query, "A", strand=strand)


def test_iupac_matching():
    found = Aligner("global", iupac=True, mismatch=0.5).align("GARTNCAY", "GAGTTCNC")
    assert (found.score, found.cigar) == (13.5, "6=1X1=")
    for options in {"matrix": "EDNAFULL"}, {"alphabet": "protein"}, {"ambiguous": 0}:
        with pytest.raises(ValueError, match=r"(?i)iupac"):
            Aligner(iupac=True, **options)
