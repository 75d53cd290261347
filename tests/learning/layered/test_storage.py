import json
import subprocess
import sys

import pytest

from qaml_dwave.errors import InputError
from qaml_dwave.learning.layered.storage import from_json, to_json
from qaml_dwave.logic.fields import Field, enumerate_codes
from tests.support.learning import draw, learn

SAVED = {
    "fields": [
        {"name": "n", "kind": "integer", "size": 4, "low": -2},
        {"name": "mode", "kind": "choice", "size": 2, "choices": ["up", "down"]},
    ],
    "bits": [[0, "at_least", 2], [1, "equals", 1]],
    "gates": [["and", 2, 5]],
    "outputs": {"y": 6},
}


def test_the_saved_form_means_what_it_says():
    model = from_json(SAVED)
    codes = enumerate_codes(model.encoding.fields, 0, 8)
    assert model.encoding.names == ("n >= 0", "mode == 'down'")
    assert (model.predict(codes)["y"] == (codes[:, 0] >= 2) & (codes[:, 1] == 0)).all()


def test_a_learned_model_survives_json():
    wide = [Field.integer(name, -(2**63), 2**63 - 1) for name in "ab"]
    fields = [*wide, Field.boolean("on"), Field.choice("mode", ["up", 3, 0.5])]
    codes, fresh = draw(fields, 300), draw(fields, 1000, seed=1)
    a, b, on, mode = codes.T
    columns = {"s": (a > b) ^ (on == 1), "y": ((a > b) ^ (on == 1)) & (mode != 1) & (a > 2**62)}
    model = learn(fields, codes, columns, signals=["s"]).model
    loaded = from_json(json.loads(json.dumps(to_json(model))))
    assert loaded.encoding.fields == tuple(fields)
    assert list(loaded.signals) == ["s"]
    assert (loaded.predict(fresh)["y"] == model.predict(fresh)["y"]).all()


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"gates": [["and", 2, 6]]}, "gate 0 reads a node"),
        ({"gates": [["nand", 2, 4]]}, "gates.0.0"),
        ({"outputs": {"y": 8}}, "'y' is a node that is not there"),
        ({"bits": [[0, "at_least", 4], [1, "equals", 1]]}, "bit 0 asks"),
        ({"bits": [[0, "at_least", 1], [2, "equals", 1]]}, "bit 1 asks"),
        ({"fields": SAVED["fields"][:1] * 2}, "same name"),
        ({"fields": [{"name": "b", "kind": "bool", "size": 3}]}, "cannot have 3 values"),
    ],
)
def test_damage_is_refused_with_its_place(damage, message):
    with pytest.raises(InputError, match=message):
        from_json(SAVED | damage)


def test_loading_needs_no_ocean():
    code = "import sys, qaml_dwave.learning.layered.storage; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"dimod", "dwave"} & set(loaded)
