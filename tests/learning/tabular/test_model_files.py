import json
import subprocess
import sys
from functools import reduce
from pathlib import Path

import pytest

from qaml_dwave import QamlError, QBoostAnomalyDetector, QBoostClassifier
from tests.support.cli import run
from tests.support.tables import QUICK, flights

SAMPLES = Path(__file__).parents[2] / "samples"
ROWS = "speed,gear,radar,crew,a,b\n120,up,0.5,1,0,1\n250,down,0.5,1,1,1\n900,down,,7,1,0\n"
MEMBER = ("scorecard", "ensembles", 0, "members", 0)


@pytest.mark.parametrize("kind", [QBoostClassifier, QBoostAnomalyDetector])
def test_a_saved_model_answers_exactly_as_before(kind):
    fitted, rows = kind(**QUICK).fit(*flights(150)), flights(100, seed=1)[0]
    fitted.save("model.json")
    loaded = kind.load("model.json")
    assert (loaded.decision_function(rows) == fitted.decision_function(rows)).all()
    assert (loaded.rules_, list(loaded.feature_names_in_)) == (fitted.rules_, list(rows))
    rows.to_csv("rows.csv", index=False)
    predicted = run("predict", "model.json", "rows.csv", "--json").json["predictions"]
    assert predicted == fitted.predict(rows).tolist()


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("classifier", ["alert", "quiet", "alert"]), ("detector", [1, 1, -1]), ("layered", [1, 0, 1])],
)
def test_version_1_is_read(kind, expected):
    Path("rows.csv").write_text(ROWS)
    ran = run("predict", SAMPLES / f"model-{kind}-v1.json", "rows.csv", "--json")
    assert ran.json["predictions"] == expected


def test_version_2_is_read_with_its_notations():
    Path("rows.csv").write_text("price,due\n$10,01/02/2024\n$90,01/02/2024\n$90,02/01/2024\n")
    ran = run("predict", SAMPLES / "model-classifier-v2.json", "rows.csv", "--json")
    assert ran.json["predictions"] == ["keep", "chase", "keep"]


def test_predicting_imports_neither_ocean_nor_scikit_learn():
    Path("rows.csv").write_text(ROWS)
    script = """
import sys
from qaml_dwave.cli.main import main
def loaded(*names):
    return [name for name in names if name in sys.modules]
for path in sys.argv[1:]:
    main(["predict", path, "rows.csv"], standalone_mode=False)
assert not loaded("sklearn")
from qaml_dwave import QBoostClassifier
QBoostClassifier.load(sys.argv[1]).predict([[120, "up", 0.5, 1]])
assert not loaded("dimod", "dwave", "neal", "minorminer")
"""
    command = [sys.executable, "-c", script, *sorted(SAMPLES.glob("model-*-v1.json"))]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        (("format_version",), 3, "Upgrade"),
        (("scorecard",), None, "either a scorecard or a network"),
        (("scorecard", "classes"), ["a", "b", "c"], "do not match the classes"),
        (("scorecard", "ensembles", 0, "unit"), float("nan"), "finite"),
        ((*MEMBER, "points"), 10**30, "member 0 is damaged"),
        ((*MEMBER, "rule", "conditions"), [], "member 0 is damaged"),
        ((*MEMBER, "rule", "conditions", 0, "column"), 4, "member 0 is damaged"),
        ((*MEMBER, "rule", "conditions", 0, "among"), [9], "member 0 is damaged"),
    ],
)
def test_a_damaged_model_is_refused(place, value, message):
    content = json.loads((SAMPLES / "model-classifier-v1.json").read_text())
    reduce(lambda part, key: part[key], place[:-1], content)[place[-1]] = value
    Path("model.json").write_text(json.dumps(content))
    with pytest.raises(QamlError, match=f"model.json.*{message}"):
        QBoostClassifier.load("model.json")


def test_a_detector_is_not_loaded_as_a_classifier():
    with pytest.raises(QamlError, match="holds a detector"):
        QBoostClassifier.load(SAMPLES / "model-detector-v1.json")
