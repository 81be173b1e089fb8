"""What releasing an aggregate would give away."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from firmwatt.figures.terms import OPERATIONS, Figure, Operation, Term, walk


def inputs_given_away(released: Sequence[Figure]) -> list[Figure]:
    """The confidential inputs that a reader could solve for from the released figures and the public ones.

    An input is given away when some combination of the released figures moves with it and with no other
    confidential input. That covers an average of one deal, and two averages that differ by one deal.
    """
    secrets = [term for term in walk(released) if isinstance(term, Figure) and term.confidential and not term.formula]
    if not secrets:
        return []
    slopes = np.array([_slopes(figure, secrets) for figure in released])
    slopes *= np.array([abs(float(secret)) or 1.0 for secret in secrets])
    sizes = np.array([abs(float(figure)) or 1.0 for figure in released])
    _, strengths, directions = np.linalg.svd(slopes / sizes[:, None], full_matrices=False)
    known = directions[strengths > 1e-9]
    return [secret for secret, share in zip(secrets, (known**2).sum(axis=0), strict=True) if share > 1 - 1e-9]


def _slopes(figure: Figure, secrets: Sequence[Figure]) -> list[float]:
    """The derivative of a figure by each secret, by the chain rule from the top down."""
    slope: dict[Term, Decimal] = defaultdict(Decimal, {figure: Decimal(1)})
    for term in reversed(list(walk([figure]))):
        for index, operand in enumerate(term.operands):
            if operand.confidential:
                slope[operand] += slope[term] * _partial(term, index)
    return [float(slope[secret]) for secret in secrets]


def _partial(term: Term, index: int) -> Decimal:
    if not isinstance(term, Operation) or term.operator in ("SUM", "ROUND"):
        return Decimal(1)
    values = [operand.value for operand in term.operands]
    step = (abs(values[index]) or Decimal(1)) * Decimal("1e-13")
    values[index] += step
    return (OPERATIONS[term.operator](*values) - term.value) / step
