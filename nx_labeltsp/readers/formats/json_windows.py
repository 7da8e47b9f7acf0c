"""The time windows beside a JSON matrix, as OR-Tools' examples hold them."""

from collections.abc import Hashable, Sequence
from typing import Any

from ..tables.roles import role_of, unit_of


def windows_beside(
    data: dict[str, Any], nodes: Sequence[Hashable], matrices: list[str]
) -> tuple[dict[str, Any], list[str]]:
    """The solver's arguments, and the keys that gave them. The first matrix is the weights.

    Lists that are in another unit than that, or of an unknown shape, are left unread.
    """
    found: dict[str, Any] = {}
    used: list[str] = []

    def take(name: str, role: str, read: Any) -> None:
        keys = [key for key in data if role_of(key) == role]
        listed = data[keys[0]] if len(keys) == 1 else None
        if isinstance(listed, dict) and listed.keys() == set(map(str, nodes)):
            listed = [listed[str(node)] for node in nodes]
        if isinstance(listed, list) and unit_of(keys[0]) in (None, unit_of(matrices[0])):
            values = list(map(read, listed))
            if len(values) == len(nodes) and None not in values:
                found[name] = dict(zip(nodes, values, strict=True))
                used.append(keys[0])

    take("windows", "window", _window)
    if not found:
        return {}, []
    take("service", "service", lambda time: time if isinstance(time, int | float) else None)
    if len(matrices) > 1:  # so that time is kept, whichever of them is the cost
        found["travel"] = matrices[0]
    if type(depot := data.get("depot")) is int and 0 <= depot < len(nodes):
        found["source"] = nodes[depot]
        used.append("depot")
    return found, used


def _window(entry: Any) -> Any:
    """One window, or a list of them. None if it is neither."""
    if entry is None or entry == []:
        return None, None
    if isinstance(entry, dict) and sorted(map(str, map(role_of, entry))) == ["earliest", "latest"]:
        entry = [entry[key] for key in sorted(entry, key=lambda key: role_of(key) == "latest")]
    if not isinstance(entry, list):
        return None
    if len(entry) == 2 and not any(isinstance(end, list | dict) for end in entry):
        return tuple(entry)
    several = list(map(_window, entry))
    return several if all(isinstance(window, tuple) for window in several) else None
