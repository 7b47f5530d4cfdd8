"""Methods, standards and tables of multipliers."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from fastapi import APIRouter, Form, Response, UploadFile

from indirecta.api import methods, referencing
from indirecta.api.uploads import file_name
from indirecta.domain.runs import Json, ReferenceRecord
from indirecta.web.access import ADMIN
from indirecta.web.api.responses import A_TABLE, Format, table

router = APIRouter(tags=["references"])


@router.get("/methods")
def list_methods() -> list[Json]:
    return methods.describe_all()


@router.get("/methods/{method}")
def get_method(method: str) -> Json:
    """What it needs, the JSON Schema of each setting, and what it writes."""
    return methods.describe(method)


def _add_routes(kind: str, plural: str) -> None:
    @router.get(f"/{plural}", name=f"list_{plural}", responses=A_TABLE)
    def list_them(format: Format = "json") -> Response:
        return table(referencing.reference_list(kind), format, plural)

    @router.get(f"/{plural}/{{name:path}}", name=f"get_{kind}", responses=A_TABLE)
    def get_one(name: str, format: Format = "json") -> Response:
        return table(referencing.reference_table(kind, name), format, name)

    @router.put(f"/{plural}/{{name:path}}", name=f"put_{kind}", dependencies=[ADMIN])
    def put_one(
        name: str,
        file: UploadFile,
        citation: Annotated[str, Form()] = "",
        decimal: Annotated[str, Form()] = "",
    ) -> ReferenceRecord:
        """Add one, or revise one for every later run, from a file in the layout that GET gives."""
        with TemporaryDirectory(prefix="indirecta-") as folder:
            path = Path(folder, file_name(file.filename or ""))
            with path.open("wb") as copy:
                shutil.copyfileobj(file.file, copy)
            return referencing.add_reference(kind, name, path, citation, decimal or None)[0]


_add_routes("standard", "standards")
_add_routes("multipliers", "multipliers")
