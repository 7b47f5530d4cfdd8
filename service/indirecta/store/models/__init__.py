"""The schema as SQLAlchemy models. Alembic drafts revisions from them, and a test holds the two together.

But for those of the service, rows are only ever added: triggers refuse to change or delete one. The views are
in the revisions.
"""

from indirecta.store.models import censuses, consensus, references, runs, service
from indirecta.store.models.base import BaseRow

__all__ = ["BaseRow", "censuses", "consensus", "references", "runs", "service"]
