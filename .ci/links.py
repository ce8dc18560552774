"""Checks the Markdown of a checkout: links, their anchors, and that the README lists every page.

Also checks each path under docs/ that another file names, such as a comment in the source.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors(page: Path) -> set[str]:
    """The anchors that GitHub gives to the page's headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page: Path) -> Iterator[tuple[Path, str]]:
    """The file and the anchor of each relative link."""
    for link in re.findall(r"\]\(([^):]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield (page.parent / (path or page.name)).resolve(), anchor


def faults(files: list[Path]) -> Iterator[str]:
    listed = {target for target, _ in links(Path("README.md"))}
    for file in files:
        without_urls = re.sub(rb"://\S+", b"", file.read_bytes())
        for name in re.findall(rb"\bdocs/[\w/-]+\.md", without_urls):
            if not Path(name.decode()).exists():
                yield f"{file} names {name.decode()}, which does not exist"
        if file.suffix != ".md":
            continue
        if file.parts[0] == "docs" and file.resolve() not in listed:
            yield f"README.md does not list {file}"
        for target, anchor in links(file):
            if not target.exists():
                yield f"{file} links to {target}, which does not exist"
            elif anchor and target.suffix == ".md" and anchor not in anchors(target):
                yield f"{file} links to #{anchor}, which is no heading of {target}"


def main() -> None:
    names = subprocess.check_output(["git", "ls-files", "-zco", "--exclude-standard"], text=True)
    found = list(faults([file for file in map(Path, names.split("\0")) if file.is_file()]))
    if found:
        sys.exit("\n".join(found))
    print("All links resolve.")


if __name__ == "__main__":
    main()
