"""Time and memory to read and check large simulated files, each in a process of its own. Nothing is stored.

python -m benchmarks.loading [tidy] [tidy-x10] [records] [records-parquet] [records-spss] [refusals]
"""

import datetime
import multiprocessing
import resource
import sys
import time
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

AREAS, AGES, PERSONS = 5570, 126, 10_000_000


def write_csv(path: Path, tables: Iterator[pa.Table]) -> Path:
    first = next(tables)
    with pyarrow.csv.CSVWriter(
        path, first.schema, write_options=pyarrow.csv.WriteOptions(quoting_style="none")
    ) as writer:
        writer.write_table(first)
        for table in tables:
            writer.write_table(table)
    return path


def tidy_parts(count: int) -> Iterator[pa.Table]:
    random = np.random.default_rng(1)
    area, sex, age = np.indices((AREAS, 2, AGES)).reshape(3, -1)
    for part in range(count):
        codes = pa.array([f"{11 + i % 27}{part * AREAS + i:05}" for i in range(AREAS)])
        people = random.poisson(random.lognormal(4, 1.2, AREAS)[area])
        yield pa.table(
            {
                "area": codes.take(area),
                "parent": 11 + area % 27,
                "sex": pa.array(["female", "male"]).take(sex),
                "age": pa.array([*map(str, range(AGES - 1)), f"{AGES - 1}+"]).take(age),
                "population": people,
                "deaths": random.binomial(people, 0.01),
            }
        )


def persons() -> Iterator[pa.Table]:
    random, size = np.random.default_rng(2), 500_000
    for _ in range(PERSONS // size):
        area, age, sex = (random.integers(0, most, size) for most in (AREAS, 101, 2))
        born, is_asked = random.poisson(np.clip(age - 14, 0, 30) / 8), (sex == 1) & (age >= 12)
        yield pa.table(
            {
                "GEOLEV1": 900 + area % 27,
                "GEOLEV2": 900_000 + area,
                "PERWT": random.integers(500, 1500, size) / 100,
                "AGE": age,
                "SEX": sex + 1,
                "CHBORN": np.where(is_asked, born, 99),
                "CHSURV": np.where(is_asked, random.binomial(born, 0.9), 99),
                "BIRTHSLYR": np.where(is_asked, (born > 0) & (random.random(size) < 0.1), 9),
                "MORTMOT": 1 + (random.random(size) < age / 100),
            }
        )


def write_parquet(path: Path) -> Path:
    pyarrow.parquet.write_table(pa.concat_tables(persons()), path)
    return path


def write_spss(path: Path) -> Path:
    import pyreadstat

    pyreadstat.write_sav(pa.concat_tables(persons()).to_pandas(), str(path), row_compress=True)
    return path


def hostile(folder: Path) -> list[Path]:
    """Files past a limit: a swelling archive, a far cell, an endless line, too many cells or areas."""
    import xlsxwriter

    with (
        zipfile.ZipFile(folder / "swelling.zip", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("a.csv", "w") as file,
    ):
        for _ in range(700):
            file.write(b"0,0\n" * 250_000)
    with xlsxwriter.Workbook(folder / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    (folder / "line.csv").write_bytes(b"x" * 400_000_000)
    (folder / "cells.csv").write_bytes((b"," * 999 + b"\n") * 300_000)
    (folder / "areas.csv").write_text("area,age,women\n" + "".join(f"{i},15,1\n" for i in range(5_000_000)))
    rows = "".join(f"{i},15-19,1\n" for i in range(3_000_000))
    (folder / "printed.csv").write_text(f"Población\nCódigo,Edad,Hombres\n{rows}", "utf-8")
    (folder / "records.json").write_text("[" + "{}," * 30_000_000 + "{}]")
    return sorted(folder.iterdir())


CASES: dict[str, Callable[[Path], list[Path]]] = {
    "tidy": lambda folder: [write_csv(folder / "tidy.csv", tidy_parts(1))],
    "tidy-x10": lambda folder: [write_csv(folder / "tidy-x10.csv", tidy_parts(10))],
    "records": lambda folder: [write_csv(folder / "records.csv", persons())],
    "records-parquet": lambda folder: [write_parquet(folder / "records.parquet")],
    "records-spss": lambda folder: [write_spss(folder / "records.sav")],
    "refusals": hostile,
}


def make(case: str, folder: Path) -> None:
    CASES[case](folder)


def measure(path: Path) -> None:
    from indirecta.domain.errors import InputError
    from indirecta.loading import Options, read

    start = time.process_time()
    try:
        (delivery,) = read([path], Options("sim", "SIM", datetime.date(2010, 8, 1)))
        outcome = f"{sum(len(table.cells) for table in delivery.tabulations):,} rows"
    except InputError as error:
        outcome = f"refused: {error.cause.split(', which')[0][:70]}"
    seconds, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(
        f"{path.name:16} {path.stat().st_size / 1e6:5.0f} MB "
        f"{seconds:6.1f} CPU s {peak:6.0f} MB at most  {outcome}",
        flush=True,
    )


def apart(function: Callable[..., None], *arguments: object) -> None:
    process = multiprocessing.get_context("spawn").Process(target=function, args=arguments)
    process.start()
    process.join()


if __name__ == "__main__":
    for case in sys.argv[1:] or CASES:
        with TemporaryDirectory() as name:
            apart(make, case, Path(name))
            for path in sorted(Path(name).iterdir()):
                apart(measure, path)
