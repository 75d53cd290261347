"""Random expressions over a few small inputs, and Python's own value for them."""

from hypothesis import strategies as st

from qaml_dwave.logic.fields import named_values

LOGIC = ["{} & {}", "{} | {}", "{} ^ {}", "{} and {}", "{} or {}", "not {}", "{} == {}", "{} != {}"]
LOGIC += ["{} if {} else {}"]
ARITHMETIC = ["{} + {}", "{} - {}", "{} * {}", "{} // {}", "{} % {}", "-{}", "{} < {} <= {}"]
ARITHMETIC += ["{} >> n", "{} << n", "{} ** 2", "abs({})", "min({}, {})", "max({}, {}, {})"]


def expressions(leaves, forms):
    def grow(inner):
        parts = st.tuples(st.sampled_from(forms), inner, inner, inner)
        return parts.map(lambda each: f"({each[0].format(*each[1:])})")

    return st.recursive(st.sampled_from(leaves), grow, max_leaves=9)


def random_expression(rng, leaves, forms, depth):
    if not depth or rng.random() < 0.15:
        return rng.choice(leaves)
    parts = (random_expression(rng, leaves, forms, depth - 1) for _ in range(3))
    return f"({rng.choice(forms).format(*parts)})"


def python_gives(text, fields, codes):
    """Yield the value on each input, or None where Python raises."""
    compiled = compile(text, "expression", "eval")
    for row in codes.tolist():
        try:
            yield eval(compiled, {}, named_values(fields, row))  # noqa: S307
        except (ZeroDivisionError, ValueError):
            yield None
