"""Writing a file whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message


@contextmanager
def replacing(path: Path, private: bool = False) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` when the block ends without an error.

    A `private` one is readable by its owner alone, and is on the disk before it replaces another.
    """
    target = path.resolve()
    special = path.exists() and not path.is_file()  # such as /dev/stdout, which must not be replaced
    draft = path if special else target.with_name(f".indirecta-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "wb", opener=partial(os.open, mode=0o600 if private else 0o666)) as file:
            yield file
            if private and not special:
                file.flush()
                os.fsync(file.fileno())
        if not special:
            draft.replace(target)
    except OSError as error:
        raise InputError(
            Message("It cannot be written: {error}.", error=error.strerror), file=str(path), field="out"
        ) from error
    finally:
        if not special and draft.exists():
            draft.unlink()
