"""Names that users choose stay text, and results hold no path of this machine."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

import pathwise

NAME = "a\x1b\x9b\u202eb"


def put(curves):
    return {
        "simulation": {"stages": 2, "evaluation_paths": 64},
        "asset": {"plugin": "option", "payoff": "put", "underlyings": ["gas"], "strike": 10},
        "prices": {"plugin": "multi_factor", "curves": {"gas": curves}, "factors": {"gas": {}}},
        "methods": {"plan": {"plugin": "static"}},
    }


def test_messages_and_summaries_have_no_controls(scripted):
    # The second method fails, and the warning quotes the plugin's message and the method's name.
    failing = {"title": NAME, f"methods.{NAME}": {"plugin": "scripted", "act": "refuse"}}
    with pytest.warns(pathwise.PathwiseWarning) as caught:
        result = pathwise.run(put(3), failing, plugin_path=scripted["plugin_path"])
    texts = [repr(result), str(caught[0].message)]
    for value in (1, 1j):  # The core refuses the first, and the package the second.
        with pytest.raises(pathwise.InputError) as error:
            pathwise.run({**put(3), NAME: value})
        texts.append(str(error.value))
    for text in texts:
        assert re.search("a.+b", text) and not re.search("[\x1b\x9b\u202e]", text)
    assert result.json["runs"][0]["settings"]["title"] == NAME


def test_a_frame_that_is_kept_has_no_formula_and_no_path_leads_to_it():
    frame = pd.DataFrame({"hub": ["=A1", "=A1", "b;+1", "b;+1"], "gas": [7, 4, 1, 1]})
    result = pathwise.run(put({"file": frame, "where": {"hub": "=A1"}}), out="out")
    assert result.value == pytest.approx(10 - 4)
    (kept,) = Path("out/inputs").iterdir()
    assert kept.read_text().split()[1::2] == ["'=A1,7", "b;'+1,1"]
    assert result.json["runs"][0]["data_files"][0]["path"] == kept.name
    assert '"/' not in json.dumps(result.json) and " /" not in json.dumps(result.json)
