"""Figures and the arithmetic that links them.

Arithmetic on figures builds a formula as it computes. Whatever is computed from a confidential term is confidential.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import reduce

from firmwatt.figures.text import Text

Number = Decimal | int | float | str

# Arithmetic has its own context, so a caller's decimal settings cannot change a result.
_ARITHMETIC = Context(prec=34)
_SIGNIFICANT = Context(prec=26)
_ROUNDING = Context(prec=200, rounding=ROUND_HALF_UP)


def to_decimal(number: Number) -> Decimal:
    """A float becomes the decimal that it prints as: 0.1, not 0.1000000000000000055."""
    return number if isinstance(number, Decimal) else Decimal(str(number))


def round_half_up(value: Decimal, places: int = 0) -> Decimal:
    """Round half away from zero. The last digits are dropped first, so that 0.5 / 3 × 3 still counts as a half."""
    return _SIGNIFICANT.plus(value).quantize(Decimal(1).scaleb(-places), context=_ROUNDING)


OPERATIONS: dict[str, Callable[..., Decimal]] = {
    "+": _ARITHMETIC.add,
    "-": _ARITHMETIC.subtract,
    "*": _ARITHMETIC.multiply,
    "/": _ARITHMETIC.divide,
    "^": _ARITHMETIC.power,
    "SUM": lambda *values: reduce(_ARITHMETIC.add, values),
    "MIN": lambda *values: min(values),
    "MAX": lambda *values: max(values),
    "ROUND": lambda value, places: round_half_up(value, int(places)),
}


class Term:
    """Anything that can stand in a formula."""

    value: Decimal
    confidential: bool
    basis: str

    def __add__(self, other: "Term | Number") -> "Term":
        return Operation("+", self, other)

    def __radd__(self, other: Number) -> "Term":
        return Operation("+", other, self)

    def __sub__(self, other: "Term | Number") -> "Term":
        return Operation("-", self, other)

    def __rsub__(self, other: Number) -> "Term":
        return Operation("-", other, self)

    def __mul__(self, other: "Term | Number") -> "Term":
        return Operation("*", self, other)

    def __rmul__(self, other: Number) -> "Term":
        return Operation("*", other, self)

    def __truediv__(self, other: "Term | Number") -> "Term":
        return Operation("/", self, other)

    def __rtruediv__(self, other: Number) -> "Term":
        return Operation("/", other, self)

    def __pow__(self, other: "Term | Number") -> "Term":
        return Operation("^", self, other)

    def __float__(self) -> float:
        return float(self.value)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {'(confidential)' if self.confidential else self.value}>"

    @property
    def operands(self) -> tuple["Term", ...]:
        return ()

    def named(
        self,
        label: str,
        unit: str,
        subject: object = "",
        *,
        places: int | None = None,
        source: str = "",
        basis: str | None = None,
        confidential: bool = False,
    ) -> "Figure":
        """Make this formula a figure. `source` cites the rule that requires the step."""
        return Figure(
            value=self.value,
            unit=unit,
            label=label,
            subject=str(subject),
            formula=self,
            source=Text(source) if source else None,
            confidential=self.confidential or confidential,
            basis=self.basis if basis is None else basis,
            places=places,
        )


class Constant(Term):
    def __init__(self, value: Number) -> None:
        self.value = to_decimal(value)
        self.confidential = False
        self.basis = ""


class Operation(Term):
    def __init__(self, operator: str, *operands: Term | Number) -> None:
        self.operator = operator
        self._operands = tuple(term if isinstance(term, Term) else Constant(term) for term in operands)
        self.value = OPERATIONS[operator](*(term.value for term in self._operands))
        self.confidential = any(term.confidential for term in self._operands)
        bases = [term.basis for term in self._operands if term.basis]
        cancelled = operator in ("*", "/") and len(bases) == 2
        self.basis = bases[0] if bases and not cancelled else ""

    @property
    def operands(self) -> tuple[Term, ...]:
        return self._operands


@dataclass(frozen=True, eq=False, repr=False)
class Figure(Term):
    """A number with its unit, and with its source or its formula over other figures."""

    value: Decimal
    unit: str
    label: str
    #: Whom or what it is for, such as an alternative's name.
    subject: str = ""
    formula: Term | None = None
    source: Text | None = None
    confidential: bool = False
    #: installed, unforced or perfect, for capacity and its price.
    basis: str = ""
    #: Decimal places to show, where the unit's usual number is not wanted.
    places: int | None = None
    #: Warnings that follow the figure onto every exhibit that uses it.
    flags: tuple[Text, ...] = ()
    #: Whether it came from hourly arrays or a simulation, which no formula shows.
    modelled: bool = False

    @classmethod
    def given(
        cls, value: Number, unit: str, label: str, *, source: str = "", confidential: bool = False, basis: str = ""
    ) -> "Figure":
        """An input."""
        cited = Text(source) if source else None
        return cls(to_decimal(value), unit, label, source=cited, confidential=confidential, basis=basis)

    @property
    def operands(self) -> tuple[Term, ...]:
        return () if self.formula is None else (self.formula,)

    @property
    def title(self) -> str:
        return f"{self.label} for {self.subject}" if self.subject else self.label

    @property
    def inputs(self) -> list["Figure"]:
        """The figures that this one's formula names, each once."""
        found: dict[Figure, None] = {}
        pending = list(self.operands)
        while pending:
            term = pending.pop()
            if isinstance(term, Figure):
                found[term] = None
            else:
                pending.extend(reversed(term.operands))
        return list(found)


def total(terms: Iterable[Term | Number]) -> Term:
    operands = list(terms)
    return Operation("SUM", *operands) if operands else Constant(0)


def least(*terms: Term | Number) -> Term:
    return Operation("MIN", *terms)


def greatest(*terms: Term | Number) -> Term:
    return Operation("MAX", *terms)


def rounded(term: Term, places: int) -> Term:
    """Rounding that a rule requires, half up. Rounding for display needs no formula."""
    return Operation("ROUND", term, places)


def walk(roots: Iterable[Term]) -> Iterator[Term]:
    """Every term under `roots`, once, and after all that it is computed from."""
    seen: set[int] = set()
    pending = [(term, False) for term in reversed(list(roots))]
    while pending:
        term, expanded = pending.pop()
        if expanded:
            yield term
        elif id(term) not in seen:
            seen.add(id(term))
            pending.append((term, True))
            pending.extend((operand, False) for operand in reversed(term.operands))
