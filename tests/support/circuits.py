"""Model-written circuits with faults too rare for random simulation."""


def adder(width, fault=None, with_xor=True):
    """Return a ripple adder as .bench text. `fault` names inputs that, all set, invert a carry."""
    lines = [f"INPUT({word}{bit})" for word in "ab" for bit in range(width)]
    lines += [f"OUTPUT(s{bit})" for bit in range(1, width)] + ["c1 = AND(a0, b0)"]
    for bit in range(1, width):
        carry = f"c{bit}"
        if fault and bit == width // 2:
            lines += [f"trigger = AND({', '.join(fault)})", f"wrong = XOR({carry}, trigger)"]
            carry = "wrong"
        lines += [f"g{bit} = AND(a{bit}, b{bit})", f"o{bit} = OR(a{bit}, b{bit})"]
        if with_xor:
            lines.append(f"p{bit} = XOR(a{bit}, b{bit})")
        else:
            lines += [f"n{bit} = NOT(g{bit})", f"p{bit} = AND(o{bit}, n{bit})"]
        lines += [
            f"s{bit} = XOR(p{bit}, {carry})",
            f"t{bit} = AND(p{bit}, {carry})",
            f"c{bit + 1} = OR(g{bit}, t{bit})",
        ]
    return "\n".join(lines) + "\n"


def comparator(width, lowest):
    """Return a ripple comparator as .bench text, with this expression as its lowest stage."""
    lines = [f"INPUT({word}{bit})" for word in "ab" for bit in range(width)]
    lines += [f"OUTPUT(c{width - 1})", "n0 = NOT(b0)", f"c0 = {lowest}"]
    for bit in range(1, width):
        lines += [
            f"n{bit} = NOT(b{bit})",
            f"g{bit} = AND(a{bit}, n{bit})",
            f"e{bit} = XNOR(a{bit}, b{bit})",
            f"t{bit} = AND(e{bit}, c{bit - 1})",
            f"c{bit} = OR(g{bit}, t{bit})",
        ]
    return "\n".join(lines) + "\n"


def word(inputs, name):
    return sum(value << int(key[1:]) for key, value in inputs.items() if key[0] == name)
