"""Who may include what. CMake guards the private headers; these tests guard the public ones."""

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
    """From the table of docs/architecture.md: what each layer uses, and its toolkit headers."""
    page = (ROOT / "docs/architecture.md").read_text()
    rows = re.findall(r"^\| `([a-z]+)` \|([a-z, ]*)\|(.*?)\|.*\|$", page, re.MULTILINE)
    return {name: (re.findall(r"\w+", uses), re.findall(r"\w+", own)) for name, uses, own in rows}


LAYERS = layers()


def visible_from(layer):
    uses = LAYERS[layer][0]
    return set(LAYERS) if uses == ["all"] else {layer}.union(*map(visible_from, uses))


def owner(header):
    return next(name for name, (_, own) in LAYERS.items() if Path(header).stem in own)


def test_the_page_describes_the_cmake_targets():
    declared = {}
    for file in FRAMEWORK.glob("*/CMakeLists.txt"):
        if call := re.search(r"add_layer\((\w+)(?: USES ([a-z ]+))?", file.read_text()):
            declared[call[1]] = set((call[2] or "").split())
    everything = set(LAYERS) - {"host"}
    assert declared == {
        name: everything if uses == ["all"] else set(uses) for name, (uses, _) in LAYERS.items()
    }


def test_a_layer_includes_only_the_toolkit_headers_of_those_it_uses():
    files = [(layer, file) for layer in LAYERS for file in sources(FRAMEWORK / layer)]
    files += [(owner(file), file) for file in sources(PUBLIC / "pathwise/toolkit")]
    upward = [
        (file.name, name)
        for layer, file in files
        for name in includes(file)
        if name.startswith("pathwise/toolkit/") and owner(name) not in visible_from(layer)
    ]
    assert upward == []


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
