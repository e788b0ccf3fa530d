"""Ctrl-C stops a long call on every thread, and harms nothing."""

import signal
import subprocess
import sys
import time

import pytest

INTERRUPTED = """
import os, random, signal, sys, time, lanealign
from lanealign import Aligner, search
signal.signal(signal.SIGINT, signal.default_int_handler)
rng = random.Random(1)
q, t = ("".join(rng.choices("ACGT", k=20_000)) * 200 for _ in "qt")
aligner = Aligner({options})
samples = [(q[:n], q[9 : n // 2] + t[:n]) for n in (20, 900)]
wanted = [aligner.align(*pair) for pair in samples]
try:
    print("ready", flush=True)
    {call}
except KeyboardInterrupt:
    # A thread that went on would use up processor time in every one of these pauses.
    for _ in range(10):
        before = time.process_time()
        time.sleep(0.3)
        if time.process_time() - before < 0.002:
            print("stopped")
            break
    assert [aligner.align(*pair) for pair in samples] == wanted
    assert aligner.align_pairs(*zip(*samples * 200)) == wanted * 200
"""


# Each call would take many minutes, or wait for ever.
@pytest.mark.parametrize(
    ("options", "call"),
    [
        ("", "aligner.score(q, t)"),
        ("backend='scalar'", "aligner.score(q, t)"),
        ("'global'", "aligner.align(q, t)"),
        ("'global', preset='map-ont', band=100_000", "aligner.align(q, t)"),
        ("'global', edit=True", "aligner.score(q * 4, t * 4)"),
        ("'infix', edit=True", "aligner.align(q * 4, t * 4)"),
        ("'global', zdrop=10**7", "aligner.align(q, t)"),
        ("'extend', zdrop=10**7", "aligner.score(q, t)"),
        ("'extend', stop_at_nonpositive_row=True", "aligner.extend(q, q, 0, 0)"),
        ("'extend', xdrop=100, match=0, gap_extend=0", "aligner.score(q, q)"),
        ("'extend', xdrop=100, backend='scalar', gap_open=0, gap_extend=0", "aligner.score(q, q)"),
        ("", "aligner.score_pairs([q] * 9, [t] * 9)"),
        ("", "aligner.align_all([q[:999]] * 3000, [t[:999]] * 3000, threads=3)"),
        ("", "aligner.score_all([q[:999]] * 3000, [t[:999]] * 3000, threads=1)"),
        ("'infix', min_score=0", "list(aligner.find_all([q[:9000]] * 999, t, threads=2))"),
        ("'infix', edit=True, max_edits=900", "list(aligner.find_all([q[:3000]] * 9999, t))"),
        ("min_score=10**6", "list(aligner.find_all(q, t, threads=1))"),
        ("", "os.mkfifo(sys.argv[1]); lanealign.read_fasta(sys.argv[1])"),
        ("", "os.mkfifo(sys.argv[1]); Aligner(matrix=sys.argv[1])"),
        ("", "search(q, [t] * 9, exhaustive=True)"),
        ("", "search(q[:20_000], [t] * 500, word_size=5)"),
        ("", "search(q, [q] * 500)"),
        ("", "search([q[:900]] * 500, [q[:2000]] * 500, alphabet='protein')"),
    ],
)
def test_ctrl_c(options, call, tmp_path):
    program = INTERRUPTED.format(options=options, call=call)
    command = [sys.executable, "-c", program, tmp_path / "pipe"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "ready\n"
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=120)[0] == "stopped\n"
            assert child.returncode == 0
        finally:
            child.kill()


def passes(program):
    return subprocess.run([sys.executable, "-c", program], check=False, timeout=300).returncode == 0


def test_a_signal_handler_may_align_and_the_call_goes_on():
    assert passes("""
import signal, lanealign
aligner, scores = lanealign.Aligner(backend="scalar"), []
def handler(*_):
    scores.extend(aligner.score("A" * n, "A" * n) for n in (5, 3000))
    if len(scores) == 4:
        raise TimeoutError
    signal.setitimer(signal.ITIMER_REAL, 0.01)
signal.signal(signal.SIGALRM, handler)
try:
    signal.setitimer(signal.ITIMER_REAL, 0.5)
    aligner.score("ACGT" * 500_000, "GATTC" * 500_000)
except TimeoutError:
    pass
assert scores == [10, 6000] * 2
""")


def test_pairs_and_small_batches_start_no_thread():
    assert passes("""
import os
# No thread could have a stack of this size.
os.environ["RUST_MIN_STACK"] = str(2**60)
import lanealign, pytest
read, genome = "GATTACA" * 99, "GATTACA" * 99 + "C" * 10**7
aligner = lanealign.Aligner("extend", zdrop=50)
assert aligner.extend(read, genome, 0, 0).alignment.score == 1386
assert list(aligner.score_pairs([read] * 9, [read] * 9)) == [1386] * 9
assert aligner.score_all([], [read]).shape == (0, 1)
with pytest.raises(RuntimeError, match="cannot start threads"):
    aligner.score_all([read] * 99, [read] * 99)
""")
