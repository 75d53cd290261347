import enum

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave import verify
from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import Field, random_codes
from qaml_dwave.logic.rows import Rows
from qaml_dwave.programs.loading import pair_problem
from qaml_dwave.programs.logs import write_log
from tests.support.sides import logged, write

AND = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n"
INPUTS = {"n": (-5, 2**63), "on": bool, "mode": ["up", "NA", "=1+1", "", "Up"]}


def log_problem(text, **options):
    path = write("log.csv", text)
    return pair_problem(path, path, **{"inputs": INPUTS, "outputs": ["y"]} | options)


def test_columns_match_by_name_and_contradictory_rows_are_kept():
    text = "Time,Y,Mode,ON,N,s\n9:00,yes,up,TRUE,-5,3\n9:01,0,up,1,-5.0,\n9:02,,NA,n,0x10,x\n"
    problem = log_problem(text, signals=["s", "unlogged"])
    assert logged(problem) == [
        (-5, 1, "up", 1, 3),
        (-5, 1, "up", 0, None),
        (16, 0, "NA", None, "x"),
    ]
    assert problem.notices == ("log.csv: the columns Time were not used.",)


def test_a_row_that_lacks_an_input_is_left_out_with_a_notice():
    problem = log_problem("n,on,mode,y\n1,1,up,0\nTotal,,up,1\n")
    assert logged(problem) == [(1, 1, "up", 0)]
    assert "(line 3)" in problem.notices[0]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("-6,1,up,0", r"line 3, column 'n': '-6' is outside -5\.\."),
        ("1.5,1,up,0", "'1.5' is not an exact integer"),
        ("1.23457E+18,1,up,0", "is not an exact integer"),
        ("1,2,up,0", "column 'on': '2' is not a truth value"),
        ("1,1,upp,0", "'upp' is not one of .* Did you mean"),
    ],
)
def test_an_illegal_value_is_named_by_line(row, message):
    with pytest.raises(InputError, match=message):
        log_problem(f"n,on,mode,y\n1,1,up,0\n{row}\n")


def test_a_mistyped_column_gets_a_suggestion():
    with pytest.raises(InputError, match=r"no column named 'mode'\. Did you mean 'mdoe'"):
        log_problem("n,on,mdoe,y\n1,1,up,0\n")


def test_two_logs_alone_give_the_fields_and_say_what_was_inferred():
    spec = write("a.csv", "n,on,mode,y\n3,yes,up,Y\n-1,no,down,N\n")
    impl = write("b.tsv", "MODE\tn\ton\ty\nhold\t9\t1\t1\n")
    problem = pair_problem(spec, impl)
    choice = Field.choice("mode", ["down", "hold", "up"])
    assert problem.fields == (Field.integer("n", -1, 9), Field.boolean("on"), choice)
    assert logged(problem) == [(3, 1, "up", 1), (-1, 0, "down", 0)]
    assert logged(problem, "impl") == [(9, 1, "hold", 1)]
    assert "The last column, y," in problem.notices[0]
    assert "n -1..9, on bool, mode (3 choices)" in problem.notices[1]


def test_a_column_of_measurements_is_not_taken_for_choices():
    text = "time,y\n" + "".join(f"{row}.5,1\n" for row in range(50))
    with pytest.raises(InputError, match="column 'time' holds 50 different values"):
        log_problem(text, inputs=None)


@pytest.mark.parametrize("header", ["a,b,y\n", "p,q,r\n", ""])
@pytest.mark.parametrize(("name", "text"), [("c.bench", AND), ("c.pla", ".i 2\n.o 1\n11 1")])
def test_a_log_against_a_circuit_needs_no_declarations(header, name, text):
    problem = pair_problem(write(name, text), write("log.csv", header + "1,0,off\n1,1,on\n"))
    assert logged(problem, "impl") == [(1, 0, 0), (1, 1, 1)]


class Mode(enum.Enum):
    UP = 1
    DOWN = 2


def test_a_log_against_a_function_uses_its_hints():
    def flip(mode: Mode, n: int) -> Mode:
        return mode

    text = "mode,n,flip,note\nup,4,2,x\n2,7,Mode.UP,y\n"
    problem = pair_problem(flip, write("log.csv", text))
    assert logged(problem, "impl") == [("UP", 4, "DOWN"), ("DOWN", 7, "UP")]


def test_a_side_with_a_log_and_a_circuit_has_no_model():
    side = {"circuit": write("c.bench", AND), "log": write("log.csv", "a,b,y\n1,1,1\n")}
    problem = pair_problem(side, "c.bench")
    assert (problem.spec.model, len(problem.spec.log)) == (None, 1)
    assert problem.spec.program and problem.impl.model


values = st.none() | st.integers() | st.sampled_from([0.125, "None", "NA", "", "-x", "a,b"])


@given(st.lists(values, min_size=1, max_size=6), st.sampled_from(["y", "=y", "on"]))
def test_a_written_log_reads_back(answers, output):
    problem = pair_problem(lambda **_: 0, lambda **_: 0, inputs=INPUTS, outputs=[output])
    codes = random_codes(problem.fields, len(answers), np.random.default_rng(len(answers)))
    write_log("log.csv", problem, Rows(codes, {output: np.array(answers, dtype=object)}))
    log = pair_problem("log.csv", "log.csv", inputs=INPUTS, outputs=[output]).spec.log
    assert log.inputs.tolist() == codes.tolist()
    assert log.values[output].tolist() == answers


def test_amounts_are_numbers_and_agree_with_a_side_that_writes_them_alike():
    def fee(price: int) -> str:
        return f"${price / 100:.2f}"

    problem = pair_problem(fee, write("log.csv", 'price,fee\n"$1,200",$12.00\n$50,$0.50\n'))
    assert logged(problem, "impl") == [(1200, 12), (50, 0.5)]
    assert "'fee' was read without its $" in " ".join(problem.notices)
    assert not verify(fee, "log.csv", inputs={"price": [50, 1200]}).bugs


@pytest.mark.parametrize(
    "cells",
    [("$5", "€5"), ("5%", "5"), ("$5", "5"), ("+", "-"), ("EU", "NA"), ("N", "F"), ("Y", "T")],
)
def test_different_answers_in_a_log_stay_different(cells):
    problem = log_problem("n,on,mode,y\n" + "".join(f"1,1,up,{cell}\n" for cell in cells))
    first, second = (row[-1] for row in logged(problem))
    assert first != second and None not in (first, second)


def test_logs_in_two_units_or_with_two_columns_of_one_name_are_refused():
    dollars, euros = write("a.csv", "n,y\n1,$5\n"), write("b.csv", "n,y\n1,€5\n")
    with pytest.raises(InputError, match=r"b\.csv, line 2, column 'y': '€5' cannot be compared"):
        pair_problem(dollars, euros)
    with pytest.raises(InputError, match="two columns are named 'y'"):
        log_problem("n,on,mode,y,y\n1,1,up,0,1\n")


def test_letters_that_would_be_one_truth_value_are_choices():
    problem = pair_problem(write("a.csv", "range,y\nN,1\n"), write("b.csv", "range,y\nF,2\n"))
    assert problem.fields[0].choices == ("F", "N")


@pytest.mark.parametrize(
    ("cell", "notice"),
    [
        ("#DIV/0!", "'#DIV/0!' was read as no answer"),
        ("12345678901234567.01", "is compared rounded"),
        ("0.10000000000000001", None),
        ("", None),
    ],
)
def test_an_answer_that_is_not_compared_whole_is_named(cell, notice):
    notices = log_problem(f"n,on,mode,y\n1,1,up,2\n2,1,up,{cell}\n").notices
    assert notice in " ".join(notices) if notice else not notices


def test_logs_that_each_answer_with_one_such_letter_differ():
    problem = pair_problem(write("a.csv", "n,y\n1,N\n"), write("b.csv", "n,y\n1,F\n"))
    assert (logged(problem, "spec"), logged(problem, "impl")) == ([(1, "N")], [(1, "F")])
