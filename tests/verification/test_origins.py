import random

import numpy as np

from qaml_dwave.logic.encoding import Encoding, boolean_bits
from qaml_dwave.logic.fields import Field, enumerate_codes
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.network import TRUE, Network
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.verification.search.origins import some_origin
from qaml_dwave.verification.search.patterns import Patterns

FIELDS = tuple(Field.boolean(f"x{index}") for index in range(10))
ENCODING = Encoding(FIELDS, boolean_bits(FIELDS))
EVERY_INPUT = ENCODING.columns(enumerate_codes(FIELDS, 0, 1024))


def random_model(seed, faults):
    """The same circuit for a seed, but that a rare product flips, sets or clears some wires."""
    rng, network = random.Random(seed), Network()
    wires = [network.input(name) for name in ENCODING.names]
    for gate in range(12):
        join = rng.choice([network.all_of, network.any_of, network.parity])
        wire = join([each ^ rng.randrange(2) for each in rng.sample(wires[-8:], rng.randint(2, 4))])
        trigger = network.all_of(each ^ rng.randrange(2) for each in rng.sample(wires[:10], 7))
        change = rng.choice([network.xor, network.or_, lambda a, b: network.and_(a, b ^ 1)])
        wires.append(change(wire, trigger) if gate in faults else wire)
    return Model(ENCODING, network, dict(zip("yzw", wires[-3:], strict=True)))


def test_an_origin_holds_on_every_input_on_which_an_output_differs():
    rng, narrowed = np.random.default_rng(0), 0
    for seed in range(200):
        pair = ModelPair.join(random_model(seed, ()), random_model(seed, rng.integers(12, size=2)))
        # So few patterns propose many wrong pairs of operands.
        patterns = Patterns(pair, lambda codes: rng.permutation(codes)[: rng.integers(1, 30)], rng)
        origin = some_origin(pair, patterns)
        held, *outputs = pair.network.evaluate([origin, *pair.literals], EVERY_INPUT, 1024)
        for spec, impl in zip(outputs[::2], outputs[1::2], strict=True):
            assert not (spec ^ impl) & ~held
        narrowed += origin != TRUE and held.bit_count() <= 16
    assert narrowed > 50
