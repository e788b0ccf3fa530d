"""Times batches from Rust, C and Python on one thread, and single calls beside parasail's package.

Each batch runs in a process of its own, in turns on one core, and all scores must agree. A ratio
is the median over the rounds, since a machine's speed drifts by more than the bindings cost.
Single calls count their best round.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from operator import truediv
from pathlib import Path
from statistics import median
from typing import Any

import lanealign

# The peer benchmark's job: its files, mode and call. Local jobs are of protein.
JOBS = {
    "protein-db": ("protein-queries", "protein-db", "local", "score_all"),
    "protein-batch": ("protein.query", "protein.target", "local", "align_pairs"),
    "short-score": ("short.query", "short.target", "infix", "score_pairs"),
    "short-cigar": ("short.query", "short.target", "infix", "align_pairs"),
    "kilobase": ("kilobase.query", "kilobase.target", "global", "align_pairs"),
}
SINGLE_CALLS = 2000
HOME = Path(sys.prefix)


def find(folder: Path, stem: str) -> Path:
    plain = folder / f"{stem}.fa"
    return plain if plain.exists() else folder / f"{stem}.fa.gz"


def sequences(path: Path) -> list[str]:
    return [letters for _, letters in lanealign.read_fasta(path)]


def python_batch(mode: Any, call: str, *files: str) -> None:
    """The counterpart of batch.c."""
    queries, targets = (Path(file).read_text().splitlines() for file in files)
    aligner = lanealign.Aligner(mode, alphabet="protein" if mode == "local" else "dna")
    began = time.perf_counter()
    results = getattr(aligner, call)(queries, targets, threads=1)
    seconds = time.perf_counter() - began
    scores = [found.score for found in results] if call == "align_pairs" else results.flat
    print(seconds, *scores, sep="\n")


def batches(folder: Path, job: str, rounds: int, scratch: Path) -> str:
    *stems, mode, call = JOBS[job]
    files, lists = [find(folder, stem) for stem in stems], [scratch / stem for stem in stems]
    for file, lines in zip(files, lists, strict=True):
        lines.write_text("".join(f"{letters}\n" for letters in sequences(file)))
    worker = HOME.parent / "release/lanealign-peers"
    commands: list[list[str | Path]] = [
        [worker, "--worker", "best", lanealign.backends()[-1], "--jobs", job, *files],
        [HOME / "batch", mode, call, *lists],
        [sys.executable, __file__, "--worker", mode, call, *lists],
    ]
    runs = [[subprocess.check_output(one).split() for one in commands] for _ in range(rounds)]
    if any(output[1:] != runs[0][0][1:] for run in runs for output in run):
        sys.exit(f"{job}: the scores differ")
    rust, *others = ([float(output[0]) for output in one] for one in zip(*runs, strict=True))
    c, python = (median(map(truediv, seconds, rust)) for seconds in others)
    return f"| {job} | {median(rust):.4f} | {c:.2f} | {python:.2f} |"


def single_calls(folder: Path, rounds: int) -> None:
    import parasail  # type: ignore[import-untyped, import-not-found, unused-ignore]

    queries, targets = (
        sequences(find(folder, stem))[:SINGLE_CALLS] for stem in JOBS["short-score"][:2]
    )
    aligner, matrix = lanealign.Aligner("infix"), parasail.matrix_create("ACGT", 2, -4)

    def theirs(name: str) -> Callable[[str, str], Any]:
        function = getattr(parasail, name)
        if "trace" not in name:
            return lambda query, target: function(query, target, 6, 2, matrix).score
        return lambda query, target: with_cigar(function(query, target, 6, 2, matrix), True)

    def with_cigar(found: Any, decode: bool = False) -> tuple[int, str]:
        cigar = found.cigar
        return found.score, cigar.decode if decode else cigar

    def score_of(result: Any) -> Any:
        return result[0] if isinstance(result, tuple) else result

    print("\n| one 150-base pair | microseconds | parasail's | its fastest right function |")
    print("|---|--:|--:|---|")
    wanted = aligner.score_pairs(queries, targets).tolist()
    for label, prefix, ours in [
        ("score", "sg_dx", aligner.score),
        ("CIGAR", "sg_dx_trace", lambda query, target: with_cigar(aligner.align(query, target))),
    ]:
        kinds = [f"{way}_{width}" for way in ("scan", "striped") for width in ("16", "32", "sat")]
        calls = {"ours": ours} | {f"{prefix}_{kind}": theirs(f"{prefix}_{kind}") for kind in kinds}
        best: dict[str, float] = {}
        for _ in range(rounds):
            for name, function in calls.items():
                began = time.perf_counter()
                results = list(map(function, queries, targets))
                each = (time.perf_counter() - began) * 1e6 / len(queries)
                if list(map(score_of, results)) == wanted:
                    best[name] = min(each, best.get(name, each))
        our_time, rival = best.pop("ours"), min(best, key=best.__getitem__)
        print(f"| {label} | {our_time:.1f} | {best[rival]:.1f} | {rival} |")


def main() -> None:
    parser = argparse.ArgumentParser("benches/bindings/run", description=__doc__)
    parser.add_argument("data", type=Path, help="a folder of workloads, as for benches/peers/run")
    parser.add_argument("--jobs", nargs="*", choices=JOBS, default=JOBS)
    parser.add_argument("--rounds", type=int, default=15)
    arguments = parser.parse_args()
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print("| batch | Rust, seconds | C / Rust | Python / Rust |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        for job in arguments.jobs:
            print(batches(arguments.data, job, arguments.rounds, Path(scratch)), flush=True)
    single_calls(arguments.data, arguments.rounds)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--worker"]:
        python_batch(*sys.argv[2:])
    else:
        main()
