#!/usr/bin/env python3
"""Compiles steplab's LaTeX with pdflatex, and drives its web page in headless Chromium."""

import argparse
import base64
import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import urllib.request
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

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

    def page(self, name: str, language: str, program: str, *options: str) -> Path:
        return self.export(f"{name}.html", ["trace", "--lang", language, "--format", "html", *options], program)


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


class Browser:
    """As much of the WebDriver protocol as the checks need."""

    LEFT, RIGHT, HOME, END = "\ue012", "\ue014", "\ue011", "\ue010"

    def __init__(self, port: str, profile: str) -> None:
        flags = (
            "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
            "--disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1280,860"
        ).split()
        flags.append(f"--user-data-dir={profile}")
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            flags.append("--no-sandbox")
        self.url = f"http://127.0.0.1:{port}/session"
        wishes = {
            "goog:chromeOptions": {"binary": tool("chromium"), "args": flags},
            "goog:loggingPrefs": {"browser": "SEVERE"},
        }
        self.url += "/" + self.call("", {"capabilities": {"alwaysMatch": wishes}})["sessionId"]

    def call(self, path: str, body: object = None, method: str | None = None) -> Any:
        request = urllib.request.Request(self.url + path, None if body is None else json.dumps(body).encode())
        request.method = method or request.get_method()
        # The driver is on this machine, so no proxy applies.
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=TIMEOUT) as reply:
            return json.load(reply)["value"]

    def open(self, page: Path) -> None:
        self.call("/url", {"url": page.as_uri()})

    def value(self, expression: str) -> Any:
        return self.call("/execute/sync", {"script": f"return {expression}", "args": []})

    def texts(self, selector: str) -> list[str]:
        return list(self.value(f"[...document.querySelectorAll({json.dumps(selector)})].map(e => e.textContent)"))

    def click(self, selector: str) -> None:
        (element,) = self.call("/element", {"using": "css selector", "value": selector}).values()
        self.call(f"/element/{element}/click", {})

    def press(self, keys: str) -> None:
        strokes = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self.call("/actions", {"actions": [{"type": "key", "id": "keyboard", "actions": strokes}]})

    def prefer(self, scheme: str) -> None:
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.call("/goog/cdp/execute", {"cmd": "Emulation.setEmulatedMedia", "params": {"features": features}})

    def photograph(self, path: Path) -> None:
        path.write_bytes(base64.b64decode(self.call("/screenshot")))


@contextlib.contextmanager
def chromium() -> Iterator[Browser]:
    command = [tool("chromedriver"), "--port=0"]
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as driver,
    ):
        try:
            announcements = (re.search(r"successfully on port (\d+)", line) for line in driver.stdout or [])
            started = next(filter(None, announcements), None) or sys.exit("chromedriver did not start")
            browser = Browser(started[1], profile)
            try:
                yield browser
            finally:
                browser.call("", method="DELETE")
        finally:
            driver.terminate()


def controls(workshop: Workshop, browser: Browser) -> None:
    browser.open(workshop.page("controls", "jsy3", "(1 + 2) * (3 + 4)"))
    expect(browser.texts("#term .redex"), ["1 + 2"], "the first redex")
    expect(browser.texts("#next h3"), ["DoPlusNumber"], "the next rule")
    moves: list[tuple[Callable[[str], None], str, int]] = [
        (browser.press, Browser.LEFT, 0),
        (browser.press, Browser.RIGHT, 1),
        (browser.press, Browser.END, 3),
        (browser.press, Browser.RIGHT, 3),
        (browser.click, "#back", 2),
        (browser.click, "#first", 0),
        (browser.click, "#forward", 1),
        (browser.click, "#last", 3),
        (browser.press, Browser.HOME, 0),
    ]
    for move, argument, step in moves:
        move(argument)
        expect(browser.texts("#position"), [f"step {step} of 3"], f"the position after {argument!r}")

    browser.open(workshop.page("slider", "jsy3", "(1 + 2) * 3"))
    browser.click("#slider")
    expect(browser.texts("#term, #next h3, #previous h3"), ["3 * 3", "DoArith", "DoPlusNumber"], "the slider's middle")
    browser.press(Browser.RIGHT)
    expect(browser.texts("#outcome"), ["9"], "the outcome")
    browser.press(Browser.LEFT)
    expect(browser.texts("#position"), ["step 1 of 2"], "a key while the slider has the focus")


def every_language(workshop: Workshop, browser: Browser) -> None:
    for language, program in PROGRAMS.items():
        browser.open(workshop.page(language, language, program))
        for step in range(int(browser.value("document.getElementById('slider').max"))):
            shown = browser.value("['#term .redex', '#next .conclusion'].map(s => !!document.querySelector(s))")
            expect(shown[1], True, f"{language}: a rule at step {step}")
            expect(shown[0] or language == "stack", True, f"{language}: a redex at step {step}")
            browser.press(Browser.RIGHT)
        expect(browser.value("performance.getEntriesByType('resource').length"), 0, "things fetched")


def memory(workshop: Workshop, browser: Browser) -> None:
    browser.open(workshop.page("memory", "jsy5", ALIASES))
    expect(browser.texts("#output, .arrow"), [""], "output and arrows at the start")
    browser.press(Browser.END)
    expect(browser.texts("#output"), ["1\n2"], "the output")
    ends = browser.value(
        "[...document.querySelectorAll('.arrow')].map(path => Math.round(path.getPointAtLength(1e6).x))"
    )
    expect((len(ends), len(set(ends))), (2, 1), "arrows, and the places where they end")


def records(workshop: Workshop, browser: Browser) -> None:
    browser.open(workshop.page("records", "stack", ": 1 |> x ; #"))
    browser.press(Browser.RIGHT * 4)
    expect(browser.texts("#store .label"), ["stack", "record 1", "global"], "the boxes")
    expect(len(browser.texts(".arrow")), 1, "links")


def filtered(workshop: Workshop, browser: Browser) -> None:
    browser.open(workshop.page("filtered", "jsy3", "2 * 3 + 1 + 4 * 5", "--only", "DoArith"))
    expect(browser.texts("#next p"), ["The page skips to step 3."], "what comes next")
    browser.open(workshop.page("empty", "jsy3", "1 + 1", "--only", "DoNot"))
    expect(browser.texts("#outcome"), ["2"], "the outcome of a page without steps")


def hostile_text(workshop: Workshop, browser: Browser) -> None:
    browser.open(workshop.page("hostile", "jsy3", HOSTILE_PROGRAM))
    browser.press(Browser.END)
    expect(browser.texts("#output"), [HOSTILE], "the output")
    expect(browser.value("[document.images.length, document.scripts.length]"), [0, 2], "images and scripts")
    browser.open(workshop.page("unbroken", "jsy3", LARGE["unbroken"]))
    expect(browser.value("document.documentElement.scrollWidth <= innerWidth"), True, "staying on the screen")


def colours(workshop: Workshop, browser: Browser) -> None:
    browser.open(workshop.page("colours", "jsy5", ALIASES))
    browser.press(Browser.RIGHT * 8)
    for scheme in ["light", "dark"]:
        browser.prefer(scheme)
        for selector in ["body", ".redex"]:
            style = f"getComputedStyle(document.querySelector('{selector}'))"
            both = browser.value(f"[{style}.color, {style}.backgroundColor]")
            ink, paper = (sum(map(int, re.findall(r"\d+", colour))) / 3 for colour in both)
            expect((paper - ink if scheme == "light" else ink - paper) > 150, True, f"{scheme} contrast of {selector}")
        browser.photograph(workshop.folder / f"page-{scheme}.png")


PAGE_CHECKS = [controls, every_language, memory, records, filtered, hostile_text, colours]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the PDFs, pages and screenshots here")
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
        with chromium() as browser:
            for check in PAGE_CHECKS:
                with reported(f"page {check.__name__}"):
                    check(workshop, browser)
                    expect(browser.call("/se/log", {"type": "browser"}), [], "errors in the console")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
