"""A figure's formula, written for a footnote or for a spreadsheet."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from firmwatt.figures.display import plain
from firmwatt.figures.terms import Figure, Operation, Term

_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_ATOM = 4


class Notation(ABC):
    """How one audience writes the parts of a formula."""

    symbols: dict[str, str] = {}

    @abstractmethod
    def figure(self, figure: Figure) -> str: ...

    def constant(self, term: Term) -> str:
        return plain(term.value)

    def function(self, name: str, operands: Sequence[Term]) -> tuple[str, int]:
        return f"{name}({','.join(map(self.write, operands))})", _ATOM

    def write(self, term: Term) -> str:
        return self._written(term)[0]

    def _written(self, term: Term) -> tuple[str, int]:
        if isinstance(term, Figure):
            return self.figure(term), _ATOM
        if not isinstance(term, Operation):
            return self.constant(term), 0 if term.value < 0 else _ATOM
        if term.operator not in _PRECEDENCE:
            return self.function(term.operator, term.operands)
        rank = _PRECEDENCE[term.operator]
        (left, left_rank), (right, right_rank) = map(self._written, term.operands)
        if left_rank < rank or left_rank == rank == _PRECEDENCE["^"]:
            left = f"({left})"
        if right_rank < rank or (right_rank == rank and term.operator in "-/^"):
            right = f"({right})"
        return left + self.symbols.get(term.operator, term.operator) + right, rank


@dataclass
class _Words(Notation):
    """Operands for the same subject go by their label alone, so that one note serves a whole row."""

    subject: str | None
    symbols = {"+": " + ", "-": " − ", "*": " × ", "/": " / ", "^": " ^ "}

    def figure(self, figure: Figure) -> str:
        return figure.label if self.subject in (None, figure.subject) else figure.title

    def constant(self, term: Term) -> str:
        return f"{term.value.normalize():,f}"

    def function(self, name: str, operands: Sequence[Term]) -> tuple[str, int]:
        if name == "ROUND":
            step = plain(Decimal(1).scaleb(-operands[1].value))
            return f"({self.write(operands[0])}, rounded to {step})", _ATOM
        if name == "SUM":
            generic = {_Words(None).write(operand) for operand in operands}
            if len(generic) == 1:
                return f"Σ({generic.pop()})", _ATOM
            return " + ".join(map(self.write, operands)), _PRECEDENCE["+"]
        if name == "NPV" and len(generic := {_Words(None).write(operand) for operand in operands[1:]}) == 1:
            return f"NPV({self.write(operands[0])}; each year's {generic.pop()})", _ATOM
        if len(operands) > 3 and len(generic := {_Words(None).write(operand) for operand in operands}) == 1:
            return f"{name.lower()}(each {generic.pop()})", _ATOM
        return f"{name if name in ('NPV', 'PMT') else name.lower()}({'; '.join(map(self.write, operands))})", _ATOM


def formula_text(figure: Figure) -> str:
    """The right side of a figure's formula in words, or nothing for an input."""
    if figure.formula is None:
        return ""
    words = _Words(figure.subject).write(figure.formula)
    is_rounding = isinstance(figure.formula, Operation) and figure.formula.operator == "ROUND"
    return words[1:-1] if is_rounding else words


@dataclass
class Spreadsheet(Notation):
    """Excel's notation. `cells` writes a run of figures as references, joining neighbours into ranges."""

    cells: Callable[[Sequence[Figure]], list[str]]

    def figure(self, figure: Figure) -> str:
        return self.cells([figure])[0]

    def function(self, name: str, operands: Sequence[Term]) -> tuple[str, int]:
        figures = [operand for operand in operands if isinstance(operand, Figure)]
        if name == "NPV" and figures[-len(operands) + 1 :] == list(operands[1:]):
            return f"NPV({self.write(operands[0])},{','.join(self.cells(figures[-len(operands) + 1 :]))})", _ATOM
        if name not in ("SUM", "MIN", "MAX") or len(figures) < len(operands):
            return super().function(name, operands)
        parts = self.cells(figures)
        while len(parts) > 255:  # Excel's limit on arguments
            parts = [f"{name}({','.join(parts[at : at + 255])})" for at in range(0, len(parts), 255)]
        return f"{name}({','.join(parts)})", _ATOM
