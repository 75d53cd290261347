"""A truth table written as a circuit in each format, with its ports in any order."""


def _minterms(table, width):
    return [format(row, f"0{width}b") for row, value in enumerate(table) if value]


def as_bench(rng, inputs, tables, listed_inputs, listed_outputs):
    """`tables` maps each output to its values, the first of `inputs` varying slowest."""
    gates = [f"not_{name} = NOT({name})" for name in inputs]
    for output, table in tables.items():
        rows = _minterms(table, len(inputs))
        if not rows or rng.random() < 0.5:
            number = sum(value << row for row, value in enumerate(table))
            gates.append(f"{output} = LUT {number:#x} ( {', '.join(reversed(inputs))} )")
            continue
        for row in rows:
            tests = (n if bit == "1" else f"not_{n}" for n, bit in zip(inputs, row, strict=True))
            gates.append(f"{output}_{row} = NAND({', '.join(tests)})")
        gates.append(f"{output} = NAND({', '.join(f'{output}_{row}' for row in rows)})")
    gates.append("unread = NOT(undriven)")
    rng.shuffle(gates)
    ports = [f"INPUT({n})" for n in listed_inputs] + [f"OUTPUT({n})" for n in listed_outputs]
    return "\n".join(ports + gates)


def as_blif(rng, inputs, tables, listed_inputs, listed_outputs):
    """Each output is the inverse of a model of its own, and the models come in any order."""
    top = [
        ".model top",
        f".inputs {' '.join(listed_inputs)}",
        f".outputs {' '.join(listed_outputs)}",
    ]
    models, names = [top], " ".join(inputs)
    for output, table in tables.items():
        pins = " ".join(f"{name}={name}" for name in inputs)
        top += [f".subckt of_{output} {pins} {output}=not_{output}"]
        top += [f".names not_{output} {output}", "0 1"]
        rows = [f"{row} 1" for row in _minterms([not value for value in table], len(inputs))]
        head = [f".model of_{output}", f".inputs {names}", f".outputs {output}"]
        models.append([*head, f".names {names} {output}", *rows])
    rng.shuffle(models)
    return "\n".join(line for model in models for line in [*model, ".end"])


def as_pla(rng, inputs, tables, listed_inputs, listed_outputs):
    lines = [f".i {len(inputs)}", f".o {len(tables)}", f".type {rng.choice(['f', 'r', 'fdr'])}"]
    lines += [f".ilb {' '.join(listed_inputs)}", f".ob {' '.join(listed_outputs)}"]
    for row in range(2 ** len(inputs)):
        bits = dict(zip(inputs, format(row, f"0{len(inputs)}b"), strict=True))
        answers = "".join(str(tables[name][row]) for name in listed_outputs)
        lines.append(f"{''.join(bits[name] for name in listed_inputs)} {answers}")
    return "\n".join(lines)


WRITERS = {"bench": as_bench, "blif": as_blif, "pla": as_pla}
