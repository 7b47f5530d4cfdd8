"""The adopted estimates and the office's decisions, over HTTP."""

import io
import threading
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import indirecta
from indirecta.api.estimating import publish
from indirecta.runs import completing
from tests.web.asking import API, ok, problem, provinces

ADOPTED = f"{API}/adopted"


def estimated(folder, census):
    indirecta.load(provinces(folder / census, id=census))
    return indirecta.estimate(census, ["trussell", "adopted"], intervals=False).id


@pytest.fixture(scope="module")
def published(service, tmp_path_factory):
    publish(run := estimated(tmp_path_factory.mktemp("office"), "a"))
    return run


@pytest.mark.parametrize(
    "asked",
    [{}, {"area": ["Norte", "03"], "indicator": ["imr", "ex"]}, {"history": True, "group": "", "run": 1}],
)
def test_it_gives_what_show_gives(service, published, asked):
    shown, reader = indirecta.show("a", **asked), service.client("reader")
    assert len(shown) > 1
    assert ok(reader.get(ADOPTED, params={"census": "a", **asked})) == shown.to_dict("records")
    answer = service.client().get(ADOPTED, params={"census": "a", "format": "parquet", **asked})
    public = pd.read_parquet(io.BytesIO(answer.content))
    assert public.to_dict("records") == shown.drop(columns="stale").to_dict("records")


@pytest.mark.parametrize("role", [None, "reader"])
@pytest.mark.parametrize(
    ("query", "status", "field"),
    [
        ("census=a&indicator=tgf", 404, "indicator"),
        ("census=a&area=Oeste", 404, "area"),
        ("census=a&group=rural", 404, "group"),
        ("census=a&census=b", 422, "census"),
        ("census=a&sex=male", 422, "sex"),
        ("area=01", 422, "census"),
    ],
)
def test_a_wrong_question_gets_no_figures(service, published, role, query, status, field):
    assert problem(service.client(role).get(f"{ADOPTED}?{query}"), status)["field"] == field


def test_a_decision_is_recorded_listed_published_and_undone(service, tmp_path):
    publish(estimated(tmp_path, "b"))
    analyst, public, decisions = service.client("analyst"), service.client(), f"{API}/censuses/b/decisions"
    figure = {"indicator": "u5mr", "area": "Sur"}

    def value(client):
        return ok(client.get(ADOPTED, params={"census": "b", **figure}))[0]["value"]

    before = value(public)
    refused = analyst.post(decisions, json=figure | {"value": 88, "reason": "A survey"})
    assert problem(refused, 422)["field"] == "value" and ok(analyst.get(decisions)) == []

    applied = ok(analyst.post(decisions, json=figure | {"value": 0.088, "reason": "A survey"}), 201)
    assert (value(analyst), value(public)) == (0.088, before)
    publish(applied["run"])
    assert value(public) == 0.088

    ok(analyst.post(decisions, json=figure | {"undo": True, "reason": "Another year's"}), 201)
    assert value(analyst) == pytest.approx(before)
    listed = [(one["action"], one["area"], one["by"], one["current"]) for one in ok(analyst.get(decisions))]
    assert listed == [("value", "02", "analyst", False), ("undo", "02", "analyst", False)]
    problem(analyst.post(decisions, json=figure | {"undo": True, "reason": "Twice"}), 422)


def test_other_requests_are_answered_while_a_decision_is_applied(service, published, monkeypatch):
    began, may_end, complete = threading.Event(), threading.Event(), completing.complete
    monkeypatch.setattr(
        completing, "complete", lambda *given: began.set() or (may_end.wait(120) and complete(*given))
    )
    decision, reader = {"indicator": "tfr", "withhold": True, "reason": "None"}, service.client("reader")
    with ThreadPoolExecutor() as pool:
        sent = pool.submit(service.client("analyst").post, f"{API}/censuses/a/decisions", json=decision)
        try:
            assert began.wait(120)
            assert {one["run"] for one in ok(reader.get(ADOPTED, params={"census": "a"}))} == {published}
            assert reader.get("/censuses/a").status_code == 200
            assert ok(reader.get(f"{API}/censuses/a/decisions")) == []
        finally:
            may_end.set()
        ok(sent.result(), 201)
