"""Who may include what: the layout of docs/architecture.md is that of the code."""

import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FRAMEWORK = ROOT / "framework"
PUBLIC = FRAMEWORK / "include"


def sources(folder):
    files = sorted(folder.rglob("*.[ch]pp"))
    assert files
    return files


def includes(file, opening='"'):
    return re.findall(rf'^#include {opening}([^">]+)', file.read_text(), re.MULTILINE)


def layers():
    """Each folder of the page's table, in order, with its public headers."""
    page = (ROOT / "docs/architecture.md").read_text()
    rows = re.findall(r"^\| `((?:base|data|tool|host)[a-z/]*)` \|(.*?)\|", page, re.MULTILINE)
    return [(folder, re.findall(r"`(.*?)`", headers)) for folder, headers in rows]


LAYERS = layers()


def rank(name):
    """Of a file as it is included. The plugin interface lies below everything."""
    if re.fullmatch(r"pathwise/\w+\.hpp", name):
        return -1
    for place, (folder, headers) in enumerate(LAYERS):
        if name.startswith(folder + "/") or name.removeprefix("pathwise/toolkit/") in headers:
            return place
    raise AssertionError(f"{name} has no place in docs/architecture.md")


def test_dependencies_run_one_way():
    upward = []
    for file in sources(FRAMEWORK):
        name = str(file.relative_to(PUBLIC if PUBLIC in file.parents else FRAMEWORK))
        upward += [(name, other) for other in includes(file) if rank(other) > rank(name)]
    assert upward == []
    assert [folder for folder, _ in LAYERS if not (FRAMEWORK / folder).is_dir()] == []


def test_public_headers_need_only_each_other_and_the_standard_library():
    for file in sources(PUBLIC):
        assert [name for name in includes(file) if not (PUBLIC / name).is_file()] == [], file
        assert [name for name in includes(file, "<") if not name.isidentifier()] == [], file


def test_plugins_include_only_public_headers_and_their_own():
    for file in sources(ROOT / "plugins"):
        for name in includes(file):
            assert ".." not in name, file
            assert (PUBLIC / name).is_file() or (file.parent / name).is_file(), (file, name)


def test_no_two_headers_define_a_class_of_one_name():
    """The linker would silently give both the same constructor."""
    names = Counter()
    for header in FRAMEWORK.rglob("*.hpp"):
        text = header.read_text()
        spaces = tuple(re.findall(r"^namespace (\S+) \{", text, re.MULTILINE)[:1])
        classes = re.findall(r"^(?:struct|class) (?:PATHWISE_API )?(\w+) [f:{]", text, re.MULTILINE)
        names.update({(spaces, name) for name in classes})
    assert names and [name for name, count in names.items() if count > 1] == []
