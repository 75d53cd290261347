import csv
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import run
from tests.support.tables import diagonal, flights

SMALL = ("--max-members", 5)


def write_flights(name, rows, seed=0, **options):
    frame, labels = flights(rows, seed)
    frame.assign(status=labels).to_csv(name, index=False, **options)
    return labels


def train(*arguments):
    ran = run("train", *arguments, "-o", "model.json", "--json")
    assert ran.code == 0, ran.err
    return ran.json


def predict(*arguments):
    return run("predict", "model.json", *arguments, "--json").json


def test_train_scores_held_out_rows_and_predict_scores_new_ones():
    labels = write_flights("train.csv", 300)
    trained = train("train.csv", *SMALL)
    assert (trained["rows"], trained["targets"]) == (300, ["status"])
    assert trained["held_out"]["scored_rows"] == 60 and trained["held_out"]["accuracy"] == 1
    assert trained["held_out"]["baseline_accuracy"] == pytest.approx(
        np.mean(labels == "quiet"), abs=0.01
    )

    labels = write_flights("new.tsv", 50, seed=1, sep="\t")
    predicted = predict("new.tsv", "-o", "out.csv")
    assert predicted["predictions"] == labels.tolist()
    assert predicted["baseline_accuracy"] == np.mean(labels == "quiet")
    written = pd.read_csv("out.csv")
    assert written.prediction.tolist() == labels.tolist()
    assert written.iloc[:, 1:].to_numpy() == pytest.approx(np.array(predicted["probabilities"]))


def test_held_out_rows_are_not_learned_from():
    rng = np.random.default_rng(0)
    rows = np.c_[rng.normal(size=(60, 30)).round(2), rng.integers(2, size=60)]
    pd.DataFrame(rows).add_prefix("c").to_csv("noise.csv", index=False)
    held_out = train("noise.csv", "--holdout", 0.5, "--max-members", 20)["held_out"]
    assert held_out["accuracy"] < 0.75 < predict("noise.csv")["accuracy"]


def test_the_same_seed_writes_the_same_model_and_people_see_the_baseline():
    write_flights("train.csv", 80)
    write_flights("test.csv", 30, seed=1)
    shown = [
        run("train", "train.csv", "--test", "test.csv", "-o", name, *SMALL).out for name in "ab"
    ]
    assert Path("a").read_bytes() == Path("b").read_bytes()
    assert "On 30 rows of test.csv" in shown[0] and "Constant answer" in shown[0]
    assert "for quiet if " in shown[0]
    assert "Constant answer" in run("predict", "a", "test.csv").out


def test_columns_are_matched_by_name_or_else_by_position():
    write_flights("train.csv", 200)
    train("train.csv", "--holdout", 0, "--categorical", "crew", *SMALL)
    Path("named.csv").write_text("Gear;note;SPEED;crew;radar\nup;x;120;1;0,5\nstuck;y;250;2;0,25\n")
    named = predict("named.csv")
    assert named["predictions"] == ["alert", "quiet"] and "accuracy" not in named
    assert named["notices"] == ["Column 'gear' has a new or rare category in 1 of the rows."]
    labels = write_flights("bare.csv", 20, seed=1, header=False)
    bare = predict("bare.csv")
    assert bare["predictions"] == labels.tolist() and bare["accuracy"] == 1
    Path("short.csv").write_text("sped,gear,radar,crew\n120,up,0.5,1\n")
    assert "no column is named 'speed'. Did you mean 'sped'?" in predict("short.csv")["error"]


def test_labels_are_matched_however_they_are_spelled_and_unlabelled_rows_are_left_out():
    Path("train.csv").write_text("label,x\n" + "yes,1\nYes,2\nno,8\nNO,9\n,5\n" * 4)
    trained = train("train.csv", "--holdout", 0, *SMALL)
    assert trained["rows"] == 16 and "4 of 20" in trained["notices"][0]
    Path("new.csv").write_text("x,label\n1,TRUE\n9,FALSE\n9,\n")
    predicted = predict("new.csv")
    assert (len(predicted["classes"]), predicted["scored_rows"], predicted["accuracy"]) == (2, 2, 1)


def test_a_label_is_never_written_as_a_formula():
    Path("train.csv").write_text("x,y\n" + "1,=1+1\n2,[red]\n" * 5)
    train("train.csv", "--holdout", 0, *SMALL)
    assert "[red]" in run("predict", "model.json", "train.csv", "-o", "out.csv").out
    assert next(csv.DictReader(Path("out.csv").read_text().splitlines()))["prediction"] == "'=1+1"


def test_a_detector_learns_the_normal_rows_and_is_scored_on_the_others():
    rows = pd.DataFrame(np.vstack([diagonal(200), [[1, 9], [9, 1], [2, 7]]]), columns=["a", "b"])
    rows[:200].to_csv("normal.csv", index=False)
    rows.assign(state=["ok"] * 200 + ["worn", "broken", "worn"]).to_csv("all.csv", index=False)
    trained = train("all.csv", "--model", "detector", "--target", "state", "--max-members", 36)
    assert trained["rows"] == 200 and trained["held_out"]["roc_auc"] > 0.9
    assert predict("all.csv")["predictions"][-3:] == [-1] * 3

    unlabelled = train("normal.csv", "--model", "detector", "--max-members", 24)
    assert unlabelled["features"] == ["a", "b"] and unlabelled["held_out"]["roc_auc"] is None
    assert "anomalous (-1)" in run("predict", "model.json", "all.csv").out


def test_a_pla_gets_a_layered_model_of_all_its_outputs():
    def write(name, inputs):
        cubes = [f"{''.join(map(str, x))} {sum(x[:6]) % 2}{x[0] & x[7]}" for x in inputs]
        Path(name).write_text("\n".join([".i 8", ".o 2", ".type fr", *cubes, ".e"]))

    inputs = np.random.default_rng(0).permutation(list(product((0, 1), repeat=8))).tolist()
    write("train.pla", inputs[:180])
    write("test.pla", inputs[180:])
    trained = train("train.pla", "--test", "test.pla")
    assert (trained["kind"], trained["held_out"]["accuracy"]) == ("layered", 1)
    assert predict("test.pla")["predictions"] == [
        [sum(x[:6]) % 2, x[0] & x[7]] for x in inputs[180:]
    ]
    one = train("train.pla", "--model", "classifier", "--target", "y1", "--holdout", 0, *SMALL)
    assert len(one["features"]) == 8 and predict("test.pla")["accuracy"] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--target", "staus"), "Did you mean 'status'?"),
        (("--target", "radar"), "must have from 2 to 100 labels"),
        (("--model", "layered"), "line 2, column 'status': '"),
        (("--model", "detector", "--normal", "calm"), "Give --normal one of"),
        (("--normal", "quiet"), "Add --model detector"),
        (("--test", "other.csv"), "other.csv: no column is named 'gear'"),
        (("-o", "train.csv"), "is also an input"),
        (("--dry-run",), "qpu or hybrid"),
    ],
)
def test_a_mistake_is_explained_and_nothing_is_written(arguments, message):
    write_flights("train.csv", 200)
    Path("other.csv").write_text("speed,status\n120,alert\n")
    before = Path("train.csv").read_bytes()
    ran = run("train", "train.csv", "-o", "model.json", *arguments)
    assert ran.code == 2 and message in ran.err
    assert Path("train.csv").read_bytes() == before and not Path("model.json").exists()
