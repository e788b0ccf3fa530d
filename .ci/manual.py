"""Runs the examples in *.md and docs/*.md, and compares what they print with what is shown.

Usage: python3 .ci/manual.py [PAGE...], in a Python that has the package and its extra `dask`.

A block's language says how it is checked:

sh       Every command succeeds.
console  Each command, after `$ `, prints the lines below it, with its messages. Blanks may stand
         for tabs, and a line `...` for any lines.
pycon    It passes doctest, with the names of the page's earlier blocks.
python   It runs.
rust     It runs, and prints what the comments after its `println!`s say, with `, then ` between lines.
c        It compiles as the body of a function, whose parameters `<!-- given: ... -->` may list.

`<!-- not run: REASON -->` on the line before a block leaves it out. Each page has a scratch folder,
which is its home and looks like the project's root.
"""

import doctest
import os
import re
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
BUILT = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release"
BLOCK = re.compile(
    r"^(?:<!-- ([^\n]*) -->\n+)?( *)```(\w*)\n(.*?)^\2```$", re.MULTILINE | re.DOTALL
)
NOT_CODE = {"text", "toml"}


class Mismatch(Exception):
    pass


@dataclass
class Page:
    folder: Path
    python_names: dict[str, Any] = field(default_factory=dict)

    def run(self, script: str, may_fail: bool = False) -> str:
        home = Path.home()
        environment = {
            "CARGO_HOME": str(home / ".cargo"),
            "RUSTUP_HOME": str(home / ".rustup"),
            **os.environ,
            "HOME": str(self.folder),
            "PATH": f"{BUILT}:{Path(sys.executable).parent}:{os.environ['PATH']}",
        }
        # In another folder, cargo would compile everything again.
        cargo = f'cargo() {{ env --chdir "{ROOT}" cargo "$@"; }}\n'
        ended = subprocess.run(
            ["bash", "-ec", cargo + script],
            cwd=self.folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        if ended.returncode and not may_fail:
            raise Mismatch(f"{ended.stdout}exit status {ended.returncode}")
        return ended.stdout


def compare(shown: str, printed: str) -> None:
    pattern = ""
    for line in shown.strip("\n").splitlines():
        parts = [rf"(?:{p}|\t)" if p.isspace() else re.escape(p) for p in re.split("( +)", line)]
        pattern += r"(?:.*\n)*" if line == "..." else "".join(parts) + r" *\n"
    if not re.fullmatch(pattern + r"\n*", printed):
        raise Mismatch(f"it shows\n{shown}\nbut prints\n{printed}")


def check_sh(page: Page, code: str, _note: str) -> None:
    page.run(f"set -o pipefail\n{code}")


def check_console(page: Page, code: str, _note: str) -> None:
    before, *pieces = re.split(r"^\$ ((?:.*\\\n)*.*)\n", code, flags=re.MULTILINE)
    if before:
        raise Mismatch("it does not start with a command")
    for command, shown in zip(pieces[::2], pieces[1::2], strict=True):
        # A page may show a refusal, which then has to match.
        compare(shown, page.run(command, may_fail=bool(shown)))


def check_pycon(page: Page, code: str, _note: str) -> None:
    test = doctest.DocTestParser().get_doctest(code, page.python_names, "the block", None, 0)
    page.python_names = test.globs
    report: list[str] = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE)
    if runner.run(test, out=report.append, clear_globs=False).failed:
        raise Mismatch("".join(report))


def check_python(page: Page, code: str, _note: str) -> None:
    (page.folder / "example.py").write_text(code)
    page.run("python3 example.py")


def check_rust(page: Page, code: str, _note: str) -> None:
    if "fn main" not in code:
        code = f"fn main() -> Result<(), Box<dyn std::error::Error>> {{\n{code}Ok(())\n}}"
    (page.folder / "example.rs").write_text(code)
    library = f'--extern lanealign="{BUILT}/liblanealign.rlib" -L "{BUILT}/deps"'
    page.run(f"rustc --edition 2024 -D warnings {library} example.rs")
    printed = page.run("./example")
    if shown := re.findall(r"println!.*; // (.*)", code):
        compare("\n".join(shown).replace(", then ", "\n"), printed)


def check_c(page: Page, code: str, note: str) -> None:
    given = note.partition("given: ")[2] or "void"
    source = f"#include <lanealign.h>\nvoid example({given}) {{\n{code}}}\n"
    (page.folder / "example.c").write_text(source)
    page.run("cc -std=c99 -Wall -Werror -fsyntax-only -I bindings/c/include example.c")


CHECKS: dict[str, Callable[[Page, str, str], None]] = {
    "sh": check_sh,
    "console": check_console,
    "pycon": check_pycon,
    "python": check_python,
    "rust": check_rust,
    "c": check_c,
}


def check_page(path: Path, folder: Path) -> list[str]:
    """The outcome of each block: passed, failed or skipped."""
    for entry in ROOT.iterdir():
        if entry.name != "target" and not entry.name.startswith("."):
            (folder / entry.name).symlink_to(entry)
    os.chdir(folder)
    page, text, outcomes = Page(folder), path.read_text(), []
    for block in BLOCK.finditer(text):
        note, indent, language, code = block.groups("")
        place = f"{os.path.relpath(path, ROOT)}:{len(text[: block.start(4)].splitlines())}"
        if note.startswith("not run: "):
            print(f"{place}: {note}")
            outcomes.append("skipped")
        elif language not in NOT_CODE:
            try:
                if language not in CHECKS:
                    raise Mismatch(f"there is no check for the language {language!r}")
                CHECKS[language](page, re.sub(f"(?m)^{indent}", "", code), note)
                outcomes.append("passed")
            except Mismatch as mismatch:
                print(f"{place}: FAILED: {mismatch}")
                outcomes.append("failed")
    os.chdir(ROOT)
    return outcomes


def main() -> None:
    pages = [Path(page).resolve() for page in sys.argv[1:]]
    subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=ROOT, check=True)
    outcomes = []
    for path in pages or sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]):
        with TemporaryDirectory() as folder:
            outcomes += check_page(path, Path(folder))
    counts = (f"{outcomes.count(kind)} {kind}" for kind in ("passed", "failed", "skipped"))
    print("manual:", ", ".join(counts))
    sys.exit("failed" in outcomes or "passed" not in outcomes)


main()
