"""Outside estimates as evidence for the adopted figures. Every number is invented."""

import pytest

import indirecta
from simulation import Population, draw_areas


def figures(census):
    run = indirecta.estimate(census, "adopted", intervals=False).id
    return run, indirecta.show(census, group="").set_index(["area", "indicator", "sex"])


def add_survey(folder, figure, value):
    area, indicator, sex = figure.name
    text = f"area,indicator,sex,time,value\n{area},{indicator},{sex},{figure.time},{value}\n"
    (path := folder / "survey.csv").write_text(text, encoding="utf-8")
    indirecta.add_estimates("Simulated survey", path, country="SIM", citation="Invented.")


def test_each_indicator_draws_its_figure_towards_it_and_is_explained(command, tmp_path):
    indirecta.load(draw_areas(Population(), 2000, [60_000]).write(tmp_path / "census"))
    _, before = figures("sim-2000")
    for indicator, sex in [
        ("tfr", "female"),
        ("birth_rate", "both"),
        ("imr", "both"),
        ("u5mr", "both"),
        ("adult_mortality", "female"),
        ("adult_mortality", "male"),
    ]:
        figure = before.loc["SIM", indicator, sex]
        add_survey(tmp_path, figure, 1.15 * figure.value)
        run, after = figures("sim-2000")
        assert 1.01 < after.loc[figure.name].value / figure.value < 1.15, figure.name
        explained = command("explain", run, "--method", "adopted", "--indicator", indicator)
        assert "Simulated survey" in explained.out, figure.name
    assert command("estimate", "sim-2000", "--method", "consensus", "--no-intervals").code == 0


def test_evidence_for_an_area_moves_it_and_not_the_country(database, tmp_path):
    indirecta.load(draw_areas(Population(), 2000, [60_000, 50_000, 40_000]).write(tmp_path / "census"))
    _, before = figures("sim-2000")
    figure, country = before.loc["0001", "u5mr", "both"], ("SIM", "u5mr", "both")
    add_survey(tmp_path, figure, 1.15 * figure.value)
    _, after = figures("sim-2000")
    assert 1 < after.loc[figure.name].value / figure.value < 1.15
    assert after.loc[country].value == pytest.approx(before.loc[country].value)
