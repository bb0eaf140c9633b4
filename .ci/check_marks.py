#!/usr/bin/env python3
"""Marks the class in a folder that has homework.toml, class/ and marks.json, and compares the scores."""

import json
import subprocess
import sys
from pathlib import Path


def main() -> int:
    binary, folder = sys.argv[1], Path(sys.argv[2])
    command = [binary, "check", "--json", "--assignment", str(folder / "homework.toml"), str(folder / "class")]
    lines = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=False).stdout.splitlines()
    students = [json.loads(line) for line in lines]
    marks = {Path(each["file"]).name: [problem["score"] for problem in each["problems"]] for each in students}
    print(marks)
    return int(marks != json.loads((folder / "marks.json").read_text(encoding="utf-8")))


if __name__ == "__main__":
    sys.exit(main())
