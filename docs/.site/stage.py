"""Prepares the manual, which is written for a git host, for the site's generator.

`stage.py FOLDER` writes FOLDER/site.yml and FOLDER/site-pages. The navigation comes from docs/README.md.
A file or folder outside docs/ that a page links to becomes a page too, so the site needs no other host.
"""

import json
import os
import re
import shutil
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
DOCS = HERE.parent
ROOT = DOCS.parent

# Code comes first, so that brackets within it are not taken for a link.
CODE_OR_LINK = re.compile(r"^ *(`{3,}).*?^ *\1$|`[^`\n]*`|\]\((?P<path>[^):#]+)(?P<anchor>#[^)]*)?\)", re.DOTALL | re.MULTILINE)


def page_of(source: Path) -> str:
    """Returns the path in the site's sources of a file or folder of the repository."""
    if source.is_relative_to(DOCS):
        return source.relative_to(DOCS).as_posix()
    return f"repository/{source.relative_to(ROOT).as_posix().removesuffix('.md')}.md"


def target_of(link: str, source: Path) -> Path:
    target = (source.parent / link).resolve()
    if not target.exists() or not target.is_relative_to(ROOT):
        sys.exit(f"{source.relative_to(ROOT)} links to {link}, which is not in the repository")
    return target


def markdown_of(source: Path) -> str:
    """Returns a page as it is, a source file as a listing, and a folder as links to its files."""
    if source.suffix == ".md":
        return source.read_text(encoding="utf-8")
    heading = f"---\nsearch:\n  exclude: true\n---\n# {source.relative_to(ROOT).as_posix()}\n\n"
    if source.is_dir():
        files = sorted(file.name for file in source.iterdir() if file.is_file() and not file.name.startswith("."))
        return heading + "".join(f"- [`{name}`]({source.name}/{name})\n" for name in files)
    return f"{heading}````{source.suffix[1:]}\n{source.read_text(encoding='utf-8').rstrip()}\n````\n"


def navigation() -> list[object]:
    index = DOCS / "README.md"
    entries: list[object] = [{"Home": "README.md"}, {"Tutorial": "tutorial.md"}]
    for section in markdown_of(index).split("\n## ")[1:]:
        links = re.findall(r"\[([^]]+)\]\(([^)]+\.md)\)", section)
        if pages := [{title: page_of(target_of(link, index))} for title, link in links]:
            entries.append({section.partition("\n")[0]: pages})
    # `make site` writes the demo into the site afterwards.
    return [*entries, {"Live demo": "demo/"}]


def stage(source: Path, pages: Path) -> None:
    """Writes a page with its links pointing into the site, and then all that it links to."""
    staged = pages / page_of(source)
    if staged.exists():
        return
    staged.parent.mkdir(parents=True, exist_ok=True)
    if staged.suffix != ".md":
        shutil.copy(source, staged)
        return
    targets = []

    def within_site(match: re.Match[str]) -> str:
        if not match["path"]:
            return match[0]
        targets.append(target_of(match["path"], source))
        relative = Path(os.path.relpath(pages / page_of(targets[-1]), staged.parent))
        return f"]({relative.as_posix()}{match['anchor'] or ''})"

    markdown = CODE_OR_LINK.sub(within_site, markdown_of(source))
    # A git host reads the Markdown within <details> without being told to.
    staged.write_text(markdown.replace("<details>", '<details markdown="1">'), encoding="utf-8")
    for target in targets:
        stage(target, pages)


def main(folder: Path) -> None:
    pages = folder / "site-pages"
    shutil.rmtree(pages, ignore_errors=True)
    stage(DOCS / "README.md", pages)
    shutil.copy(HERE / "site.css", pages)
    config = (HERE / "config.yml").read_text(encoding="utf-8")
    (folder / "site.yml").write_text(f"{config}\nnav: {json.dumps(navigation())}\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
