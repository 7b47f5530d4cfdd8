"""The last step of a run, once every batch of areas is in: the syntheses, and then the seal."""

from indirecta.domain.progress import Progress, no_progress
from indirecta.domain.runs import Plan
from indirecta.runs import storing
from indirecta.runs.synthesis.computing import synthesise
from indirecta.runs.tasks import Lacking
from indirecta.store import results, runs
from indirecta.store.database import Connection
from indirecta_estimation.catalogue import syntheses


def complete(connection: Connection, plan: Plan, progress: Progress = no_progress) -> bool:
    """Complete the run if its last batch is in. It is an error if nothing asked for gave a figure."""
    if not runs.claim_completion(connection, plan.run):
        return False
    lacking = {}
    for name in (name for name in syntheses() if name in plan.settings):
        progress(name, 1)
        try:
            for packed in synthesise(connection, plan, name):
                results.save(connection, plan.run, packed)
        except Lacking as reason:
            lacking[name] = reason.args[0]
    storing.seal(connection, plan, lacking, progress)
    return True
