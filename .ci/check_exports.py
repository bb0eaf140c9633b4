#!/usr/bin/env python3
"""Compiles steplab's LaTeX with pdflatex."""

import argparse
import contextlib
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# Only turns a hang into a failure.
TIMEOUT = 300

ALIASES = """const p = { x: 1 };
const pair = { left: p, right: p };
console.log(pair.right.x);
pair.left.x = 2;
console.log(pair.right.x);
pair.left === pair.right"""
PROGRAMS = {
    "jsy3": "const f = function f(n) { return n < 1 ? 1 : n * f(n - 1) }; console.log(f(2))",
    "jsy4": "const f = function (p: { x: number }) { return p.x + 1 }; f({ x: 2 })",
    "jsy5": ALIASES,
    "stack": ': |> n : n 1 + Return ; Return ; |> make 2 make # |> f "sum" f # .',
    "scala": "trait T case class L(Int) case class N(T, T)\nvar s: Int = 0\n"
    "def sum(t: T): Int = t match { case L(n) => s = s + n; case N(l, r) => sum(l) + sum(r) }\nsum(N(L(1), L(2)))",
}
HOSTILE = (
    "</script><img src=x onerror=document.title=1><!--<script> \\input{x} \\end{document} ^^5c 100% $ # & _ ~ }{ "
    "!` ?` -- << '' /* DATA */ café Łódź λόγος Ω Привет 漢字 😀 \x07\u2028\u202e"
)
HOSTILE_PROGRAM = f"const s = {json.dumps(HOSTILE, ensure_ascii=False)}; console.log(s); s"
LARGE = {
    "wide": " + ".join(f"({n} * {n})" for n in range(40)),
    "deep": "!" * 150 + "true",
    "unbroken": f"console.log('{'W' * 5000}' + '{'Ж' * 500}')",
    "fields": "({ " + ", ".join(f"f{n}: {n}" for n in range(400)) + " }).f1",
    "failing": "const x = 1; x + (true && 'no')",
}
# The narrowest page that a fragment promises to fit. It is read twice, as when a handout has two of them.
HOST = r"""\documentclass[12pt]{article}
\usepackage{mathpartir}
\begin{document}
\input{NAME}\input{NAME}
\end{document}
"""


class Failure(Exception):
    """A check that did not hold."""


def expect(actual: object, wanted: object, what: str) -> None:
    if actual != wanted:
        raise Failure(f"{what}: wanted {wanted!r}, got {actual!r}")


def tool(name: str) -> str:
    return shutil.which(name) or sys.exit(f"{name} is not on PATH; docs/exports.md lists the packages")


@dataclass
class Workshop:
    """The binary under test, and the folder for what it writes."""

    binary: Path
    folder: Path

    def export(self, file: str, arguments: list[str], program: str | None, status: int = 0) -> Path:
        command = [str(self.binary), *arguments, *([] if program is None else ["-"])]
        done = subprocess.run(command, input=(program or "").encode(), capture_output=True, timeout=TIMEOUT)
        expect(done.returncode, status, f"exit status, with {done.stderr.decode()!r}")
        path = self.folder / file
        path.write_bytes(done.stdout)
        return path


@dataclass
class Typesetting:
    """One LaTeX export, which must compile and stay on the page."""

    name: str
    verb: str
    language: str
    program: str | None = None
    fragment: bool = False
    status: int = 0
    flags: tuple[str, ...] = ()

    def check(self, workshop: Workshop) -> None:
        arguments = [self.verb, "--lang", self.language, "--format", "latex", *self.flags]
        arguments += ["--fragment"] * self.fragment
        source = workshop.export(f"{self.name}.tex", arguments, self.program, self.status)
        if self.fragment:
            source = source.with_stem(f"{self.name}-host")
            source.write_text(HOST.replace("NAME", self.name))
        command = [tool("pdflatex"), "-interaction=batchmode", "-halt-on-error", "-no-shell-escape", source.name]
        done = subprocess.run(command, cwd=workshop.folder, capture_output=True, timeout=TIMEOUT)
        log = source.with_suffix(".log").read_text(errors="replace")
        faults = re.findall(r"^(?:!|Overfull|Missing character|No pages).*", log, re.MULTILINE)
        expect((done.returncode, faults[:3]), (0, []), "pdflatex")


def typesettings() -> Iterator[Typesetting]:
    for language, program in PROGRAMS.items():
        for verb in ["rules", "trace"] + ["derive"] * (language != "stack"):
            text = None if verb == "rules" else program
            yield Typesetting(f"{language}-{verb}", verb, language, text)
            yield Typesetting(f"{language}-{verb}-fragment", verb, language, text, fragment=True)
    yield Typesetting("scala-derive-eval", "derive", "scala", PROGRAMS["scala"], flags=("--judgment", "eval"))
    for name, program in {"hostile": HOSTILE_PROGRAM, **LARGE}.items():
        yield Typesetting(f"{name}-derive", "derive", "jsy4", program, status=int(name == "failing"))
        if name != "failing":
            yield Typesetting(f"{name}-derive-fragment", "derive", "jsy4", program, fragment=True)
            yield Typesetting(f"{name}-trace", "trace", "jsy4", program)
    yield Typesetting("hostile-stack", "trace", "stack", f'"{HOSTILE}"', fragment=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the PDFs here")
    options = parser.parse_args()
    failures: list[str] = []

    @contextlib.contextmanager
    def reported(name: str) -> Iterator[None]:
        try:
            yield
            print(f"ok    {name}", flush=True)
        except Failure as failure:
            failures.append(name)
            print(f"FAIL  {name}: {failure}", flush=True)

    with tempfile.TemporaryDirectory() as scratch:
        workshop = Workshop(options.binary.resolve(), (options.keep or Path(scratch)).resolve())
        workshop.folder.mkdir(parents=True, exist_ok=True)
        for typesetting in typesettings():
            with reported(f"latex {typesetting.name}"):
                typesetting.check(workshop)
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
