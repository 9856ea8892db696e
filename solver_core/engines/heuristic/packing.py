"""Amounts of several resources in one machine word, so that one subtraction tests them all.

Each resource has a field of the word. What is free is stored with a guard bit above it, which taking too much clears.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

_BITS_IN_A_WORD = 63


class _Field(NamedTuple):
    word: int
    shift: int
    guard: int


class Packing:
    """`most_taken` is, for each resource, the most that can be free or be taken at once."""

    def __init__(self, most_taken: Sequence[int]) -> None:
        self._fields: list[_Field] = []
        word = shift = 0
        for most in most_taken:
            bits = most.bit_length()
            if shift + bits >= _BITS_IN_A_WORD:
                word, shift = word + 1, 0
            self._fields.append(_Field(word, shift, 1 << shift + bits))
            shift += bits + 1

    def needs(self, amounts: Iterable[tuple[int, int]]) -> list[tuple[int, int, int]]:
        """Pairs of resource and amount become, for each word that they touch: word, amounts and guards."""
        packed: dict[int, tuple[int, int]] = {}
        for resource, amount in amounts:
            word, shift, guard = self._fields[resource]
            total, guards = packed.get(word, (0, 0))
            packed[word] = total + (amount << shift), guards | guard
        return [(word, total, guards) for word, (total, guards) in packed.items()]

    def free(self, capacities: Sequence[int]) -> list[int]:
        """The words of a time at which nothing is in use."""
        return [total + guards for _, total, guards in self.needs(enumerate(capacities))]
