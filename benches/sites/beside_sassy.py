#!/usr/bin/env python3
"""Times `lanealign edit --all` beside sassy's command, and checks that they find the same sites.

    RUSTFLAGS="-C target-cpu=native" cargo install sassy
    cargo build --release
    benches/sites/beside_sassy.py GENOME.fa.gz
    benches/sites/beside_sassy.py GENOME.fa.gz --job 50,32,4 --job 200,23,3,0.2

A job is COUNT,LENGTH,EDITS and perhaps the share of letters that become IUPAC codes. Patterns are
cut from the genome and edited, with a fixed seed. Both commands read the uncompressed genome and
search both strands on one thread. A time is the best of several runs of the whole process, and
sassy's is that of the faster of its two algorithms. LANEALIGN_BACKEND picks lanealign's backend.
"""

import argparse
import csv
import gzip
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

CODES = {"A": "RWMDN", "C": "YSMHN", "G": "RSKVN", "T": "YWKBN"}
# sassy's second algorithm keeps a pattern in one machine word.
LONGEST_FOR_V2 = 64


class Job(NamedTuple):
    patterns: int
    length: int
    edits: int
    degenerate: float = 0.0


def parse_job(text: str) -> Job:
    patterns, length, edits, *rest = text.split(",")
    return Job(int(patterns), int(length), int(edits), *map(float, rest))


def make_pattern(rng: random.Random, genome: str, job: Job) -> str:
    while True:
        start = rng.randrange(len(genome) - job.length - job.edits)
        letters = list(genome[start : start + job.length + job.edits])
        if set(letters) <= set(CODES):
            break
    for _ in range(rng.randint(0, job.edits)):
        place, (cut, added) = rng.randrange(job.length), rng.choice([(1, 1), (1, 0), (0, 1)])
        letters[place : place + cut] = rng.choices("ACGT", k=added)
    return "".join(
        rng.choice(CODES[letter]) if rng.random() < job.degenerate else letter
        for letter in letters[: job.length]
    )


def timed(command: list[str], output: Path) -> float:
    with output.open("wb") as rows:
        began = time.perf_counter()
        subprocess.run(command, stdout=rows, stderr=subprocess.DEVNULL, check=True)
        return time.perf_counter() - began


def plus_sites(output: Path, *columns: str) -> Counter[tuple[str, ...]]:
    with output.open() as rows:
        table = csv.DictReader(rows, delimiter="\t")
        plus = (row for row in table if row["strand"] == "+")
        # sassy gives a record's whole header as its name.
        return Counter(tuple(row[column].split()[0] for column in columns) for row in plus)


def race(job: Job, letters: str, genome: Path, args: argparse.Namespace) -> bool:
    """Prints a row, and returns whether each pattern has as many sites at each distance."""
    rng, patterns = random.Random(1), genome.with_name("patterns.fa")
    records = (f">p{index}\n{make_pattern(rng, letters, job)}\n" for index in range(job.patterns))
    patterns.write_text("".join(records))
    ours = [args.lanealign, "edit", "--mode", "infix", "--all", "--strand", "both", "-t", "1"]
    ours += ["-k", str(job.edits), str(patterns), str(genome), *["--iupac"] * (job.degenerate > 0)]
    theirs = [
        args.sassy,
        "search",
        "-j",
        "1",
        "-k",
        str(job.edits),
        "-f",
        str(patterns),
        str(genome),
    ]
    commands = {"lanealign": ours, "v1": [*theirs, "-a", "iupac" if job.degenerate else "dna"]}
    if job.length <= LONGEST_FOR_V2:
        commands["v2"] = [*theirs, "--v2"]

    times = {name: timed(command, genome.with_name(name)) for name, command in commands.items()}
    rival = min(commands.keys() - {"lanealign"}, key=times.__getitem__)
    for name in ["lanealign", rival] * (args.runs - 1):
        times[name] = min(times[name], timed(commands[name], genome.with_name(name)))
    found = plus_sites(genome.with_name("lanealign"), "query", "target", "distance")
    wanted = plus_sites(genome.with_name(rival), "pat_id", "text_id", "cost")
    milliseconds = (f"{1000 * times[name]:.1f}" for name in ("lanealign", rival))
    speedup, verdict = times[rival] / times["lanealign"], "yes" if found == wanted else "NO"
    row = *job, *milliseconds, rival, f"{speedup:.1f}", found.total(), wanted.total(), verdict
    print(*row, sep="\t", flush=True)
    return found == wanted


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("genome", type=Path)
    parser.add_argument("--job", type=parse_job, action="append")
    parser.add_argument("--runs", type=int, default=7)
    parser.add_argument("--lanealign", default="target/release/lanealign")
    parser.add_argument("--sassy", default="sassy")
    args = parser.parse_args()

    data = args.genome.read_bytes()
    text = (gzip.decompress(data) if args.genome.suffix == ".gz" else data).decode()
    letters = "".join(line for line in text.splitlines() if not line.startswith(">")).upper()
    header = *Job._fields, "ms", "sassy_ms", "algorithm", "speedup", "plus", "sassy_plus", "same"
    print(*header, sep="\t")
    with tempfile.TemporaryDirectory() as folder:
        genome = Path(folder, "genome.fa")
        genome.write_text(text)
        jobs = args.job or [Job(200, 23, 3), Job(10, 1000, 100)]
        differing = [job for job in jobs if not race(job, letters, genome, args)]
    if differing:
        sys.exit(f"the sites differ in {differing}")


if __name__ == "__main__":
    main()
