"""Runs on an executor give the result that they give without one."""

import os
import sys
from concurrent.futures import Executor, ThreadPoolExecutor
from pathlib import Path

import pytest

import qaml_dwave as qaml

SIDES = """
import os
def spec(a, b): return a * b
def impl(a, b):
    if a == b == 4095: os._exit(3)
    return a * (b & ~7)
"""
INPUTS = {"a": (0, 4095), "b": (0, 4095)}


@pytest.mark.parametrize("options", [{"worst_case": True}, {"tolerance": 20_000, "max_bugs": 12}])
def test_threads_give_the_same_result_even_for_a_crash(options):
    Path("sides.py").write_text(SIDES)
    sides = "sides.py:spec", "sides.py:impl"
    alone = qaml.verify(*sides, inputs=INPUTS, budget=80, **options)
    with ThreadPoolExecutor(3) as pool:
        shared = qaml.verify(*sides, inputs=INPUTS, budget=80, executor=pool, **options)
    assert shared.to_json() == alone.to_json()
    assert any(bug.failure for bug in shared.bugs)


def test_a_dask_worker_that_is_lost_midway_changes_nothing():
    distributed = pytest.importorskip("distributed")
    calls, here = Path("calls").absolute(), os.getpid()

    def impl(a, b):
        if os.getpid() != here:
            with calls.open("a") as file:
                print(os.getpid(), file=file)
            if len(calls.read_text().split()) == 20:
                os._exit(1)
        return a * (b & ~7)

    options = {"inputs": INPUTS, "worst_case": True, "budget": 40, "max_bugs": 2}
    alone = qaml.verify(lambda a, b: a * b, impl, **options)
    layout = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.Client(host="127.0.0.1", silence_logs=50, **layout) as client:
        shared = qaml.verify(lambda a, b: a * b, impl, executor=client.get_executor(), **options)
    assert len(set(calls.read_text().split())) == 2
    assert shared.to_json() == alone.to_json()


class Failing(ThreadPoolExecutor):
    """Loses the tasks whose numbers are in `lost`."""

    def __init__(self, lost):
        super().__init__(3)
        self.lost, self.count = lost, 0

    def submit(self, task, *arguments):
        self.count += 1
        return super().submit(*((os.close, -1) if self.count in self.lost else (task, *arguments)))


def test_a_lost_task_is_sent_again_and_a_dead_executor_keeps_what_was_found():
    def verify(executor, **options):
        sides = lambda a, b: a, lambda a, b: b
        return qaml.verify(
            *sides, inputs=INPUTS, budget=40, executor=executor, explain=False, **options
        )

    stream = sys.stdout
    with Failing({2, 7}) as pool:
        assert verify(pool, tolerance=9).to_json() == verify(None, tolerance=9).to_json()
    assert sys.stdout is stream
    for options in ({"tolerance": 9}, {"worst_case": True}):
        with Failing(range(35, 9999)) as pool:
            result = verify(pool, **options)
        assert result.bugs and result.stop_reason == "workers_lost"
    with pytest.raises(qaml.QamlError, match="executor failed 3 times"):
        verify(Executor())
    with pytest.raises(qaml.InputError, match="`executor` is a int"):
        verify(4)
