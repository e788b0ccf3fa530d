#!/usr/bin/env python3
"""Runs `lanealign search` and BLAST+ on the same FASTA files, one thread each.

Prints the share of BLAST's alignments that lanealign finds, the ratio of their times, and their
memory. lanealign's time includes its indexing; BLAST's leaves out makeblastdb.
"""

import argparse
import gzip
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BLAST = {
    "blastn": "blastn -task blastn",
    "sensitive": "blastn -task blastn",
    "megablast": "blastn -task megablast",
    "blastp": "blastp -comp_based_stats 0",
}
COLUMNS = "6 qseqid sseqid qlen qstart qend sstart send score bitscore evalue btop"

# Query, target and strand.
Pair = tuple[str, str, str]


@dataclass
class Hit:
    """Coordinates are 0-based and half-open, on the strand of the query that aligns."""

    query: range
    target: range
    runs: list[tuple[int, str]]
    score: int
    bits: str
    evalue: str

    @cached_property
    def blocks(self) -> dict[int, list[range]]:
        """The target's aligned letters, by diagonal."""
        blocks: dict[int, list[range]] = defaultdict(list)
        i, j = self.query.start, self.target.start
        for length, op in self.runs:
            if op in "=X":
                along = blocks[i - j]
                start = along.pop().start if along and along[-1].stop == j else j
                along.append(range(start, j + length))
            i, j = i + length * (op != "D"), j + length * (op != "I")
        return blocks


def overlap(a: range, b: range) -> int:
    return max(0, min(a.stop, b.stop) - max(a.start, b.start))


def on_strand(start: int, end: int, length: int, strand: str) -> range:
    return range(start, end) if strand == "+" else range(length - end, length - start)


def read_ours(path: Path) -> dict[Pair, list[Hit]]:
    hits = defaultdict(list)
    for row in map(json.loads, path.read_text().splitlines()):
        query = on_strand(row["query_start"], row["query_end"], row["query_length"], row["strand"])
        target = range(row["target_start"], row["target_end"])
        runs = [(int(length), op) for length, op in re.findall(r"(\d+)(\D)", row["cigar"])]
        hit = Hit(query, target, runs, row["score"], str(row["bits"]), str(row["evalue"]))
        hits[row["query"], row["target"], row["strand"]].append(hit)
    return hits


def read_blast(path: Path, scale: int) -> dict[Pair, list[Hit]]:
    hits = defaultdict(list)
    for line in path.read_text().splitlines():
        query, target, *numbers, bits, evalue, path_text = line.split()
        length, query_from, query_to, first, last, score = map(int, numbers)
        strand = "+" if first <= last else "-"
        runs = [
            (int(same), "=") if same else (1, "D" if a == "-" else "I" if b == "-" else "X")
            for same, a, b in re.findall(r"(\d+)|(\D)(\D)", path_text)
        ]
        spans = (
            on_strand(query_from - 1, query_to, length, strand),
            range(min(first, last) - 1, max(first, last)),
        )
        hits[query, target, strand].append(
            Hit(*spans, runs[:: int(strand + "1")], score * scale, bits, evalue)
        )
    return hits


def follows(ours: Hit, theirs: Hit) -> bool:
    """Whether `ours` aligns at least half of the very pairs of letters that `theirs` does."""
    if ours.query.start >= theirs.query.stop or ours.query.stop <= theirs.query.start:
        return False
    if not overlap(ours.target, theirs.target):
        return False
    own, other = ours.blocks, theirs.blocks
    shared = sum(
        overlap(a, b) for diagonal in other for a in other[diagonal] for b in own[diagonal]
    )
    return 2 * shared >= sum(len(block) for blocks in other.values() for block in blocks)


def prints_alike(ours: Hit, theirs: Hit) -> bool:
    """Whether our bits and E-value round to the digits that BLAST prints."""

    def error(value: str, printed: str) -> Decimal:
        return (Decimal(value) - Decimal(printed)).scaleb(
            -int(Decimal(printed).as_tuple().exponent)
        )

    # BLAST cuts whole bits off without rounding, and prints E-values under 1e-180 as 0.0.
    bits = abs(error(ours.bits, theirs.bits) - (0 if "." in theirs.bits else Decimal("0.5")))
    if theirs.evalue == "0.0":
        return bits <= 0.501 and float(ours.evalue) < 1e-180
    return max(bits, abs(error(ours.evalue, theirs.evalue))) <= 0.501


def timed(command: list[str], folder: Path) -> tuple[float, float]:
    """Seconds and peak megabytes."""
    start = time.perf_counter()
    subprocess.run(["time", "-f", "%M", "-o", "memory", *command], cwd=folder, check=True)
    return time.perf_counter() - start, int((folder / "memory").read_text()) / 1024


def unpack(source: Path, destination: Path) -> bool:
    """Copies a FASTA file under plain names, which BLAST leaves alone. Returns whether it is protein."""
    with source.open("rb") as file:
        opener = gzip.open if file.read(2) == b"\x1f\x8b" else open
    is_protein = False
    with opener(source, "rb") as lines, destination.open("wb") as copy:
        for number, line in enumerate(lines, 1):
            is_header = line.startswith(b">")
            copy.write(b">line%d\n" % number if is_header else line)
            is_protein |= not is_header and re.search(rb"[EFILPQ]", line[:200].upper()) is not None
    return is_protein


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("query", type=Path, help="FASTA, plain or gzip")
    parser.add_argument("database", type=Path)
    parser.add_argument("--preset", choices=BLAST, help="default: blastn or blastp")
    parser.add_argument("--evalue", help="default: 1e-10 for DNA, 1e-5 for protein")
    parser.add_argument("--rounds", type=int, default=3, help="the best time counts")
    parser.add_argument("--flags", default="", help="more flags for lanealign")
    parser.add_argument("--blast-flags", default="", help="more flags for BLAST")
    parser.add_argument("--lanealign", type=Path, help="default: build the release binary")
    parser.add_argument(
        "--require",
        type=float,
        metavar="PERCENT",
        help="fail below this recall, or if statistics differ",
    )
    parser.add_argument("--misses", action="store_true", help="list what lanealign misses")
    return parser.parse_args()


def compare(
    ours: dict[Pair, list[Hit]], theirs: dict[Pair, list[Hit]], by_pair: bool, list_misses: bool
) -> tuple[float, bool]:
    """Prints the recall. Returns it, and whether all the statistics agree."""
    total = found = as_good = equal = alike = 0
    for pair, hits in theirs.items():
        for hit in [max(hits, key=lambda hit: hit.score)] if by_pair else hits:
            matches = [own for own in ours.get(pair, []) if by_pair or follows(own, hit)]
            best = max(matches, key=lambda own: own.score, default=None)
            total, found = total + 1, found + bool(best)
            if best and best.score >= hit.score:
                as_good += 1
                equal += best.score == hit.score
                alike += best.score == hit.score and prints_alike(best, hit)
            elif list_misses:
                print(
                    "missed",
                    *pair,
                    hit.query,
                    hit.target,
                    hit.score,
                    "ours:",
                    best and (best.query, best.target, best.score),
                )
    kind = "pairs" if by_pair else "alignments"
    print(f"{kind}: BLAST {total}, lanealign {sum(map(len, ours.values()))}")
    for label, count in ("found", found), ("found with a score as good", as_good):
        print(f"{label}: {count} ({100 * count / max(total, 1):.2f}%)")
    print(f"bits and E-value as BLAST prints them: {alike} of the {equal} with equal scores")
    return 100 * as_good / max(total, 1), alike == equal


def main() -> None:
    arguments = parse_arguments()
    if not all(map(shutil.which, ["makeblastdb", "time"])):
        sys.exit("this needs BLAST+ and GNU time: apt-get install ncbi-blast+ time")
    if not arguments.lanealign:
        subprocess.run(
            ["cargo", "build", "--quiet", "--release", "--bin", "lanealign"], cwd=ROOT, check=True
        )
    binary = (arguments.lanealign or ROOT / "target/release/lanealign").resolve()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        is_protein = unpack(arguments.query, folder / "q.fa") | unpack(
            arguments.database, folder / "db.fa"
        )
        preset = arguments.preset or ("blastp" if is_protein else "blastn")
        evalue = arguments.evalue or ("1e-5" if is_protein else "1e-10")
        prepare = ["makeblastdb", "-in", "db.fa", "-dbtype", "prot" if is_protein else "nucl"]
        subprocess.run(prepare, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        ours = f"search q.fa db.fa --preset {preset} --evalue {evalue} --threads 1 --format jsonl -o ours {arguments.flags}"
        blast = f"{BLAST[preset]} -query q.fa -db db.fa -evalue {evalue} -max_target_seqs 1000000 -out blast {arguments.blast_flags}"
        commands = [str(binary), *shlex.split(ours)], [*shlex.split(blast), "-outfmt", COLUMNS]
        rounds = [[timed(command, folder) for command in commands] for _ in range(arguments.rounds)]
        # The preset doubles megablast's scores.
        theirs = read_blast(folder / "blast", scale=2 if preset == "megablast" else 1)
        recall, agree = compare(read_ours(folder / "ours"), theirs, is_protein, arguments.misses)
    (seconds, memory), (blast_seconds, blast_memory) = map(min, zip(*rounds, strict=True))
    print(
        f"seconds: BLAST {blast_seconds:.2f}, lanealign {seconds:.2f} ({blast_seconds / seconds:.2f}x its speed)"
    )
    print(f"megabytes: BLAST {blast_memory:.0f}, lanealign {memory:.0f}")
    if arguments.require is not None and not (recall >= arguments.require and agree):
        sys.exit(f"the recall is under {arguments.require}%, or bits or E-values differ")


if __name__ == "__main__":
    main()
