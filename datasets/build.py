#!/usr/bin/env python3
"""Rebuilds benchmark sets from their public sources, into the folder that GEMS_DATA names.

Each file is held against checksums.csv. A set that is already there is checked and left as it is.
"""

import argparse
import csv
import gzip
import hashlib
import importlib
import os
import shutil
import sys
import tempfile
import urllib.request
from collections.abc import Sequence
from http.client import HTTPException
from pathlib import Path
from typing import NamedTuple

from recipes.tables import Table

CHECKSUMS = Path(__file__).with_name("checksums.csv")


class BuildError(Exception):
    """Says what went wrong with a set, and the way out."""


class Fingerprint(NamedTuple):
    """Of a file's text, unpacked. The rows leave out the header."""

    rows: int
    columns: int
    sha256: str

    def __str__(self) -> str:
        return f"{self.rows} × {self.columns} with SHA-256 {self.sha256[:12]}"


def fingerprint(file: Path) -> Fingerprint:
    text = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
    columns = text.partition(b"\n")[0].count(b",") + 1
    return Fingerprint(text.count(b"\n") - 1, columns, hashlib.sha256(text).hexdigest())


def expected_files() -> dict[str, dict[str, Fingerprint]]:
    """By set and file name."""
    sets: dict[str, dict[str, Fingerprint]] = {}
    for row in csv.DictReader(CHECKSUMS.read_text(encoding="utf-8").splitlines()):
        expected = Fingerprint(int(row["rows"]), int(row["columns"]), row["sha256"])
        sets.setdefault(row["set"], {})[row["file"]] = expected
    return sets


def differences(folder: Path, files: dict[str, Fingerprint]) -> str:
    """A line for each file that is not the expected one."""
    lines = ""
    for name, expected in files.items():
        try:
            if (found := fingerprint(folder / name)) != expected:
                lines += f"\n  {name} is {found}, in place of {expected}"
        except (OSError, EOFError) as error:
            lines += f"\n  {name} cannot be read: {error}"
    return lines


def download(address: str, file: Path) -> None:
    print(f"Fetching {address}", flush=True)
    try:
        with urllib.request.urlopen(address, timeout=60) as response:
            file.write_bytes(response.read())
    except (OSError, HTTPException) as error:
        raise BuildError(
            f"could not fetch {address}: {error}. Try again, or put the set's source files in a"
            " folder and name it with --from."
        ) from error


def write(file: Path, table: Table) -> None:
    text = "".join(f"{line}\n" for line in table).encode()
    file.write_bytes(gzip.compress(text, 6, mtime=0) if file.suffix == ".gz" else text)


def convert(name: str, given: Path | None, work: Path) -> Path:
    """Makes a set in a new folder inside `work`, from the given source files or from downloads."""
    try:
        recipe = importlib.import_module(f"recipes.{name}")
    except ModuleNotFoundError as error:
        raise BuildError(f"needs a Python package: pip install {error.name}") from error
    sources = given or work
    for address in recipe.SOURCES:
        file = sources / address.rpartition("/")[2]
        if given is None:
            download(address, file)
        elif not file.is_file():
            raise BuildError(f"{file} is missing. It comes from {address}")
    made = work / name
    made.mkdir()
    try:
        for file_name, table in recipe.convert(sources).items():
            write(made / file_name, table)
    except Exception as error:  # each format's library has errors of its own
        raise BuildError(
            f"could not be converted ({type(error).__name__}: {error}). The source files must be"
            f" whole copies of {', '.join(recipe.SOURCES)}"
        ) from error
    return made


def build(folder: Path, files: dict[str, Fingerprint], given: Path | None) -> None:
    """The folder appears only when it is whole and as expected."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=f".{folder.name}-", dir=folder.parent) as work:
        made = convert(folder.name, given, Path(work))
        if found := differences(made, files):
            aside = Path(tempfile.mkdtemp(prefix=f"{folder.name}.differs-", dir=folder.parent))
            shutil.copytree(made, aside, dirs_exist_ok=True)
            raise BuildError(
                f"differs from the set that the figures were measured on:{found}\n"
                f"To use it all the same, rename {aside} to {folder.name}."
            )
        made.rename(folder)


def check(folder: Path, files: dict[str, Fingerprint]) -> None:
    if not folder.exists():
        raise BuildError(f"{folder} is missing. Build it by leaving out --check.")
    if found := differences(folder, files):
        raise BuildError(f"is not as expected:{found}\nTo build it again, move {folder} away.")


def main(arguments: Sequence[str]) -> int:
    sets = expected_files()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="SET", help=f"{', '.join(sets)}; default: all")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument(
        "--from",
        dest="given",
        type=Path,
        metavar="FOLDER",
        help="take the source files from this folder, and download nothing",
    )
    mode.add_argument("--check", action="store_true", help="only check the sets that were built")
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.names if name not in sets]:
        parser.error(f"there is no set {unknown[0]}. Choose from {', '.join(sets)}.")
    if not (data := os.environ.get("GEMS_DATA")):
        parser.error("set GEMS_DATA to the folder that is to hold the sets.")

    status = 0
    for name in options.names or sets:
        folder = Path(data, name)
        try:
            if options.check or folder.exists():
                check(folder, sets[name])
            else:
                build(folder, sets[name], options.given)
            print(f"{name}: the {len(sets[name])} files in {folder} match their checksums")
        except (BuildError, OSError) as error:
            print(f"{name}: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
