"""Usage: header.py OLD.h NEW.h LIBRARY.so

Fails unless the library defines each function of the old header, and the new header keeps its
prototypes, constants and fields. Tests would notice only those that they use.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from report import require

# The library allocates these, so fields may be added at their ends.
GROWING = {"lanealign_alignment", "lanealign_extension", "lanealign_occurrence", "lanealign_reach"}


def promises(header: str) -> Iterator[str]:
    code = re.sub(r"/\*.*?\*/|//[^\n]*", "", Path(header).read_text(), flags=re.DOTALL)
    code = " ".join(code.split())
    yield from re.findall(r"LANEALIGN_\w+ = -?\d+", code)
    for name, body in re.findall(r"struct (\w+) \{(.*?)\}", code):
        fields = [field.strip() for field in body.split(";")[:-1]]
        yield from (f"{name} has as field {place} {field}" for place, field in enumerate(fields))
        if name not in GROWING:
            yield f"{name} has {len(fields)} fields"
    for result, name, parameters in re.findall(r"([\w *]+?)(lanealign_\w+)\((.*?)\);", code):
        types = re.sub(r"\b\w+(?=,|$)", "", parameters)
        yield f"{name} takes ({types}) and returns {result.strip()}"


old, new, library = sys.argv[1:]
promised, kept = set(promises(old)), set(promises(new))
symbols = subprocess.check_output(["nm", "--dynamic", "--defined-only", "-j", library], text=True)
promised |= {f"{line.split()[0]} is exported" for line in promised if " takes " in line}
kept |= {f"{name} is exported" for name in symbols.split()}
require(promised, kept, [])
