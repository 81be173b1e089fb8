"""What releasing an aggregate would give away."""

from collections.abc import Sequence

import numpy as np

from firmwatt.figures.sensitivity import slopes
from firmwatt.figures.terms import Figure, walk


def inputs_given_away(released: Sequence[Figure]) -> list[Figure]:
    """The confidential inputs that a reader could solve for from the released figures and the public ones.

    An input is given away when some combination of the released figures moves with it and with no other
    confidential input. That covers an average of one deal, and two averages that differ by one deal.
    """
    secrets = [term for term in walk(released) if isinstance(term, Figure) and term.confidential and not term.formula]
    if not secrets:
        return []
    moves = np.array([slopes(figure, secrets) for figure in released])
    moves *= np.array([abs(float(secret)) or 1.0 for secret in secrets])
    sizes = np.array([abs(float(figure)) or 1.0 for figure in released])
    _, strengths, directions = np.linalg.svd(moves / sizes[:, None], full_matrices=False)
    known = directions[strengths > 1e-9]
    return [secret for secret, share in zip(secrets, (known**2).sum(axis=0), strict=True) if share > 1 - 1e-9]
