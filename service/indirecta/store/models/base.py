"""What all the models share."""

import datetime
from typing import Annotated, Any, ClassVar

from sqlalchemy import ARRAY, DateTime, Double, Identity, Integer, MetaData, Text, func
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

Serial = Annotated[int, mapped_column(Identity(), primary_key=True)]
Key = Annotated[str, mapped_column(Text(collation="C"), primary_key=True)]


class BaseRow(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "%(table_name)s_pk",
            "fk": "%(table_name)s_%(column_0_N_name)s_fk",
            "uq": "%(table_name)s_%(column_0_N_name)s_key",
            "ck": "%(table_name)s_%(constraint_name)s",
            "ix": "%(table_name)s_%(column_0_N_name)s_index",
        }
    )
    type_annotation_map: ClassVar = {
        str: Text(collation="C"),
        float: Double,
        list[str]: ARRAY(Text),
        list[int]: ARRAY(Integer),
        list[float]: ARRAY(Double),
        dict[str, Any]: JSONB,
        list[Any]: JSONB,
        datetime.datetime: DateTime(timezone=True),
    }


class Recorded:
    recorded_at: Mapped[datetime.datetime] = mapped_column(server_default=func.clock_timestamp())
    recorded_by: Mapped[str]
