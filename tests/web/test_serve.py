"""`indirecta serve` with nothing set up, and how it ends."""

import signal

import pytest

import indirecta
from indirecta.api import tokens
from indirecta.domain.errors import InputError
from indirecta.web.serving import listen
from tests.faults.processes import kill, needs_linux, pids_where
from tests.faults.scenes import assert_no_server
from tests.places import CASES
from tests.web.asking import API, ok, send
from tests.web.live import client_of, finished, until
from tests.web.processes import address_of, running, stop

pytestmark = needs_linux


def processes_of(home, command=b""):
    """Those that inherited this test's INDIRECTA_HOME."""
    mark = b"INDIRECTA_HOME=" + bytes(home) + b"\0"
    return pids_where(
        lambda process: (
            mark in (process / "environ").read_bytes() and command in (process / "cmdline").read_bytes()
        )
    )


def analyst(url, home):
    with indirecta.connect(home=home):
        indirecta.load(CASES / "gel-1973")
        return client_of(url, {"Authorization": f"Bearer {tokens.add('ana', 'analyst')}"})


def estimates(client):
    asked = client.post(f"{API}/censuses/gel-1973/runs", json={"methods": ["feeney"], "intervals": False})
    return finished(client, asked)["status"] == "succeeded"


def assert_nothing_is_left(home):
    until(lambda: not processes_of(home))
    assert_no_server(home)


def test_a_newcomer_signs_in_estimates_and_stops_with_ctrl_c(tmp_path):
    with running("serve", "--port=0", INDIRECTA_HOME=(home := tmp_path / "home")) as server:
        url = address_of(server)
        assert url.startswith("http://127.0.0.1:") and "works once" in server.stdout.readline()
        link, owner = server.stdout.readline().strip(), client_of(url)
        assert link.startswith(f"{url}/welcome/") and owner.get(link).status_code == 303
        assert estimates(analyst(url, home))
        assert [run["recorded_by"] for run in ok(owner.get(f"{API}/runs"))] == ["ana"]
        stop(server, signal.SIGINT)
    assert_nothing_is_left(home)


@pytest.mark.long
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_however_it_ends_no_process_is_left(tmp_path, number):
    with running("serve", "--port=0", INDIRECTA_HOME=(home := tmp_path / "home")) as server:
        client = analyst(address_of(server), home)
        ok(send(client, *(CASES / "gtm-1970").iterdir()), 201)  # which starts the process that reads
        assert estimates(client)
        ok(client.post(f"{API}/censuses/gel-1973/bulletins"), 202)
        server.send_signal(number)
        assert_nothing_is_left(home)
    with running("serve", "--port=0", INDIRECTA_HOME=home) as server:
        client.base_url = address_of(server)
        assert until(lambda: ok(client.get(f"{API}/jobs/2"))["status"] == "succeeded")
        stop(server)


@pytest.mark.long
def test_the_built_in_worker_is_replaced_if_it_dies(tmp_path):
    with running("serve", "--port=0", INDIRECTA_HOME=(home := tmp_path / "home")) as server:
        client = analyst(address_of(server), home)
        kill(*until(lambda: processes_of(home, b"indirecta.jobs.processes")))
        assert estimates(client)
        stop(server)
    assert_nothing_is_left(home)


def test_a_port_in_use_is_explained():
    with listen("127.0.0.1", 0) as first, pytest.raises(InputError, match="already in use"):
        listen("127.0.0.1", first.getsockname()[1])
