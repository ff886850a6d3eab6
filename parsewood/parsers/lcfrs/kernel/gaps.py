"""Equations that the gaps around a constituent satisfy in every full parse.

A constituent of fan-out k leaves k + 1 gaps in the sentence. In the copy language the middle gap is
as long as the outer two together, and in a right-recursive list the last gap is empty. An item
that breaks such an equation is of no use, and dropping it often lowers the degree of the parse.

The equations are those of an affine hull, found as a fixed point (Karr 1976): first the hull of
each label's component lengths, bottom-up, then the hull of its gaps, top-down. Arithmetic is modulo
a prime, which may lose an equation but never makes a false one.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.lcfrs.clauses import Clause
from parsewood.parsers.lcfrs.normal import GOAL

PRIME = 2**31 - 1
# A label can have as many equations as gaps, so the tables grow with the square of the fan-out.
MOST_FAN_OUT = 64

Point = tuple[int, ...]


class _Hull:
    """An affine hull: the points that span it, and their echelon form with a 1 appended to each."""

    def __init__(self, dimension: int) -> None:
        self.points: list[Point] = []
        self._size = dimension + 1
        self._rows: dict[int, list[int]] = {}

    def is_everything(self) -> bool:
        return len(self.points) == self._size

    def add(self, point: Point, budget: Budget) -> bool:
        """Extend the hull to the point, and return whether the hull grew."""
        budget.tick(1 + self._size * len(self._rows) // 8)
        row = [value % PRIME for value in (*point, 1)]
        for column, other in self._rows.items():
            row = _eliminate(row, other, column)
        pivot = next((column for column, value in enumerate(row) if value), None)
        if pivot is None:
            return False
        inverse = pow(row[pivot], -1, PRIME)
        row = [value * inverse % PRIME for value in row]
        self._rows = {column: _eliminate(old, row, pivot) for column, old in self._rows.items()}
        self._rows[pivot] = row
        self.points.append(point)
        return True

    def equations(self) -> Iterator[list[int]]:
        """Coefficients, with the constant last, that give zero on every point."""
        for free in range(self._size):
            if self._rows and free not in self._rows:
                yield [
                    -self._rows[column][free] % PRIME if column in self._rows else column == free
                    for column in range(self._size)
                ]


def gap_equations(
    clauses: Sequence[Clause], fan_outs: Sequence[int], budget: Budget
) -> list[list[int]]:
    """For each label its equations, end to end. The clauses are binary, monotone and ε-free."""
    if max(fan_outs) > MOST_FAN_OUT:
        return [[] for _ in fan_outs]
    lengths = _length_hulls(clauses, fan_outs, budget)
    by_lhs = defaultdict(list)
    for clause in clauses:
        budget.tick()
        by_lhs[clause.lhs].append(clause)
    hulls = [_Hull(fan_out + 1) for fan_out in fan_outs]
    todo: list[tuple[int, Point]] = [(GOAL, (0, 0))]
    hulls[GOAL].add((0, 0), budget)
    while todo:
        label, around = todo.pop()
        for clause in by_lhs[label]:
            budget.tick()
            for slot, child in enumerate(clause.children):
                if child >= 0 and fan_outs[child] and not hulls[child].is_everything():
                    others = (
                        lengths[clause.children[1 - slot]].points if clause.children[1:] else [()]
                    )
                    for other in others if around == hulls[label].points[0] else others[:1]:
                        gaps = _gaps(clause, slot, around, other)
                        if hulls[child].add(gaps, budget):
                            todo.append((child, gaps))
    return [[value for row in hull.equations() for value in row] for hull in hulls]


def _length_hulls(
    clauses: Sequence[Clause], fan_outs: Sequence[int], budget: Budget
) -> list[_Hull]:
    """A sum of two hulls is spanned by each point of one plus the first point of the other."""
    hulls = [_Hull(fan_out) for fan_out in fan_outs]
    uses = defaultdict(list)
    todo: list[tuple[int, Point]] = []

    def add(label: int, point: Point) -> None:
        if point not in hulls[label].points and hulls[label].add(point, budget):
            todo.append((label, point))

    for clause in clauses:
        budget.tick()
        if not clause.children or clause.children[0] < 0:
            add(clause.lhs, (1,) * len(clause.children))
        else:
            for slot, child in enumerate(clause.children):
                uses[child].append((clause, slot))
    while todo:
        label, point = todo.pop()
        for clause, slot in uses[label]:
            budget.tick()
            if not hulls[clause.lhs].is_everything():
                others = hulls[clause.children[1 - slot]].points if clause.children[1:] else [()]
                for other in others[:] if point == hulls[label].points[0] else others[:1]:
                    add(clause.lhs, _lengths(clause, (other, point) if slot else (point, other)))
    return hulls


def _lengths(clause: Clause, children: tuple[Point, Point]) -> Point:
    return tuple(sum(children[c][k] for c, k in part) % PRIME for part in clause.components)


def _gaps(clause: Clause, slot: int, around: Point, other: Point) -> Point:
    """The gaps of one child, from those of the left side and the lengths of the other child."""
    gaps = [around[0]]
    for variables, after in zip(clause.components, around[1:], strict=True):
        for child, component in variables:
            if child == slot:
                gaps.append(0)
            else:
                gaps[-1] += other[component]
        gaps[-1] += after
    return tuple(gap % PRIME for gap in gaps)


def _eliminate(row: list[int], other: list[int], column: int) -> list[int]:
    factor = row[column]
    return [(a - factor * b) % PRIME for a, b in zip(row, other, strict=True)] if factor else row
