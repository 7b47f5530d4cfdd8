"""What the routes for censuses, references, runs and bulletins answer."""

import datetime
import io

import pypdf
import pytest

import indirecta
from indirecta.domain.errors import DatabaseError
from indirecta.jobs import queueing, tasks
from indirecta.runs import completing
from indirecta.runs.settings import every_method
from tests import tidy
from tests.places import CASES
from tests.web.asking import API, PROVINCES, ok, problem, provinces
from tests.web.live import finished

FARNOS = {"methods": ["brass-child"], "settings": {"brass-child.mean_age": 29.63}, "intervals": False}


@pytest.fixture(scope="module")
def admin(service, tmp_path_factory):
    childless = tidy.children(*PROVINCES) + "".join(f"04,Vacía,TST,{age},0,0,0\n" for age in tidy.FERTILE)
    indirecta.load(CASES / "gtm-1970", tidy.census(tmp_path_factory.mktemp("test"), children=childless))
    indirecta.estimate("test-1973", "feeney", intervals=False)
    return service.client("admin")


@pytest.fixture(scope="module")
def job(service, admin):
    analyst = service.client("analyst")
    return finished(analyst, analyst.post(f"{API}/censuses/gtm-1970/runs", json=FARNOS))


def test_a_census_and_its_counts(admin):
    assert {"gtm-1970", "test-1973"} <= {row["census"] for row in ok(admin.get(f"{API}/censuses"))}
    assert ok(admin.get(f"{API}/censuses/gtm-1970"))["title"] == "Guatemala, censo experimental de 1970"
    country = ok(admin.get(f"{API}/censuses/test-1973/counts?area=TST"))
    assert [row["women"] for row in country] == [3 * women for women in tidy.WOMEN]
    assert admin.get(f"{API}/censuses/test-1973/counts?format=csv").text.count("Norte") == 7


def test_any_id_can_be_addressed(admin, tmp_path):
    indirecta.load(provinces(tmp_path, id="año 1973/b", country="ODD"))
    assert ok(admin.get(f"{API}/censuses/año 1973/b"))["country"] == "ODD"
    counts = admin.get(f"{API}/censuses/año 1973%2Fb/counts?format=csv")
    assert counts.headers["Content-Disposition"] == 'attachment; filename="a_o_1973_b.csv"'


def test_a_withdrawn_tabulation_stays_on_record(admin, tmp_path):
    indirecta.load(provinces(tmp_path, id="mistake", country="MIS"))
    address = f"{API}/censuses/mistake"
    assert (
        problem(admin.post(f"{address}/withdrawals", json={"tabulation": "x"}), 422)["field"] == "tabulation"
    )
    assert admin.post(f"{address}/withdrawals", json={"tabulation": "children"}).status_code == 204
    assert [row["status"] for row in ok(admin.get(f"{address}/tabulations"))] == ["withdrawn"]
    assert "withdrawn" in problem(admin.post(f"{address}/runs"), 422)["detail"]


def test_the_methods_are_their_declarations(admin):
    assert [method["name"] for method in ok(admin.get(f"{API}/methods"))] == list(every_method())
    assert "mean_age" in ok(admin.get(f"{API}/methods/brass-child"))["settings"]


@pytest.mark.parametrize(("kind", "name"), [("standards", "brass-general"), ("multipliers", "sprague")])
def test_a_reference_table_goes_out_and_comes_back(admin, kind, name):
    file = admin.get(f"{API}/{kind}/{name}?format=csv").content
    added = ok(admin.put(f"{API}/{kind}/ours", files={"file": ("t.csv", file)}, data={"citation": "A copy."}))
    assert (added["revision"], added["recorded_by"]) == (1, "admin")
    assert ok(admin.get(f"{API}/{kind}/ours")) == ok(admin.get(f"{API}/{kind}/{name}"))
    assert {row["name"]: row["citation"] for row in ok(admin.get(f"{API}/{kind}"))}["ours"] == "A copy."


def test_a_bad_standard_is_refused_by_file_and_row(admin):
    file = "rising.csv", b"sex,age,lx\nboth,0,1\nboth,1,0.8\nboth,5,0.9\n"
    said = problem(admin.put(f"{API}/standards/rising", files={"file": file}), 422)
    assert (said["file"], said["row"]) == ("rising.csv", 4)
    problem(admin.get(f"{API}/standards/rising"), 404)


def test_a_job_makes_the_run_and_records_who_and_when(admin, job):
    assert (job["status"], job["share"], job["recorded_by"]) == ("succeeded", 1, "analyst")
    assert job in ok(admin.get(f"{API}/jobs"))
    run = ok(admin.get(f"{API}/runs/{job['run']}"))
    assert (run["recorded_by"], run["published"]) == ("analyst", False)
    times = job["recorded_at"], run["completed_at"], job["finished_at"]
    assert list(times) == sorted(times, key=datetime.datetime.fromisoformat)
    assert run["details"]["brass-child"]["settings"]["mean_age"] == 29.63
    assert job["run"] in [run["id"] for run in ok(admin.get(f"{API}/runs?census=gtm-1970"))]


def test_a_figure_is_explained(admin, job):
    (found,) = ok(admin.get(f"{API}/runs/{job['run']}/explanations?indicator=qx&age=20-24"))
    (outcome,) = found["outcomes"]
    values = {(figure["indicator"], figure["age"]): figure["value"] for figure in outcome["figures"]}
    assert values["qx", "20-24"] == pytest.approx(0.13957, abs=0.0004)  # Farnós (1972), cuadro 4
    assert found["inputs"][1]["children_born"] == 1199 and "Farnós" in found["citation"]
    columns = outcome["worksheets"][0]["columns"].values()
    assert pytest.approx(1 - 1037 / 1199) in [column[1] for column in columns]


def test_a_diff_names_the_cell_and_the_figures_that_it_moved(admin, tmp_path):
    indirecta.load(folder := provinces(tmp_path, id="corrected", country="COR"))
    old = indirecta.estimate("corrected", "feeney", intervals=False).id
    tidy.edit(folder / "children.csv", "Norte,TST,20-24,2643,2819,2516", "Norte,TST,20-24,2643,2819,2561")
    indirecta.load(folder)
    new = indirecta.estimate("corrected", "feeney", intervals=False).id
    diff = ok(admin.get(f"{API}/runs/{old}/diffs/{new}"))
    assert [(cell["area"], cell["old"], cell["new"]) for cell in diff["cells"]] == [("01", 2516, 2561)]
    assert {figure["area"] for figure in diff["figures"]} == {"01", "TST"}
    as_it_was = ok(admin.get(f"{API}/censuses/corrected/counts?area=01&run={old}"))
    assert as_it_was[1]["children_surviving"] == 2516


def test_a_run_is_public_from_its_publication_to_its_withdrawal(service, admin, job):
    address, public = f"{API}/runs/{job['run']}", service.client()
    figures = ok(admin.get(f"{API}/estimates?run={job['run']}"))
    assert ok(public.get(f"{API}/estimates?area=GTM")) == []
    for _ in range(2):
        assert ok(admin.put(f"{address}/publication?reason=Release"))["published"]
    shown = ok(public.get(f"{API}/estimates?area=GTM"))
    assert [row | {"stale": False} for row in shown] == figures and "stale" not in shown[0]
    assert not ok(admin.delete(f"{address}/publication?reason=Erratum"))["published"]
    assert ok(public.get(f"{API}/estimates?area=GTM")) == []
    assert ok(admin.get(f"{API}/estimates?run={job['run']}")) == figures
    releases = ok(admin.get(address))["publications"]
    assert [(one["published"], one["reason"], one["recorded_by"]) for one in releases] == [
        (True, "Release", "admin"),
        (False, "Erratum", "admin"),
    ]
    assert job["finished_at"] < releases[0]["recorded_at"] < releases[1]["recorded_at"]
    problem(admin.delete(address), 405)


@pytest.mark.parametrize(
    ("work", "body", "field"),
    [
        ("runs", {"methods": ["feeny"]}, "method"),
        ("runs", {"method": "feeney"}, "method"),
        ("runs", {"methods": "feeney"}, "methods"),
        ("runs", {"settings": {"brass-child.mean_age": "old"}}, "settings.brass-child.mean_age"),
        ("runs", {"settings": {"brass-child.mean": 29}}, "settings.brass-child.mean"),
        ("runs", {"previous": "gtm-1970"}, "previous"),
        ("runs", {"prefer": ["x"]}, "prefer"),
        ("runs", {"design_effect": 0}, "design_effect"),
        ("bulletins", {"lang": "fr"}, "lang"),
        ("bulletins", {"kind": "x"}, "kind"),
        ("bulletins", {"area": "x"}, "area"),
        ("bulletins", {"run": 999}, "run"),
        ("bulletins", {"area": "01", "each_area": True}, "area"),
    ],
)
def test_what_is_plainly_wrong_is_refused_before_it_is_queued(admin, work, body, field):
    jobs = ok(admin.get(f"{API}/jobs"))
    assert problem(admin.post(f"{API}/censuses/test-1973/{work}", json=body), 422)["field"] == field
    assert ok(admin.get(f"{API}/jobs")) == jobs


@pytest.mark.parametrize(
    ("address", "field"),
    [
        ("censuses/x", "census"),
        ("censuses/x/tabulations", "census"),
        ("censuses/gtm-1970/counts?area=x", "area"),
        ("methods/x", "method"),
        ("multipliers/x", "name"),
        ("runs?census=x", "census"),
        ("runs/999", "run"),
        ("runs/1/diffs/999", "run"),
        ("runs/1/explanations?area=x", "area"),
        ("jobs/999", "job"),
        ("bulletins?census=x", "census"),
        ("bulletins/999", "bulletin"),
        ("nothing", None),
    ],
)
def test_what_is_missing_is_named(admin, address, field):
    assert problem(admin.get(f"{API}/{address}"), 404).get("field") == field


def test_work_on_an_unknown_census_is_not_found(admin):
    assert problem(admin.post(f"{API}/censuses/x/runs"), 404)["field"] == "census"


def test_a_parameter_that_would_be_passed_over_is_refused(admin):
    assert problem(admin.post(f"{API}/censuses/gtm-1970/runs?methods=feeney"), 422)["field"] == "methods"
    assert problem(admin.get(f"{API}/runs?censo=gtm-1970"), 422)["field"] == "censo"


def test_a_body_that_is_not_json_is_a_problem(admin):
    sent = admin.post(
        f"{API}/censuses/gtm-1970/runs", content="{", headers={"Content-Type": "application/json"}
    )
    assert problem(sent, 422)["field"] == "body"


def test_a_job_that_gives_no_figure_fails_with_the_reason_and_no_run(admin):
    runs = ok(admin.get(f"{API}/runs"))
    job = finished(admin, admin.post(f"{API}/censuses/test-1973/runs", json={"methods": ["brass-pf"]}))
    assert (job["status"], job["run"]) == ("failed", None)
    assert "births_last_year" in job["fault"]["detail"]
    assert ok(admin.get(f"{API}/runs")) == runs


@pytest.mark.parametrize(
    ("error", "status"),
    [(DatabaseError("The database failed."), "succeeded"), (KeyError("private"), "failed")],
)
def test_a_batch_is_tried_again_only_if_the_database_failed(admin, monkeypatch, error, status):
    def fail_once(*arguments):
        monkeypatch.undo()
        raise error

    monkeypatch.setattr(completing, "complete", fail_once)
    job = finished(admin, admin.post(f"{API}/censuses/gtm-1970/runs", json=FARNOS))
    assert job["status"] == status and "private" not in str(job)
    if job["run"]:
        assert not indirecta.query(run=job["run"]).duplicated().any()


@pytest.mark.parametrize(
    ("name", "value", "cause"), [("version", lambda _: "99", "Upgrade"), ("MOST_ATTEMPTS", 0, "interrupted")]
)
def test_a_worker_refuses_what_it_is_not_fit_to_do(admin, monkeypatch, name, value, cause):
    monkeypatch.setattr(tasks, name, value)
    job = finished(admin, admin.post(f"{API}/censuses/gtm-1970/runs", json=FARNOS))
    assert job["status"] == "failed" and cause in job["fault"]["detail"]


def test_a_bulletin_is_downloaded(admin):
    job = finished(
        admin, admin.post(f"{API}/censuses/test-1973/bulletins", json={"area": "Sur", "lang": "en"})
    )
    file = admin.get(f"{API}/bulletins/{job['bulletins'][0]}")
    assert file.headers["Content-Type"] == "application/pdf"
    assert file.headers["Content-Disposition"] == 'attachment; filename="test-1973-02-en.pdf"'
    assert "Sur" in pypdf.PdfReader(io.BytesIO(file.content)).pages[0].extract_text()


def test_each_area_gets_its_bulletin_or_a_reason(admin, monkeypatch):
    monkeypatch.setattr(queueing, "BULLETINS_A_BATCH", 3)
    asked = {"each_area": True, "format": "xlsx"}
    job = finished(admin, admin.post(f"{API}/censuses/test-1973/bulletins", json=asked))
    made = ok(admin.get(f"{API}/bulletins?job={job['id']}"))
    assert [(one["area"], one["recorded_by"]) for one in made] == [(f"0{i}", "admin") for i in (1, 2, 3)]
    assert (job["status"], list(job["passed_over"])) == ("succeeded", ["04"])
