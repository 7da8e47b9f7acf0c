"""Two workers against one, on the instances that take one core 10 s or more."""

import pickle
import statistics
from collections.abc import Iterator
from unittest.mock import patch

from harness import Case, geometric_mean, show, timed, uniform_points, warm_up

from nx_labeltsp import labelling_tsp
from nx_labeltsp.solver.proof import root
from nx_labeltsp.solver.runtime import workers

SHORTEST, LONGEST = 10, 100


def cases() -> Iterator[Case]:
    """No instance of the large set takes long enough."""
    for size, seeds in ((800, 12), (1000, 4)):
        yield from (uniform_points(size, seed) for seed in range(1, seeds + 1))


def _on_one_core(case: Case) -> tuple[int | None, float, float, list]:
    """The optimum if it is proven, the seconds in all and at the root, and some tasks."""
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
        tour, seconds = timed(labelling_tsp, case.graph, time_limit=LONGEST)
    return tour.cost if tour.optimal else None, seconds, at_the_root[0], tasks


def main() -> None:
    warm_up()
    rows = []
    for case in cases():
        cost, one, serial, tasks = _on_one_core(case)
        if cost is None or one < SHORTEST:
            outcome = "not proven" if cost is None else "proven"
            print(f"{case.name}: left out, {outcome} in {one:.1f} s on one core", flush=True)
            continue
        tour, two = timed(labelling_tsp, case.graph, time_limit=None, workers=2)
        assert tour.cost == cost
        size = statistics.median(len(pickle.dumps(task)) for task in tasks) / 1000
        rows.append((case.name, one, two, one / two, serial, round(size)))
    show("workers", ["instance", "1 worker", "2 workers", "speed-up", "root", "kB a task"], rows)
    print(f"\ngeometric mean: {geometric_mean(row[3] for row in rows):.2f}")


if __name__ == "__main__":
    main()
