"""README.md and docs/ lead where they say, and keep up with the programs."""

import re

import pytest

from support.tools import LOADROM, ROOT, succeed

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def links(page):
    """The file and the anchor of each relative link."""
    targets = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / (name or page.name)).resolve(), anchor) for name, anchor in targets]


def anchors(page):
    """As GitHub makes them of the headings."""
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose(page), re.M)}


def quoted(page):
    return re.findall(r"`([^`]+)`", prose(page))


@each_page
def test_its_links_lead_somewhere(page):
    assert [(file.name, anchor) for file, anchor in links(page)
            if not file.exists() or anchor and anchor not in anchors(file)] == []


@each_page
def test_the_source_files_that_it_names_exist(page):
    folders = {path.name for path in ROOT.iterdir()} - {"build", "nextor"}
    paths = [text for text in quoted(page) if "/" in text and text.split("/")[0] in folders]
    assert [path for path in paths if not any(ROOT.glob(path.split()[0]))] == []


def test_the_readme_links_to_every_page():
    assert set(DOCS.rglob("*.md")) <= {file for file, _ in links(ROOT / "README.md")}


def test_the_table_of_mappers_has_every_type():
    listing = succeed(LOADROM, "--help").split("\nTypes:\n")[1].split("\n\n")[0]
    types = {line.split()[0] for line in listing.splitlines()}
    assert "konami-scc" in types and types <= set(quoted(DOCS / "mappers.md"))


def test_loadrom_s_page_has_every_option():
    options = set(re.findall(r"--[a-z][a-z-]+", succeed(LOADROM, "--help")))
    assert "--json" in options
    assert options <= {text.split()[0] for text in quoted(DOCS / "loadrom.md")}
