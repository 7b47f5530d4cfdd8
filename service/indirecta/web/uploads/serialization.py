"""Checked tabulations as bytes, so that they can wait in the database until they are confirmed."""

import datetime
import io
import json
from collections.abc import Sequence
from typing import Any
from zipfile import ZipFile

import pandas as pd

from indirecta.domain.tabulation import Census, CensusTabulations, SourceFile, Tabulation

FRAMES = ("cells", "areas")


def wrapped(deliveries: Sequence[CensusTabulations]) -> bytes:
    parcel, index = io.BytesIO(), []
    with ZipFile(parcel, "w") as archive:
        for i, delivery in enumerate(deliveries):
            tables = []
            for j, table in enumerate(delivery.tabulations):
                about: dict[str, Any] = vars(table) | {"file": vars(table.file) | {"gzipped": None}}
                for frame in FRAMES:
                    archive.writestr(f"{i}/{j}/{frame}", about.pop(frame).to_parquet())
                if table.file.gzipped is not None and table.file.sha256 not in archive.namelist():
                    archive.writestr(table.file.sha256, table.file.gzipped)
                tables.append(about)
            index.append((vars(delivery.census) | {"date": str(delivery.census.date)}, tables))
        archive.writestr("index", json.dumps(index))
    return parcel.getvalue()


def unwrapped(parcel: bytes) -> list[CensusTabulations]:
    deliveries = []
    with ZipFile(io.BytesIO(parcel)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    for i, (census, tables) in enumerate(json.loads(files["index"])):
        for j, about in enumerate(tables):
            about |= {frame: pd.read_parquet(io.BytesIO(files[f"{i}/{j}/{frame}"])) for frame in FRAMES}
            about["file"] = SourceFile(**about["file"] | {"gzipped": files.get(about["file"]["sha256"])})
            about["warnings"] = tuple(about["warnings"])
        census["date"] = datetime.date.fromisoformat(census["date"])
        deliveries.append(CensusTabulations(Census(**census), tuple(Tabulation(**about) for about in tables)))
    return deliveries
