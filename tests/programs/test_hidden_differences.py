"""Answers that are equal by `==` give no plain proof where that equality hides their contents."""

import io
import logging
import threading
from dataclasses import dataclass, field

import pytest

from qaml_dwave import verify

QUICKLY = {"sampler": "random", "explain": False}


class Reply:
    def __init__(self, **held):
        vars(self).update(held)

    def send(self):
        return vars(self)


def returning(shared, change):
    def side(on: bool):
        change(shared, on)
        return shared

    return side


def set_code(reply, on):
    reply.code = on


def rewrite(stream, on):
    stream.seek(0)
    stream.write(str(int(on)))


@pytest.mark.parametrize(
    ("make", "spec", "impl"),
    [
        (Reply, set_code, lambda reply, on: set_code(reply, not on)),
        (Reply, set_code, lambda reply, on: None),
        (io.StringIO, rewrite, lambda stream, on: rewrite(stream, not on)),
        (
            lambda: Reply(inner=Reply()),
            lambda reply, on: set_code(reply.inner, 1),
            lambda reply, on: set_code(reply.inner, 2),
        ),
    ],
)
def test_a_shared_object_that_changes_bars_a_proof(make, spec, impl):
    shared = make()
    result = verify(returning(shared, spec), returning(shared, impl), **QUICKLY)
    assert not (result.proof or result.bugs)
    assert "changes between calls" in result.verdict


def test_a_shared_object_that_stays_as_it_is_can_be_proved():
    shared = Reply(log=logging.getLogger("reply"), lock=threading.Lock(), rate=float("nan"))
    shared.itself, shared.callback = shared, shared.send
    side = returning(shared, lambda reply, on: reply.log.debug("sent"))
    result = verify(side, side, **QUICKLY)
    assert (result.proof, result.caveats) == (True, ())


def test_a_shared_object_too_large_to_watch_is_a_caveat():
    side = returning(Reply(rows=[0] * 3000), lambda reply, on: None)
    (caveat,) = verify(side, side, **QUICKLY).caveats
    assert "past its first 2,000 values" in caveat


@dataclass
class Ticket:
    key: bool
    done: bool = field(default=False, compare=False)


class Account:
    def __init__(self, key: bool, done: bool):
        self.key, self.done = key, done

    def __eq__(self, other):
        return self.key == other.key


@pytest.mark.parametrize("kind", [Ticket, Account])
@pytest.mark.parametrize("done", [True, False])
def test_a_change_in_place_that_equality_passes_over_bars_a_proof(kind, done):
    def spec(item: kind) -> None:
        item.done = True

    def impl(item: kind) -> None:
        item.done = done

    result = verify(spec, impl, **QUICKLY)
    assert (result.proof, result.bugs) == (done, ())
    assert ("different attributes" in result.verdict) != done


def test_one_object_for_all_calls_is_a_caveat():
    class Gate:
        def passes(self, on: bool) -> bool:
            return on

    plain, counting = Gate(), Gate()
    counting.calls = 0
    assert verify(plain.passes, plain.passes, **QUICKLY).caveats == ()
    caveats = verify(plain.passes, counting.passes, **QUICKLY).caveats
    assert caveats == ("one Gate for all calls, taken to keep no state",)
