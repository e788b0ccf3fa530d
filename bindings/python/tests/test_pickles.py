import pickle
from dataclasses import replace
from pathlib import Path

import pytest
import released

import lanealign
from lanealign import Aligner, Hit


@pytest.mark.parametrize("path", sorted(released.FOLDER.iterdir()), ids=lambda path: path.stem)
def test_released_pickles_open_whole(path: Path) -> None:
    stored = pickle.loads(path.read_bytes())
    for found, wanted in zip(stored, released.objects()[: len(stored)], strict=True):
        if isinstance(wanted, list) and isinstance(wanted[0], Hit):
            # The statistics may have been refined since.
            assert (found[0].score, round(found[0].bits)) == (82, 75)
            assert 0 < found[0].evalue < 1e-15
            wanted = [replace(wanted[0], bits=found[0].bits, evalue=found[0].evalue)]
        assert repr(found) == repr(wanted)
        assert found == wanted or isinstance(wanted, Warning)
    assert stored[1].rules == "standard" and stored[1].score("ACCA", "AC") == 2


def test_the_next_release_will_store_every_type() -> None:
    stored = pickle.dumps(released.objects())
    types = [name for name in lanealign.__all__ if isinstance(getattr(lanealign, name), type)]
    assert [name for name in types if name.encode() not in stored] == []


def test_decimals_and_gap_models_survive():
    aligner = Aligner("global", gap_open2=7.25, gap_extend2=0.5, deletion_open=5, gaps="right")
    found = aligner.align("ACGTTTTTTACG", "ACGTACG")
    assert (found.score, found.cigar) == (4.75, "4=5I3=")
    twin, restored = pickle.loads(pickle.dumps((aligner, found)))
    assert twin == aligner and restored == found == twin.align("ACGTTTTTTACG", "ACGTACG")
    assert (restored.score, hash(restored)) == (4.75, hash(found))
