#!/usr/bin/env python3
"""Compiles steplab's LaTeX with pdflatex, alone and inside other people's documents."""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

# Only turns a hang into a failure.
TIMEOUT = 300
PROJECT = Path(__file__).resolve().parent.parent

ALIASES = """const p = { x: 1 };
const pair = { left: p, right: p };
console.log(pair.right.x);
pair.left.x = 2;
console.log(pair.right.x);
pair.left === pair.right"""
FACTORIAL = "const f = function f(n) { return n < 1 ? 1 : n * f(n - 1) }; console.log(f(2))"
OBJECTS = "const f = function (p: { x: number }) { return p.x + 1 }; f({ x: 2 })"
SWAP = "var a = 1; var b = 2; ((x: ref number, y: ref number) => { const t = x; x = y; return y = t })(a, b)"
# Each language's program, and the judgments that it can be derived by.
PROGRAMS = {
    "jsy3": (FACTORIAL, ["eval"]),
    "jsy4": (OBJECTS, ["type"]),
    "jsy5": (ALIASES, ["type"]),
    "stack": (': |> n : n 1 + Return ; Return ; |> make 2 make # |> f "sum" f # .', []),
    "scala": (
        (
            "trait T case class L(Int) case class N(T, T)\nvar s: Int = 0\n"
            "def sum(t: T): Int = t match { case L(n) => s = s + n; case N(l, r) => sum(l) + sum(r) }\n"
            "sum(N(L(1), L(2)))"
        ),
        ["type", "eval"],
    ),
    "jsy3-2024": (FACTORIAL, []),
    "jsy4-2016": (OBJECTS, ["type"]),
    "jsy4-2024": (OBJECTS, ["type"]),
    "jsy5-2016": (SWAP, ["type"]),
    "jsy5-2024": (SWAP, ["type"]),
}
HOSTILE = (
    "</script><img src=x onerror=document.title=1><!--<script> \\input{x} \\end{document} ^^5c 100% $ # & _ ~ }{ "
    "!` ?` -- << '' /* DATA */ \\end{frame} *1 café Łódź λόγος Ω Привет 漢字 😀 \x07\u2028\u202e"
)
AWKWARD = {
    "hostile": f"const s = {json.dumps(HOSTILE, ensure_ascii=False)}; console.log(s); s",
    "wide": " + ".join(f"({n} * {n})" for n in range(40)),
    "deep": "!" * 150 + "true",
    "unbroken": f"console.log('{'W' * 5000}' + '{'Ж' * 500}')",
    "fields": "({ " + ", ".join(f"f{n}: {n}" for n in range(400)) + " }).f1",
}
# A document's class, and what surrounds each of the fragments that are pasted into it.
HOSTS = {
    "lists": ("[12pt]{article}", r"\begin{enumerate}\item\begin{enumerate}\item BODY\end{enumerate}\end{enumerate}"),
    "columns": ("[twocolumn]{article}", "BODY"),
    "beamer": ("{beamer}", "\\begin{frame}[allowframebreaks]{A slide}\nBODY\\end{frame}"),
    "slide": ("{beamer}", "\\begin{frame}{A slide}\\begin{itemize}\\item\nBODY\\end{itemize}\\end{frame}"),
}


class Failure(Exception):
    """A check that did not hold."""


def tool(name: str) -> str:
    return shutil.which(name) or sys.exit(f"{name} is not on PATH; docs/exports.md lists the packages")


@dataclass
class Export:
    """One command that writes LaTeX."""

    arguments: list[str]
    program: str | None = None
    status: int = 0

    def text(self, binary: Path, *flags: str) -> str:
        command = [str(binary), *self.arguments, "--format", "latex", *flags, *([] if self.program is None else ["-"])]
        done = subprocess.run(
            command, input=self.program or "", capture_output=True, timeout=TIMEOUT, check=False, encoding="utf-8"
        )
        if done.returncode != self.status:
            raise Failure(f"{' '.join(self.arguments)} ended with status {done.returncode}: {done.stderr}")
        return done.stdout


def exports() -> Iterator[tuple[str, list[Export]]]:
    """Sets of exports, each under a name."""
    for language, (program, judgments) in PROGRAMS.items():
        derivations = [Export(["derive", "--lang", language, "--judgment", each], program) for each in judgments]
        yield language, [Export(["trace", "--lang", language], program), *derivations, Export(["rules", "--lang", language])]
    for name, program in AWKWARD.items():
        yield name, [Export(["derive", "--lang", "jsy4"], program), Export(["trace", "--lang", "jsy4"], program)]
    failing = Export(["derive", "--lang", "jsy4"], "const x = 1; x + (true && 'no')", status=1)
    yield "failing", [failing, Export(["trace", "--lang", "stack"], f'"{HOSTILE}"')]
    own = ["--lang", str(PROJECT / "tests/cli/my_lang.rules")]
    yield "names", [Export(["rules", *own]), Export(["trace", *own], "a")]
    for language in ["imp", "stlc", "jsy3.rules"]:
        yield f"book-{language.removesuffix('.rules')}", [Export(["rules", "--lang", language])]


def documents(binary: Path, name: str, each: list[Export]) -> Iterator[tuple[str, str]]:
    for number, export in enumerate(each):
        yield f"{name}-{number}-{export.arguments[0]}", export.text(binary)
    fragments = [export.text(binary, "--fragment") for export in each]
    for host, (kind, around) in HOSTS.items():
        if host == "slide" and name in AWKWARD:
            continue
        body = "\n".join(around.replace("BODY", fragment) for fragment in fragments)
        preamble = f"\\documentclass{kind}\n\\usepackage{{mathpartir}}\n"
        yield f"{name}-in-{host}", f"{preamble}\\begin{{document}}\n{body}\n\\end{{document}}\n"


def compile_cleanly(source: Path) -> None:
    command = [tool("pdflatex"), "-interaction=batchmode", "-halt-on-error", "-no-shell-escape", source.name]
    done = subprocess.run(command, cwd=source.parent, capture_output=True, timeout=TIMEOUT, check=False)
    log = source.with_suffix(".log").read_text(errors="replace")
    faults = re.findall(r"^(?:!|Overfull|Missing character|No pages).*", log, re.MULTILINE)
    if done.returncode != 0 or faults:
        raise Failure(f"{source.name}: {faults[:3]}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("names", nargs="*", help="check only these languages or programs")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the PDFs here")
    options = parser.parse_args()
    chosen = [(name, each) for name, each in exports() if name in options.names or not options.names]

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        folder = (options.keep or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)

        def holds(named: tuple[str, list[Export]]) -> bool:
            try:
                for stem, text in documents(options.binary.resolve(), *named):
                    source = folder / f"{stem}.tex"
                    source.write_text(text)
                    compile_cleanly(source)
            except Failure as failure:
                print(f"FAIL  latex {named[0]}: {failure}", flush=True)
                return False
            print(f"ok    latex {named[0]}", flush=True)
            return True

        results = list(pool.map(holds, chosen))
    return int(not results or not all(results))


if __name__ == "__main__":
    sys.exit(main())
