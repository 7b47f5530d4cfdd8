"""How long work tells of its progress."""

from collections.abc import Callable

Progress = Callable[[str, float], None]  # what is being done, and the share of the work that is done


def no_progress(doing: str, share: float) -> None:
    """Progress that nobody watches."""
