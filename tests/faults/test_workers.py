"""Workers, killed at seeded random moments of a run that is made in batches."""

import random
import shutil
import time

import pandas as pd
import pytest

import indirecta
from indirecta.api.connecting import transaction
from indirecta.domain.runs import RunOptions
from indirecta.jobs import queueing
from tests.faults.processes import kill, needs_linux, server_pids, wait_until
from tests.faults.scenes import Running, assert_no_server

pytestmark = [needs_linux, pytest.mark.long]
KILLS = 12


def rows(statement):
    with transaction() as connection:
        return connection.execute(statement).fetchall()


def figures(run):
    return indirecta.query(run=run).drop(columns="run")


def test_a_killed_worker_loses_nothing_and_duplicates_nothing(scene, tmp_path, monkeypatch):
    monkeypatch.setattr(queueing, "AREAS_A_BATCH", 25)
    home, chance = shutil.copytree(scene("estimate").result, tmp_path / "home"), random.Random(1968)
    options = RunOptions(["small-area", "ggb"], intervals=False)
    with indirecta.connect(home=home):
        runs = indirecta.history()["run"].tolist()
        expected, worker = figures(runs[0]), Running(home, "worker")
        try:
            for turn in range(KILLS):
                job = queueing.queue_run("sim-2010", options, {})
                wait_until(lambda job=job: queueing.poll(job.id).status != "queued")
                time.sleep(chance.random() * scene("estimate").seconds_writing)
                kill(worker.process.pid, *(server_pids(home) if turn % 4 == 3 else ()))
                assert worker.finish()[0] == -9
                print("killed at", f"{queueing.poll(job.id).share:.0%}")
                assert indirecta.history()["run"].tolist() in (runs, [*runs, job.run])

                # Rather than wait for its silence to be noticed.
                rows(
                    "UPDATE procrastinate_workers SET last_heartbeat = now() - interval '1 hour' RETURNING id"
                )
                worker = Running(home, "worker")
                wait_until(lambda job=job: queueing.poll(job.id).finished_at)
                assert queueing.poll(job.id).status == "succeeded"
                runs.append(job.run)
                assert indirecta.history()["run"].tolist() == runs
                pd.testing.assert_frame_equal(figures(job.run), expected, rtol=1e-9)
        finally:
            worker.process.kill()
            worker.finish()
    assert_no_server(home)
