#!/usr/bin/env python3
"""Prints the licences of everything that is linked into steplab for one target."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

LICENCE_FILE = re.compile(r"(un)?licen[sc]e|copying|copyright|notice", re.IGNORECASE)

STANDARD_LIBRARY = """The Rust standard library is copyright the Rust Project Developers, and is used under the Apache
License, version 2.0, which is in LICENSE-APACHE."""

GLIBC = """This program is statically linked with the GNU C Library, which is copyright the Free Software Foundation and
others, and is used under the GNU Lesser General Public License, version 2.1 or later. That licence follows. The
library's source is at https://www.gnu.org/software/libc/. You may relink steplab with a changed version of it: build
steplab from its source, as docs/installing.md says."""


def output(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout


def linked_packages(target: str) -> list[dict[str, Any]]:
    """The crates whose code can be in the binary, which leaves out those for tests and build scripts."""
    metadata = json.loads(output("cargo", "metadata", "--locked", "--format-version=1", "--filter-platform", target))
    tree = output("cargo", "tree", "--locked", "--edges=normal", "--prefix=none", "--target", target)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = [each for each in metadata["packages"] if (each["name"], f"v{each['version']}") in linked]
    return sorted((each for each in packages if each["source"]), key=lambda each: (each["name"], each["version"]))


def crate_notice(package: dict[str, Any]) -> str:
    folder = Path(package["manifest_path"]).parent
    files = sorted(file for file in folder.iterdir() if file.is_file() and LICENCE_FILE.match(file.name))
    if not package["license"] and not files:
        sys.exit(f"{package['name']} states no licence")
    authors = ", ".join(package["authors"]) or f"the authors of {package['name']}"
    texts = [file.read_text(encoding="utf-8", errors="replace").strip() for file in files]
    heading = f"{package['name']} {package['version']} ({package['license']})"
    return "\n\n".join([heading, *(texts or [f"Copyright {authors}. The crate carries no text of its licence."])])


def c_library_notices(target: str) -> list[str]:
    if target.endswith("-linux-gnu"):
        licence = Path("/usr/share/common-licenses/LGPL-2.1").read_text(encoding="utf-8")
        return [f"{output('getconf', 'GNU_LIBC_VERSION').strip()} (LGPL-2.1-or-later)\n\n{GLIBC}\n\n{licence}"]
    if target.endswith("-linux-musl"):
        return ["musl (MIT)\n\n" + Path("/usr/share/doc/musl/copyright").read_text(encoding="utf-8")]
    return []


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit("usage: .ci/notices.py TARGET")
    target = sys.argv[1]
    notices = [STANDARD_LIBRARY, *map(crate_notice, linked_packages(target)), *c_library_notices(target)]
    sys.stdout.buffer.write((f"\n\n{'=' * 79}\n\n".join(notices) + "\n").encode())


if __name__ == "__main__":
    main()
