"""The orders of a list that has repeats: how many, and each by its number."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable


def shuffles(repeats: Iterable[int]) -> int:
    """The multinomial coefficient."""
    count, length = 1, 0
    for repeat in repeats:
        length += repeat
        count *= math.comb(length, repeat)
    return count


def shuffled(items: list[int], count: int, rank: int) -> list[int]:
    """Order number `rank` of the `count` that these sorted items have."""
    left, done = items.copy(), []
    while rank:
        item = left[rank * len(left) // count]
        first, end = bisect_left(left, item), bisect_right(left, item)
        rank -= count * first // len(left)
        count = count * (end - first) // len(left)
        done.append(left.pop(first))
    return done + left
