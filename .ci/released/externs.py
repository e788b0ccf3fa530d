"""Prints rustc's --extern flags for the tests of a Cargo.toml, given cargo's JSON messages."""

import json
import re
import sys
from pathlib import Path

manifest = Path(sys.argv[1]).read_text()
wanted = {name.replace("-", "_") for name in re.findall(r"^([\w-]+) = ", manifest, re.MULTILINE)}
for message in map(json.loads, sys.stdin):
    if message["reason"] != "compiler-artifact":
        continue
    name, path = message["target"]["name"], message["filenames"][0]
    if name in wanted | {"lanealign"} and path.endswith(".rlib"):
        print(f"--extern={name}={path}")
