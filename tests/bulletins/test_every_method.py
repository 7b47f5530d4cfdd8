"""A simulated country that supports every method: each has its section and chart, in every language."""

import re

import pytest

import indirecta
from indirecta.api.connecting import transaction
from indirecta.bulletins.snapshot import Snapshot
from indirecta.runs.settings import every_method
from indirecta_estimation.ages import age_groups
from indirecta_reports.description import ChartBlock, Paragraph
from indirecta_reports.language import Language, translations
from simulation import Errors, Population, coale_trussell, take_census
from simulation.census import PARITIES, SINGLE_YEARS
from tests.bulletins.reading import described, prose, table
from tests.reports.drawings import assert_legible, drawn
from tools.translations import TRANSLATED

FERTILE = age_groups(15, 50)


@pytest.fixture(scope="module")
def country(new_database, tmp_path_factory):
    """Fertility is falling, ages are heaped, and young mothers lose more of their children."""
    population = Population(coale_trussell({1975: 7, 2000: 3.5}))
    errors = Errors(death_registration=0.5, heaping=0.2, young_mothers_excess=0.6)
    with new_database():
        for date in (1990.5, 2000.5):
            census = take_census(population, date, errors, registered_years=15)
            folder = census.write(tmp_path_factory.mktemp("census"), groups=SINGLE_YEARS)
            (folder / "parities.csv").write_text(by_parity(census))
            indirecta.load(folder)
            indirecta.estimate(f"sim-{date:.0f}", intervals=False)
        indirecta.estimate("sim-2000", "consensus", intervals=False)
        yield described("sim-2000")


def by_parity(census):
    """Half the childless women were left blank."""
    rows = ["age,parity,women"]
    for age, women in zip(FERTILE, census.get("women_by_parity", FERTILE)[0].T, strict=True):
        counts = dict(zip(PARITIES, women, strict=True)) | {"0": women[0] / 2, "unknown": women[0] / 2}
        rows += [f"{age},{parity},{count}" for parity, count in counts.items()]
    return "\n".join(rows)


def test_every_method_has_its_section_with_a_chart(country):
    sections = {section.title: section.blocks for chapter in country.chapters for section in chapter.sections}
    titles = {method.title for name, method in every_method().items() if method.topic != "synthesis"}
    assert set(sections) == titles
    assert country.chapters[-1].title == "Consensus of censuses and methods"
    assert [t for t, blocks in sections.items() if not any(isinstance(b, ChartBlock) for b in blocks)] == []


def test_no_chart_has_labels_that_overlap(country):
    for figure in country.figures():
        assert_legible(drawn(figure.chart, "en"))


def test_no_two_tables_or_charts_share_a_title(country):
    for exhibits in (country.tables(), country.figures()):
        titles = [one.title for one in exhibits]
        assert sorted(titles) == sorted(set(titles))


def test_the_diagnostics_find_what_was_put_in(country):
    text = prose(country.blocks())
    assert "That suggests falling fertility" in text
    assert "Mothers aged 15-19 give an infant mortality of" in text
    assert "Migration, or a change of coverage" in text
    assert "class the ages as very rough" in text


def test_the_population_is_that_of_both_sexes_in_every_language(country):
    text = prose(described("sim-2000", language=Language("es")).chapters[0].opening)
    assert re.search(
        "cuenta [0-9 ]+ personas de edad conocida. Hay [0-9,]+ hombres por cada 100 mujeres", text
    )


def test_the_simulated_fall_of_fertility_is_told_and_no_change_of_mortality_is_made_up(country):
    for bulletin in (country, described("sim-2000", "historical")):
        told = {block.lead: block.text for block in bulletin.summary if isinstance(block, Paragraph)}
        assert "It fell" in told["Total fertility."]
        assert "do not establish a change" in told["Under-five mortality."]
        assert "do not establish a change" in told["Women's life expectancy."]


def test_every_stored_warning_is_printed(country):
    with transaction() as connection:
        snapshot = Snapshot(connection, "sim-2000", None)
        views = snapshot.views(snapshot.chosen, ["SIM"])
    warnings = {r.text for one in views for r in one.outcome.remarks if r.level != "note"}
    text = prose(country.blocks()).casefold()
    assert len(warnings) > 5
    for warning in warnings:
        assert all(part.casefold() in text for part in re.split(r"\{.*?\}", warning.removesuffix("."))), (
            warning
        )


def test_the_historical_bulletin_accounts_for_every_method_that_it_tables(country):
    bulletin = described("sim-2000", "historical")
    listed = {cells[0] for cells in table(bulletin, "Methods used")}
    rows = [row.cells for one in bulletin.tables() if "evidence for" in one.title for row in one.rows]
    tabled = {cells[0].split(". ", 1)[1] for cells in rows if cells[1:]}
    assert len(tabled) > 10
    assert tabled <= listed


@pytest.mark.parametrize("code", TRANSLATED)
def test_no_word_goes_untranslated(country, code):
    """Texts that reach the bulletin from the database escape a search of the source."""
    missing = set()

    class Watched(Language):
        def __call__(self, message, /, **values):
            if message not in translations(code) and re.search("[a-z]{3}", re.sub("{.*?}", "", message)):
                missing.add(message)
            return super().__call__(message, **values)

    for kind in ("national", "historical"):
        described("sim-2000", kind, language=Watched(code))
    assert missing == set()
