"""The pages state the adopted figures and no others, and an analyst decides them there."""

import pytest

import indirecta
from indirecta.api import curating
from indirecta.api.adopting import decision_list
from indirecta.api.estimating import publish
from tests import tidy
from tests.places import OUTSIDE, needs_outside
from tests.web.asking import PROVINCES
from tests.web.explorer.office import HOSTILE
from tests.web.explorer.reading import get, text_of
from tests.web.explorer.test_changes import guatemala, send

U5MR = "Under-five mortality"


@pytest.fixture
def staff(service):
    with service.client("analyst") as client:
        yield client


@pytest.fixture
def nobody(service):
    with service.client() as client:
        yield client


def provinces(folder, census, areas=PROVINCES):
    """A country of its own for one test, and its run."""
    table = tidy.children(*areas).replace("TST", census)
    indirecta.load(tidy.census(folder, census, census, children=table))
    return indirecta.estimate(census, ["trussell", "adopted"], intervals=False).id


def figure(client, census, indicator="u5mr", **asked):
    run = indirecta.show(census)["run"].max()
    return get(client, f"/runs/{run}/adopted", indicator=indicator, **asked)


def values(census, indicator="u5mr"):
    return indirecta.show(census, indicator=indicator).set_index("area")["value"].to_dict()


def options(page):
    return {
        text_of(one): one.get("value") for one in page.main.findall(".//select[@name='figure']//*/option")
    }


def test_every_page_states_the_figure_that_show_does(staff, tmp_path):
    run = provinces(tmp_path, "A")
    (one,) = indirecta.show("A", area="02", indicator="u5mr").itertuples()
    census = get(staff, "/censuses/A", area="02")
    printed = census.headlines()[U5MR]
    assert int(printed) in (round(1000 * one.value), round(1000 * one.value, -1))
    assert f"{printed} per thousand, in {int(one.time)} 90% range:" in census.text
    assert f"Grade: {one.grade} Basis: {one.basis}" in census.text
    assert "Total fertility No figure It needs the population by sex and age" in census.text
    assert "95%" not in census.text.partition("Make a new run")[0]

    assert get(staff, "/countries/A", area="02").headlines() == census.headlines()
    assert get(staff, f"/runs/{run}").headlines() == get(staff, "/censuses/A").headlines()
    page = get(staff, census.link(printed))
    assert page.headlines() == {U5MR: printed}
    series = indirecta.show("A", area="02", indicator="u5mr", history=True)
    years = [row[0] for row in page.rows(f"{U5MR}, adopted series")]
    assert years == [str(int(time)) for time in series["time"][::-1]]
    rows = get(staff, "/areas/A", indicator="u5mr").rows("Areas")
    assert [row[:2] for row in rows[1:]] == [["1", "Norte 01"], ["2", "Sur 02"], ["3", "Este 03"]]
    assert rows[2][2].removeprefix("* ") == printed
    assert (rows[1][6], rows[3][6]) == ("Above it", "Below it")


def test_only_those_signed_in_see_the_evidence_and_the_life_table(service, staff, nobody, tmp_path):
    publish(provinces(tmp_path, "B"))
    page = figure(staff, "B")
    used = page.rows("Evidence")
    assert sum(float(row[3].replace("\N{MINUS SIGN}", "-")) for row in used) == pytest.approx(
        1, abs=0.005 * len(used)
    )
    assert all(float(row[4]) > 0 and float(row[5]) > 0 for row in used)
    own = indirecta.query(
        census="B", area="B", method="trussell", variant="west", indicator="u5mr", age="25-29"
    )
    assert ["Trussell's child mortality B · Age: 25-29", f"{own['time'].item():.1f}"] in [r[:2] for r in used]
    assert any("15-19" in row[0] and "mothers under 25" in row[3] for row in page.rows("Left out"))
    women = figure(staff, "B", "ex", sex="female")
    (ex,) = indirecta.show("B", area="B", indicator="ex").query("sex == 'female'")["value"]
    assert women.rows("Adopted life table")[0][-1] == f"{ex:.2f}"

    public = figure(nobody, "B")
    assert public.headlines() == page.headlines()
    assert "The grade is good if the range reaches no more than" in public.text and "…" not in public.text
    assert not (public.rows("Evidence") or public.rows("Adopted life table") or "Trussell" in public.text)
    assert figure(service.client("reader"), "B").main.find(".//form") is None


def test_each_figure_in_the_list_is_the_one_that_is_taken(staff, tmp_path):
    provinces(tmp_path, "C")
    indirecta.estimate("C", "consensus")
    offered = options(figure(staff, "C", area="01"))
    south = next(text for text in offered if "Trussell" in text and "South" in text and "30-34" in text)
    earlier = [text for text in offered if "Consensus" in text][1]
    assert all(text.endswith("*") for text in offered if "Trussell" in text and "15-19" in text)
    for text in (south, earlier):
        page = figure(staff, "C", area="01")
        page = send(staff, page, "Take this figure", figure=offered[text], area="01", reason="Better")
        (one,) = indirecta.show("C", area="01", indicator="u5mr").itertuples()
        assert text.startswith(f"{1000 * one.value:.1f} · {one.time:.1f}")
    assert "by analyst" in page.text and "take the figure of “Consensus" in page.text
    assert "Decision" not in get(staff, "/countries/C", area="03").text

    send(staff, page, "Take this figure", figure=offered[south], area="", reason="Everywhere")
    own = indirecta.query(census="C", method="trussell", variant="south", indicator="u5mr", age="30-34")
    assert values("C") == pytest.approx(own.set_index("area")["value"].to_dict())


def test_a_value_is_typed_on_the_printed_scale_and_a_wrong_one_is_sent_back(staff, nobody, tmp_path):
    provinces(tmp_path, "D")
    page = figure(staff, "D", "imr")
    assert "Value (per thousand)" in page.text
    for typed, said in (
        ({"value": "0.088"}, "Give a figure from 0.2 to 600 per thousand."),
        ({"value": "nan"}, "'nan' is not a number."),
        ({"value": "88", "low": "90", "high": "99"}, "one on each side of the value"),
        ({"value": "88", "time": "1990"}, "The time must be in the census's year"),
        ({"value": "88", "reason": " "}, "Give the reason"),
    ):
        refused = send(staff, page, "Set this value", 422, **{"reason": "A survey"} | typed)
        assert said in text_of(refused.main.find(".//*[@role='alert']"))
        assert refused.main.find(".//details[@open]//input[@name='value']").get("value") == typed["value"]
    assert decision_list("D").empty

    page = send(
        staff, page, "Set this value", value="88,5", low="80", high="99.5", time="1972", reason=HOSTILE
    )
    (one,) = indirecta.show("D", area="D", indicator="imr").itertuples()
    assert (one.value, one.low, one.high, one.time) == (0.0885, 0.08, 0.0995, 1972.5)
    publish(one.run)
    public = get(nobody, "/censuses/D")
    assert "88.5 per thousand, in 1972 90% range: 80.0 to 99.5" in public.text
    assert f"set the figure. {HOSTILE}" in public.text and "by analyst on 2" in public.text
    assert page.root.find(".//img") is None and public.root.find(".//img") is None


def test_a_decision_is_flagged_when_its_tables_change_and_can_be_undone(staff, tmp_path):
    provinces(tmp_path, "E")
    page = figure(staff, "E", "ex", area="01", sex="male")
    page = send(staff, page, "Withhold the figure", area="", sex="", reason="Unsure")
    assert page.headlines() == {"Men's life expectancy": "Withheld"} and not values("E", "ex")
    assert [row[1] for row in get(staff, "/areas/E", indicator="ex").rows("Areas")] == ["Withheld"] * 3
    assert "To be reviewed" not in page.text

    provinces(tmp_path, "E", [(area, 0.9 * deaths) for area, deaths in PROVINCES])
    assert "To be reviewed" in get(staff, "/censuses/E").text
    page = figure(staff, "E", "ex", area="02", sex="female")
    assert "To be reviewed" in page.text
    (number,) = decision_list("E")["decision"]
    page = send(staff, page, f"Undo decision {number}", reason="Corrected")
    assert len(indirecta.show("E", indicator="ex")) == 8 and "To be reviewed" not in page.text


def test_a_census_with_no_adopted_run_says_so_and_offers_one(staff, nobody):
    publish(guatemala("F", "brass-pf"))
    for address in ("/censuses/F", "/countries/F"):
        assert "No adopted estimates of F are published." in get(nobody, address).text
        page = get(staff, address)
        assert page.headlines() == {} and "but no adopted estimates yet" in page.text
    page = send(staff, page, "Make the adopted estimates")
    assert page.url.path == "/countries/F"
    assert page.headlines()["Total fertility"] == f"{values('F', 'tfr')['F']:.1f}"


def test_saved_settings_leave_the_adopted_figures_current_or_marked_stale(staff):
    def save(run):
        preview = get(staff, f"/runs/{run}/brass-pf/settings", **{"brass-pf.timing": "at-birth"})
        send(staff, preview, "Save as a new run")

    run = guatemala("G", "brass-pf", "adopted")
    before = values("G", "tfr")
    save(run)
    assert values("G", "tfr") != before and "Stale" not in get(staff, "/countries/G").text

    run = guatemala("H", "brass-pf")
    indirecta.estimate("H", "adopted")
    save(run)
    for page in (get(staff, "/censuses/H"), get(staff, "/countries/H"), figure(staff, "H", "tfr")):
        assert "H has been estimated again" in page.text
    send(staff, page, "Estimate again with the same settings")
    assert "Stale" not in get(staff, "/countries/H").text
    assert values("H", "tfr")["H"] == pytest.approx(values("G", "tfr")["G"], rel=0.01)


def test_the_adopted_settings_are_previewed_as_cards(staff, tmp_path):
    run = provinces(tmp_path, "J")
    preview = get(staff, f"/runs/{run}/adopted/settings", **{"adopted.family": "north"})
    previewed, stored = map(text_of, preview.main.findall(".//div[@class='headlines adopted']"))
    assert previewed != stored and "95%" not in preview.text
    send(staff, preview, "Save as a new run")
    saved = get(staff, "/censuses/J").main.find(".//div[@class='headlines adopted']")
    assert text_of(saved) == previewed


def test_outside_estimates_stand_beside_the_figure_and_in_its_chart(staff, nobody, tmp_path):
    run = provinces(tmp_path, "I")
    (file := tmp_path / "survey.csv").write_text("indicator,time,value\nu5mr,1966.5,0.01\nu5mr,1973.5,0.01\n")
    curating.add_estimates("Simulated survey", file, country="I", citation="Simulated", compare_only=True)
    publish(run)
    for page in (get(staff, "/countries/I"), figure(nobody, "I")):
        assert (
            "Simulated survey gives 10.0 per thousand" in page.text and "below the adopted 90%" in page.text
        )
        assert "Simulated survey" in " ".join(map(text_of, page.main.iter("svg")))


@needs_outside
def test_mexicos_states_are_ranked_by_fertility_and_not_by_child_mortality(staff):
    indirecta.load(OUTSIDE / "censuses/mex-2020")
    indirecta.estimate("mex-2020", ["trussell", "reverse-survival", "adopted"], intervals=False)
    fertility = get(staff, "/areas/mex-2020", lang="es")
    rows = fertility.rows("Áreas")
    assert "Sin cifra" not in fertility.text and len(rows) == 33
    assert (rows[1][:2], rows[-1][:2]) == (["1", "Chiapas 07"], ["32", "Ciudad de México 09"])
    for method in ("adopted", "trussell"):
        page = get(staff, "/areas/mex-2020", lang="en", method=method, indicator="u5mr", order="lowest")
        assert "These areas are not ranked" in page.text and "no relation to their fertility" in page.text
        assert [row[0] for row in page.rows("Areas")[1:3]] == ["Aguascalientes 01", "Baja California 02"]
        assert "Above it" not in page.text and "Below it" not in page.text
