"""Columns as people publish them: `train` reads them right, and as it would from pandas."""

import gzip
from datetime import date, timedelta
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from qaml_dwave import QBoostClassifier, find_disagreements
from qaml_dwave.cli.main import main
from tests.support.cli import run

STEPS = [37 * row % 50 * 2 for row in range(100)]


def write(cell, labels=("no", "yes"), name="rows.csv", column="x"):
    """Write a table whose label is whether the step behind the column is 50 or more."""
    frame = pd.DataFrame({column: map(cell, STEPS), "z": [row % 7 for row in range(100)]})
    frame.assign(label=[labels[step >= 50] for step in STEPS]).to_csv(name, index=False)


def train(*arguments):
    ran = run("train", *(arguments or ["rows.csv"]), "-o", "model.json", "--json")
    assert ran.code == 0, ran.err
    return ran.json


def day(step):
    return date(2023, 1, 1) + timedelta(step)


@pytest.mark.filterwarnings("ignore:.*counts as missing")
@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (str, "x >= 49"),
        (lambda step: f"${step * 100:,}.00", "x >= $4900"),
        (lambda step: f"{step}%", "x >= 49%"),
        (lambda step: day(step).isoformat(), "x >= 2023-02-19"),
        (lambda step: day(step).strftime("%d/%m/%Y"), "x >= 2023-02-19"),
        (lambda step: f"{8 + step // 60}:{step % 60:02}", "x >= 08:49:00"),
        (lambda step: "yes" if step >= 50 else "no", "x == 'yes'"),
        (lambda step: "NA" if step >= 50 else ("EU", "AS")[step % 4 // 2], "x == 'NA'"),
        (lambda step: "N" if step >= 50 else "F", "x == 'N'"),
        (lambda step: "Y" if step >= 50 else "TN"[step % 4 // 2], "x == 'Y'"),
        (lambda step: "unknown" if step > 90 else str(step), "x < 49"),
    ],
)
def test_one_rule_in_the_columns_own_terms_from_a_file_or_a_frame(cell, words):
    write(cell)
    trained = train("rows.csv", "--holdout", 0)
    [rule] = trained["rules"]
    assert words in rule or words.replace(">=", "<") in rule
    assert trained["importances"] == {"x": 1, "z": 0}
    predicted = run("predict", "model.json", "rows.csv", "--json").json
    assert predicted["accuracy"] == 1
    for options in ({}, {"keep_default_na": False}):
        frame = pd.read_csv("rows.csv", **options)
        labels = frame.pop("label").tolist()
        assert QBoostClassifier.load("model.json").predict(frame).tolist() == labels
    fitted = QBoostClassifier(random_state=0).fit(frame, labels)
    assert fitted.rules_ == [rule]


def test_parsed_dates_are_fitted_searched_and_never_confused_with_numbers():
    frame = pd.DataFrame({"when": pd.to_datetime(list(map(day, STEPS)))})
    first, second = (
        QBoostClassifier(random_state=0).fit(frame, [step >= cut for step in STEPS])
        for cut in (30, 70)
    )
    [found] = find_disagreements(first, second, random_state=0)
    assert day(29) <= date.fromisoformat(found.inputs["when"]) < day(69)
    with pytest.raises(ValueError, match="'when' has '20230115', which is not a date"):
        first.predict(pd.DataFrame({"when": [20230115]}))


@pytest.mark.parametrize("labels", [("-", "+"), ("EU", "NA"), ("None", "Some")])
def test_labels_that_look_missing_are_labels(labels):
    write(str, labels)
    trained = train()
    assert (trained["rows"], trained["held_out"]["accuracy"]) == (100, 1)


@pytest.mark.parametrize(
    ("column", "cells", "notice"),
    [
        ("ticket", [f"PC {n}" if n % 4 == 0 else n for n in range(100)], "mixes numbers and words"),
        ("name", [f"person {n}" for n in range(100)], "'name' was left out"),
        ("row", range(100), "'row' looks like an identifier"),
        ("customerId", [n * 37 % 1009 for n in range(100)], "looks like an identifier"),
        ("site", ["here"] * 100, "never vary were left out: 'site'"),
        ("price", [f"{'$€'[n % 2]}{n % 9}" for n in range(100)], "mixes units"),
        ("born", [f"{day(9 * n):%y-%m-%d}" for n in range(100)], "read with the year last"),
        ("month", [f"{day(9 * n):%b-%y}" for n in range(100)], "such as 'Jan-23'"),
        ("due", [f"0{n % 9 + 1}/01/2024" for n in range(100)], "read with the month first"),
    ],
)
def test_a_doubtful_column_is_named(column, cells, notice):
    write(str)
    frame = pd.read_csv("rows.csv").assign(**{column: cells})
    frame.to_csv("rows.csv", index=False)
    assert notice in " ".join(train("rows.csv", "--holdout", 0)["notices"])
    with pytest.warns(UserWarning) as warned:
        QBoostClassifier(max_rounds=1).fit(frame.drop(columns="label"), frame.label)
    assert notice in " ".join(str(each.message) for each in warned)


def test_test_labels_that_training_never_saw_are_named():
    write(str, ("<=50K", ">50K"))
    write(str, ("<=50K.", ">50K."), "test.csv")
    assert "never saw" in (notice := train("rows.csv", "--test", "test.csv")["notices"][-1])
    assert "'>50K.'" in notice


def test_another_unit_is_refused_by_line_and_a_missing_one_is_named():
    write(lambda step: f"{step}%")
    train()
    write(lambda step: f"${step}", name="dollars.csv")
    error = run("predict", "model.json", "dollars.csv").err
    assert "line 2, column 'x': '$0' is not a number in %" in error
    write(str, name="bare.csv")
    assert "taken to be in %" in run("predict", "model.json", "bare.csv").out
    with pytest.warns(UserWarning, match="taken to be in %"):
        QBoostClassifier.load("model.json").predict(pd.read_csv("bare.csv")[["x", "z"]])


@pytest.mark.filterwarnings("error")
def test_categories_that_pandas_loses_are_restored_unless_a_rule_tells_them_apart():
    write(
        lambda step: ("EU", "US", "AS", "NA", "None")[
            step // 2 % 3 if step < 50 else 3 + step // 70
        ]
    )
    assert "x in {'NA', 'None'}" in train("rows.csv", "--holdout", 0)["rules"][0]
    frame = pd.read_csv("rows.csv")
    assert QBoostClassifier.load("model.json").score(frame[["x", "z"]], frame.label) == 1
    write(lambda step: "NA" if step >= 50 else ("EU", "None")[step % 4 // 2])
    train("rows.csv", "--holdout", 0)
    with pytest.warns(UserWarning, match="keep_default_na=False"):
        QBoostClassifier.load("model.json").predict(pd.read_csv("rows.csv")[["x", "z"]])
    Path("gap.csv").write_text("x,z\n,1\nNA,1\n")
    [notice] = run("predict", "model.json", "gap.csv", "--json").json["notices"]
    assert "no value in 1 of the rows. They were read as 'NA'" in notice


def test_a_word_that_stood_for_missing_does_so_alone_in_a_file():
    write(lambda step: "no" if step > 90 else str(step))
    train("rows.csv", "--holdout", 0)
    Path("one.csv").write_text("x,z\nno,1\n")
    assert run("predict", "model.json", "one.csv", "--json").json["predictions"] == ["yes"]


def test_standard_input_may_be_packed():
    write(str)
    packed = gzip.compress(Path("rows.csv").read_bytes())
    ran = CliRunner().invoke(main, ["train", "-", "-o", "model.json"], input=packed)
    assert ran.exit_code == 0 and "if x >= 49" in ran.output


def test_the_path_and_the_scorecard_are_reported_and_change_no_model():
    rows = [(a, b, (a > 6 and b > 2) or b == 0) for a in range(10) for b in range(10)] * 3
    pd.DataFrame(rows, columns=["<i>a", "b", "label"]).to_csv("rows.csv", index=False)
    plain = train()
    reported = train("rows.csv", "--report", "report.html")
    assert reported["rules"] == plain["rules"] and "path" not in plain
    assert [(each["members"], each["accuracy"] == 1) for each in reported["path"]] == [
        (1, False),
        (2, True),
    ]
    page = Path("report.html").read_text()
    assert "<svg" in page and "&lt;i&gt;a &gt;= 7 and b &gt;= 3" in page and "<i>" not in page
    assert "--max-members 2" in run("train", "rows.csv", "-o", "model.json", "--path").out


def test_a_holdout_of_no_rows_is_named():
    write(str)
    trained = train("rows.csv", "--holdout", 0.001, "--path")
    assert trained["held_out"] is None and "Nothing was scored" in trained["notices"][0]
