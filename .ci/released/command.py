"""Usage: command.py OLD-BINARY NEW-BINARY [EXCEPTION...]

Fails unless the new command has the old one's subcommands, flags, values and defaults, as its help
gives them, and the same fields in the same places in every format.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from itertools import product

from report import require

GENE = "ATGGCGTACGTTAGCCTAGGATCCGATTACAGGCTTAACGTCCATGAGTTTGACCGATAGCTAAGCGTCATTGCAGGTAC"
# Its lengths, starts and ends all differ, so that columns cannot trade places unseen.
PAIR = f"--literal CC{GENE}TTT GGGGG{GENE[:30]}G{GENE[31:50]}{GENE[52:]}AAAAAAA"
ALIGNING = ["align", "align --score-only", "edit", "edit --score-only", "search"]
OTHERS = [
    "stats --score 401 --query-length 203 --db-size 9203,10",
    "seeds sensitivity --word-size 11 --length 64 --identity 0.7",
    "seeds word-size --length 100 --errors 4",
]


def output(binary: str, arguments: str) -> str:
    """Empty if the command refuses."""
    ended = subprocess.run([binary, *arguments.split()], capture_output=True, text=True)
    return ended.stdout if ended.returncode == 0 else ""


def flags(binary: str, words: str = "") -> Iterator[str]:
    name = ":".join(["lanealign", *words.split()])
    text = output(binary, f"{words} --help")
    if text:
        yield f"{name} exists"
    for entry in re.split(r"\n(?= {2,6}(?:-\w, )?--\w| {2}[<\[][A-Z])", text)[1:]:
        head = re.match(r" *(?:(-\w), )?(\S+)( <)?", entry)
        assert head
        short, long, value = head.groups()
        flag = f"{name}:{long}"
        yield f"{flag} takes {'a' if value else 'no'} value"
        if short:
            yield f"{flag} is also {short}"
        values = re.findall(r"^ +- ([\w-]+)(?::|$)", entry, re.MULTILINE)
        for listed in re.findall(r"\[possible\s+values:([^]]+)\]", entry):
            values += listed.replace(",", " ").split()
        yield from (f"{flag} takes {value}" for value in values)
        yield from (f"{flag} is by default {x}" for x in re.findall(r"\[default:\s+(\S+)\]", entry))
    listing = text.partition("Commands:\n")[2].partition("\n\n")[0]
    for subcommand in re.findall(r"^  (?!help)(\S+)", listing, re.MULTILINE):
        yield from flags(binary, f"{words} {subcommand}")


def fields(text: str, format_: str) -> Iterator[str]:
    """Columns count by place, and keys and tags by name, so that more of each may follow."""
    for row, line in enumerate(line for line in text.splitlines() if not line.startswith("@")):
        if format_ == "jsonl":
            yield from (f"{key} is {value!r}" for key, value in json.loads(line).items())
            continue
        for column, field in enumerate(line.split("\t"), 1):
            is_tag = re.match(r"\w\w:[AifZ]:", field)
            yield f"row {row} has {field}" + ("" if is_tag else f" in column {column}")


def columns(binary: str, formats: list[str]) -> Iterator[str]:
    for job, format_ in product(ALIGNING, formats):
        text = output(binary, f"{job} {PAIR} --format {format_}")
        name = ":".join([*job.split(), format_])
        yield from (f"{name} {field}" for field in fields(text, format_))
    for job in OTHERS:
        name = ":".join(job.partition(" --")[0].split())
        yield from (f"{name} prints {line}" for line in output(binary, job).splitlines())


old, new, *excepted = sys.argv[1:]
promised = set(flags(old))
# The text format is for people, and may change.
formats = re.findall(r"align:--format takes (?!text)(\w+)$", "\n".join(promised), re.MULTILINE)
promised |= set(columns(old, formats))
for word in [*formats, *(job.split()[0] for job in ALIGNING + OTHERS)]:
    assert any(word in p.split()[0].split(":") for p in promised if "lanealign:" not in p), word
require(promised, {*flags(new), *columns(new, formats)}, excepted)
