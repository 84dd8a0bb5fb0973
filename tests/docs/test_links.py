"""Links between the pages lead somewhere, and every page can be reached."""

import re

import pytest
from docs.pages import PAGES, ROOT, prose, read


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)$", prose(read(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each link that stays in the repository."""
    for link in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(read(page)))):
        if not re.match(r"[a-z]+:", link):
            path, _, anchor = link.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    broken = [
        f"{path.name}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


def test_every_page_has_a_link_to_it():
    linked = {path for page in PAGES for path, _ in links(page) if path != page}
    assert set(PAGES) - linked <= {ROOT / "README.md", ROOT / "docs/index.md"}


def test_the_pages_that_the_code_cites_exist():
    cited = {
        name
        for module in (ROOT / "gapsmt").rglob("*.py")
        for name in re.findall(r"docs/[\w/-]+\.md", read(module))
    }
    assert cited
    assert [name for name in cited if not (ROOT / name).exists()] == []
