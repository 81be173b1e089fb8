"""How a figure moves with those that it is computed from."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from firmwatt.figures.terms import OPERATIONS, Figure, Operation, Term, walk


def slopes(figure: Term, inputs: Sequence[Figure]) -> list[float]:
    """The derivative of a figure by each input, by the chain rule from the top down."""
    slope: dict[Term, Decimal] = defaultdict(Decimal, {figure: Decimal(1)})
    terms, moving = list(walk([figure])), set[Term](inputs)
    for term in terms:
        if any(operand in moving for operand in term.operands):
            moving.add(term)
    for term in reversed(terms):
        for index, operand in enumerate(term.operands):
            if operand in moving:
                slope[operand] += slope[term] * _partial(term, index)
    return [float(slope[one]) for one in inputs]


def _partial(term: Term, index: int) -> Decimal:
    if not isinstance(term, Operation) or term.operator in ("SUM", "ROUND"):
        return Decimal(1)
    values = [operand.value for operand in term.operands]
    step = (abs(values[index]) or Decimal(1)) * Decimal("1e-13")
    values[index] += step
    return (OPERATIONS[term.operator](*values) - term.value) / step
