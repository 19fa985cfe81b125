"""The manual's links lead somewhere, and its code is the examples' own."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
README = ROOT / "README.md"
PAGES = sorted((ROOT / "docs").rglob("*.md"))


def links(page):
    found = re.findall(r"\]\(([^)#:\s]*)(?:#([^)]*))?\)", page.read_text())
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in found]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = [
        (page.name, target.name, anchor)
        for page in [README, *PAGES]
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_readme_links_every_page():
    assert set(PAGES) - {target for target, _ in links(README)} == set()


def test_the_tutorial_quotes_the_variants_as_they_are():
    tutorial = (ROOT / "docs/tutorials/writing-a-plugin.md").read_text().split("## 4.")[1]
    blocks = re.findall(r"```cpp\n(.*?)```", tutorial, re.DOTALL)
    files = ["examples/ridge_lsm", "examples/po_momentum", "framework/fitting/regression/lsm"]
    code = "".join((ROOT / f"{name}.cpp").read_text() for name in files)
    assert blocks
    for block in blocks:
        assert " ".join(block.split()) in " ".join(code.split())
