"""What `benchmarks.speed` times inside a process, on the database of INDIRECTA_HOME. Each prints seconds."""

import statistics
import sys
import time
from itertools import islice
from pathlib import Path

import indirecta
from indirecta.api.connecting import transaction
from indirecta.domain.runs import RunOptions
from indirecta.runs import planning
from indirecta.runs.computing import counts_of
from indirecta.runs.settings import with_dependencies
from indirecta.runs.tasks import requirements_by_sex
from indirecta.store import references

EVERY = 20  # area by area, only one in so many is timed


def copy(folder: str) -> float:
    """The CSV files of a census, into tables of text with no key, index or check."""
    with transaction() as connection:
        start = time.perf_counter()
        for path in sorted(Path(folder).glob("*.csv")):
            with path.open("rb") as file:
                columns = ", ".join(f"{name} text" for name in file.readline().decode().split(","))
                connection.execute(f"CREATE TABLE bare_{path.stem} ({columns})")
                with connection.cursor().copy(f"COPY bare_{path.stem} FROM STDIN (FORMAT csv)") as stream:
                    while block := file.read(2**20):
                        stream.write(block)
    return time.perf_counter() - start


def area_by_area(census: str, *methods: str) -> float:
    """One call of each method for each area and sex. Reading the counts and cutting them out is not timed."""
    with transaction() as connection:
        plan = planning.begin(connection, census, RunOptions(list(methods), intervals=False), {})
        counts, tables = counts_of(connection, plan), references.read(connection, plan.references)
        connection.rollback()
    settings, seconds = with_dependencies(methods, {}), 0.0
    for requirements in (
        requirements for method in methods for requirements in requirements_by_sex(method, settings, counts)
    ):
        tasks = list(islice(requirements.tasks(1), 0, None, EVERY))
        tasks[0].run(tables)  # what is computed only once should not be multiplied
        start = time.perf_counter()
        for task in tasks:
            task.run(tables)
        seconds += (time.perf_counter() - start) * requirements.possible.sum() / len(tasks)
    return seconds


def query(indicator: str | None = None) -> float:
    """The median over some 200 areas, none asked for twice."""

    def once(area: str) -> float:
        start = time.perf_counter()
        indirecta.query(area=area, indicator=indicator)
        return time.perf_counter() - start

    areas = indirecta.query(method="brass-pf", indicator="tfr")["area"].unique()
    return statistics.median(map(once, areas[:: max(1, len(areas) // 200)]))


MEASURES = {"copy": copy, "area-by-area": area_by_area, "query": query}

if __name__ == "__main__":
    print(MEASURES[sys.argv[1]](*sys.argv[2:]))
