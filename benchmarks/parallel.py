"""Two workers against one."""

import pickle
import statistics
from collections.abc import Iterator
from unittest.mock import patch

from harness import Case, geometric_mean, public, show, timed, warm_up
from maps import known

from nx_labeltsp import labelling_tsp
from nx_labeltsp.solver.edges.proof import root
from nx_labeltsp.solver.runtime import workers


def cases() -> Iterator[Case]:
    """Three whose root is most of the work, and two that mostly branch."""
    three = "rat575", "att532", "pr1002"
    yield from (case for name in ("reach", "huge") for case in public(name) if case.name in three)
    for task in (known("lower-manhattan", stops) for stops in (200, 300)):
        yield Case(task.name, task.matrix())


def _on_one_core(case: Case) -> tuple[float, float, float, list]:
    """The optimum, the seconds in all and at the root, and some tasks."""
    at_the_root, tasks = [0.0], []
    regions, submit = root.Root.regions, workers.Workers.submit

    def timed_regions(*args: object) -> object:
        result, at_the_root[0] = timed(regions, *args)
        return result

    def noted(pool: workers.Workers, task: object) -> None:
        if len(tasks) < 20:
            tasks.append(task)
        submit(pool, task)

    with (
        patch.object(root.Root, "regions", timed_regions),
        patch.object(workers.Workers, "submit", noted),
    ):
        tour, seconds = timed(labelling_tsp, case.graph, time_limit=None)
    return tour.cost, seconds, at_the_root[0], tasks


def main() -> None:
    warm_up()
    rows = []
    for case in cases():
        cost, one, serial, tasks = _on_one_core(case)
        tour, two = timed(labelling_tsp, case.graph, time_limit=None, workers=2)
        assert tour.cost == cost
        size = statistics.median([len(pickle.dumps(task)) for task in tasks] or [0]) / 1000
        rows.append((case.name, one, two, one / two, serial, round(size)))
    show("workers", ["instance", "1 worker", "2 workers", "speed-up", "root", "kB a task"], rows)
    print(f"\ngeometric mean: {geometric_mean(row[3] for row in rows):.2f}")


if __name__ == "__main__":
    main()
