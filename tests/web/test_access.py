"""Tokens, the owner's link, browsers' sessions, and limits."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import psycopg
import pytest
from fastapi import HTTPException
from psycopg.conninfo import conninfo_to_dict

import indirecta
from indirecta.api import querying, sessions, tokens
from indirecta.api.connecting import transaction
from indirecta.domain.errors import DatabaseError
from indirecta.web import access, limits
from indirecta.web.limits import MB, Limits
from tests.commands import Command
from tests.places import CASES
from tests.web.asking import API, browser, ok, problem, read_uploads_here
from tests.web.live import client_of, finished, live, until

RUNS, PUBLICATION = f"{API}/runs", f"{API}/runs/1/publication"


@pytest.fixture(scope="module", autouse=True)
def service(new_database):
    with new_database(), live(worker=False) as running:
        indirecta.load(CASES / "gel-1973")
        indirecta.estimate("gel-1973", "feeney", intervals=False)
        yield running


def execute(statement):
    with transaction() as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


def holding(service, token):
    return client_of(service.url, {"Authorization": f"Bearer {token}"})


def test_a_token_is_printed_once_and_only_its_hash_is_kept(service, capfd):
    command = Command(capfd)
    token = command("tokens", "add", "Ana María", "--role", "analyst").out.strip()
    ok(holding(service, token).get(RUNS))
    stored = str(execute("SELECT * FROM tokens"))
    assert hashlib.sha256(token.encode()).hexdigest() in stored and token[-20:] not in stored
    listed = command("tokens", "list", "--format=csv")
    assert (listed.rows[-1]["name"], listed.rows[-1]["role"]) == ("Ana María", "analyst")
    assert token[-20:] not in listed.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["add", "reader"], "Revoke it first"),
        (["add", "eva", "--role", "analist"], "analyst"),
        (["add", "two\nlines"], "printable"),
        (["revoke", "raeder"], "reader"),
    ],
)
def test_the_command_says_what_is_wrong(capfd, arguments, cause):
    done = Command(capfd)("tokens", *arguments)
    assert (done.code, done.out) == (1, "") and cause in done.err


def test_revoking_ends_a_token_and_its_sessions_at_once(service, capfd):
    token = tokens.add("leaver", "reader")
    program, person = holding(service, token), service.client()
    person.post("/sign-in", data={"token": token})
    assert ok(program.get(RUNS)) == ok(person.get(RUNS))
    assert Command(capfd)("tokens", "revoke", "leaver").code == 0
    ok(holding(service, tokens.add("leaver", "reader")).get(RUNS))
    for refused in (program.get(RUNS), person.get(RUNS), program.get(f"{API}/estimates")):
        problem(refused, 401)
        assert refused.headers["WWW-Authenticate"] == "Bearer"
    assert person.post("/sign-in", data={"token": token}).status_code == 401


def test_a_token_sent_without_its_scheme_is_not_taken_for_the_public(service):
    bare = client_of(service.url, {"Authorization": service.tokens["reader"]})
    assert "Bearer" in problem(bare.get(f"{API}/estimates"), 401)["detail"]
    # A proxy's own password is not meant for the service.
    assert ok(service.client().get(f"{API}/estimates", auth=("office", "password"))) == []


def test_the_command_publishes_and_withdraws(service, capfd):
    command, public = Command(capfd), service.client()
    assert command("publish", 1).code == 0
    assert {row["run"] for row in ok(public.get(f"{API}/estimates"))} == {1}
    assert command("publish", 1, "--withdraw").code == 0
    assert ok(public.get(f"{API}/estimates")) == []


def test_the_owners_link_works_once(service):
    voided, code = sessions.create_owner_link(), sessions.create_owner_link()
    problem(service.client().get(f"/welcome/{voided}"), 403)
    problem(holding(service, code).get(RUNS), 401)
    problem(service.client().get(RUNS, headers={"Cookie": f"{access.COOKIE}={code}"}), 401)

    clients = [service.client() for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        statuses = list(pool.map(lambda client: client.get(f"/welcome/{code}").status_code, clients))
    assert sorted(statuses) == [303, 403, 403, 403]
    ok(clients[statuses.index(303)].get(RUNS))
    assert sessions.create_owner_link() is None

    execute("UPDATE sessions SET expires_at = now()")
    problem(clients[statuses.index(303)].get(RUNS), 401)
    expired = sessions.create_owner_link()
    execute("UPDATE sessions SET expires_at = now()")
    problem(service.client().get(f"/welcome/{expired}"), 403)
    tokens.revoke("owner")
    assert sessions.create_owner_link() is None


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_the_cookie_is_closed_to_scripts_and_other_sites(service, scheme):
    token = service.tokens["reader"]
    signed = service.client().post("/sign-in", data={"token": token}, headers={"X-Forwarded-Proto": scheme})
    cookie, *attributes = signed.headers["Set-Cookie"].split("; ")
    assert {"HttpOnly", "SameSite=lax"} <= set(attributes)
    assert ("Secure" in attributes) == (scheme == "https")
    assert token not in cookie and cookie.partition("=")[2] not in str(execute("SELECT * FROM sessions"))


def test_signing_out_ends_the_session_not_only_the_cookie(service):
    person, csrf = browser(service, "reader")
    copy = {"Cookie": f"{access.COOKIE}={person.cookies[access.COOKIE]}"}
    ok(service.client().get(RUNS, headers=copy))
    assert person.post("/sign-out", data={"csrf": csrf}).status_code == 303
    problem(service.client().get(RUNS, headers=copy), 401)


def test_a_session_changes_nothing_without_its_own_csrf_token(service):
    (person, csrf), (_, anothers) = browser(service, "admin"), browser(service, "admin")
    own = {"X-CSRF-Token": csrf}
    for headers in (
        {},
        {"X-CSRF-Token": anothers},
        own | {"Sec-Fetch-Site": "same-site"},
        own | {"Origin": "https://elsewhere.example"},
        own | {"Origin": "null"},
    ):
        problem(person.put(PUBLICATION, headers=headers), 403)
    assert not indirecta.history()["published"].any()
    assert ok(person.put(PUBLICATION, headers=own | {"Origin": service.url}))["published"]
    assert not ok(person.delete(PUBLICATION, headers=own))["published"]


def test_another_site_cannot_sign_a_browser_in(service):
    form, headers = {"token": service.tokens["reader"]}, {"Sec-Fetch-Site": "cross-site"}
    problem(service.client().post("/sign-in", data=form, headers=headers), 403)


@pytest.mark.parametrize(
    ("error", "status"), [(DatabaseError("private host"), 503), (KeyError("private name"), 500)]
)
def test_a_failure_keeps_its_cause_for_the_log(service, monkeypatch, caplog, error, status):
    def fail():
        raise error

    monkeypatch.setattr(querying, "census_list", fail)
    answer = service.client("reader").get(f"{API}/censuses")
    assert "private" not in str(problem(answer, status))
    assert until(lambda: "private" in caplog.text)
    assert answer.headers["Content-Security-Policy"].startswith("default-src 'none'")


def test_the_service_and_its_worker_outlast_a_database_that_goes_away(server, database):
    name = conninfo_to_dict(database)["dbname"]
    indirecta.load(CASES / "gel-1973")
    with live() as service, psycopg.connect(server, autocommit=True) as admin:
        analyst = service.client("analyst")
        admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        admin.execute(
            "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE datname = %s", [name]
        )
        for away in (service.client().get("/health"), analyst.get(RUNS)):
            assert name not in str(problem(away, 503)) and away.headers["Retry-After"]
        admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
        assert ok(service.client().get("/health")) == {"status": "ok"}
        asked = analyst.post(f"{API}/censuses/gel-1973/runs", json={"methods": ["feeney"]})
        assert finished(analyst, asked)["status"] == "succeeded"


def test_the_policy_allows_nothing_from_elsewhere_and_nothing_inline(service):
    policy = service.client().get("/").headers["Content-Security-Policy"]
    sources = dict(directive.split(" ", 1) for directive in policy.split("; "))
    assert set(sources.values()) == {"'none'", "'self'"}
    assert {sources[name] for name in ("default-src", "frame-ancestors", "base-uri")} == {"'none'"}


def test_a_body_over_the_limit_is_refused_whether_or_not_it_says_its_length(database, monkeypatch):
    def form(size):
        head = b'--b\r\nContent-Disposition: form-data; name="files"; filename="a.xlsx"\r\n\r\n'
        return [head, bytes(size), b"\r\n--b--\r\n"]

    read_uploads_here(monkeypatch)
    multipart = {"Content-Type": "multipart/form-data; boundary=b"}
    with live(Limits(upload_mb=2), worker=False) as service:
        analyst, public = service.client("analyst"), service.client()
        for body in (b"".join, iter):
            sent = analyst.post(f"{API}/uploads", content=body(form(2 * MB)), headers=multipart)
            assert "2 MB" in problem(sent, 413)["detail"]
            problem(analyst.post(f"{API}/uploads", content=body(form(MB)), headers=multipart), 422)
            problem(public.post("/sign-in", content=body(form(MB)), headers=multipart), 413)
            problem(analyst.post(f"{API}/censuses/x/runs", content=body([bytes(MB + 1)])), 413)


def test_each_token_and_each_address_has_its_own_rate(database, monkeypatch):
    monkeypatch.setattr(limits, "time", SimpleNamespace(monotonic=lambda: 0))
    with live(Limits(requests_per_minute=3, public_requests_per_minute=2), worker=False) as service:
        for client, allowed in (
            (service.client("reader"), [200] * 3),
            (service.client("admin"), [200] * 3),
            (holding(service, "wrong"), [401] * 2),
            (client_of(service.url, {"X-Forwarded-For": "192.0.2.1"}), [200] * 2),
        ):
            assert [client.get(f"{API}/estimates").status_code for _ in allowed] == allowed
            refused = client.get(f"{API}/estimates")
            assert f"{len(allowed)} requests" in problem(refused, 429)["detail"]
            assert refused.headers["Retry-After"] == str(60 // len(allowed))
        page = client.get("/", headers={"Accept": "text/html"})
        assert page.status_code == 429 and "<html" in page.text


def test_a_spent_allowance_comes_back_with_time(monkeypatch):
    def allowed(at):
        monkeypatch.setattr(limits, "time", SimpleNamespace(monotonic=lambda: at))
        for count in range(1000):
            try:
                rate.spend("ana")
            except HTTPException:
                return count
        return None

    rate = limits.RateLimiter(60)
    assert [allowed(at) for at in (0, 0.5, 10, 3600)] == [60, 0, 10, 60]
