"""Arithmetic on words, each operation in more than one design. Bit 0 comes first."""

from qaml_dwave.logic.network import FALSE, TRUE, Literal, Network

Word = list[Literal]


class AndsOnly(Network):
    """A network that spells each XOR in four NANDs, as a netlist without XOR gates does."""

    def xor(self, a: Literal, b: Literal) -> Literal:
        both = self.and_(a, b)
        return self.or_(self.and_(a, both ^ 1), self.and_(b, both ^ 1))


def word(n: Network, name: str, width: int) -> Word:
    return [n.input(f"{name}{bit}") for bit in range(width)]


def padded(a: Word, width: int) -> Word:
    return (a + [FALSE] * width)[:width]


def constant(value: int, width: int) -> Word:
    return [value >> bit & 1 for bit in range(width)]


def select(n: Network, condition: Literal, a: Word, b: Word) -> Word:
    return [
        n.or_(n.and_(condition, x), n.and_(condition ^ 1, y)) for x, y in zip(a, b, strict=True)
    ]


def full_adder(n: Network, a: Literal, b: Literal, c: Literal) -> tuple[Literal, Literal]:
    odd = n.xor(a, b)
    return n.xor(odd, c), n.or_(n.and_(a, b), n.and_(odd, c))


def ripple_sum(n: Network, a: Word, b: Word, carry: Literal = FALSE) -> Word:
    width, total = max(len(a), len(b)), []
    for x, y in zip(padded(a, width), padded(b, width), strict=True):
        bit, carry = full_adder(n, x, y, carry)
        total.append(bit)
    return [*total, carry]


def prefix_sum(n: Network, a: Word, b: Word, dense: bool = False) -> Word:
    """A Sklansky adder, or with `dense` a Kogge-Stone adder."""
    width = max(len(a), len(b))
    a, b = padded(a, width), padded(b, width)
    odd = list(map(n.xor, a, b))
    spans, step = list(zip(map(n.and_, a, b), odd, strict=True)), 1
    while step < width:
        old = list(spans)
        for bit in range(step, width):
            if dense or bit & step:
                (g, p), (low_g, low_p) = (
                    old[bit],
                    old[bit - step if dense else bit // step * step - 1],
                )
                spans[bit] = n.or_(g, n.and_(p, low_g)), n.and_(p, low_p)
        step *= 2
    return list(map(n.xor, [*odd, FALSE], [FALSE, *(g for g, _ in spans)]))


def carry_save(n: Network, rows: list[Word], width: int) -> list[Word]:
    """Reduce the rows to two with the same sum, by a Wallace tree."""
    columns = [[row[bit] for row in rows if bit < len(row) and row[bit]] for bit in range(width)]
    columns.append([])
    for bit, column in enumerate(columns[:width]):
        while len(column) > 2:
            total, carry = full_adder(n, column.pop(0), column.pop(0), column.pop(0))
            column.append(total)
            columns[bit + 1].append(carry)
    return [[padded(column, 2)[row] for column in columns[:width]] for row in (0, 1)]


def partial_products(n: Network, a: Word, b: Word) -> list[Word]:
    return [[FALSE] * shift + [n.and_(x, y) for x in a] for shift, y in enumerate(b)]


def greater_by_carry(n: Network, a: Word, b: Word) -> Literal:
    return ripple_sum(n, a, [bit ^ 1 for bit in b])[-1]


def greater_by_tree(n: Network, a: Word, b: Word) -> Literal:
    def compare(a: Word, b: Word) -> tuple[Literal, Literal]:
        if len(a) == 1:
            return n.and_(a[0], b[0] ^ 1), n.xor(a[0], b[0]) ^ 1
        half = len(a) // 2
        (low, low_equal), (high, equal) = compare(a[:half], b[:half]), compare(a[half:], b[half:])
        return n.or_(high, n.and_(equal, low)), n.and_(equal, low_equal)

    return compare(a, b)[0]


def greater_from_the_top(n: Network, a: Word, b: Word) -> Literal:
    equal, greater = TRUE, FALSE
    for x, y in zip(a[::-1], b[::-1], strict=True):
        greater = n.or_(greater, n.and_(equal, n.and_(x, y ^ 1)))
        equal = n.and_(equal, n.xor(x, y) ^ 1)
    return greater


def count_by_tree(n: Network, bits: Word) -> Word:
    if len(bits) == 1:
        return bits
    half = len(bits) // 2
    total = ripple_sum(n, count_by_tree(n, bits[:half]), count_by_tree(n, bits[half:]))
    return total[: len(bits).bit_length()]


def count_by_columns(n: Network, bits: Word) -> Word:
    width = len(bits).bit_length()
    return ripple_sum(n, *carry_save(n, [[bit] for bit in bits], width))[:width]


def count_in_unary(n: Network, bits: Word) -> Word:
    """Return, for each number from 0 up, whether at least that many bits are set."""
    reached = [TRUE]
    for bit in bits:
        steps = zip([*reached[1:], FALSE], reached, strict=True)
        reached = [TRUE, *(n.or_(same, n.and_(below, bit)) for same, below in steps)]
    return reached
