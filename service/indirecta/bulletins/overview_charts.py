"""The charts that open a chapter, with several methods together or an area beside its parent."""

from collections.abc import Sequence

from indirecta.bulletins.bulletin_area import BulletinArea
from indirecta.presentation.charts.methods import survival_curves
from indirecta.presentation.charts.over_time import over_time
from indirecta.presentation.charts.shapes import Drawing, across, curve_of, dot, heights, in_time, years
from indirecta.presentation.labels import OF_PAST_BIRTHS, SEXES
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.quantities import MethodEstimate
from indirecta_reports.charts import DotPlot, Plot

Overview = list[tuple[Drawing, list[OutcomeView]]]


def overview(subject: BulletinArea, topic: str, compared: Sequence[Sequence[MethodEstimate]]) -> Overview:
    """Each chart with the views that it shows."""
    if not compared:
        return []
    if topic == "life_tables":
        return _survival(subject, compared)
    if subject.parent:
        return _beside(subject, subject.parent, compared[-1 if topic == "child_mortality" else 0][0])
    if topic == "child_mortality":
        views = [one for one in subject.topic(topic) if one.figures("imr")]
        drawing = over_time("imr", views, {}, subject._)
        return [(drawing, views)] if drawing and len({one.method for one in views}) > 1 else []
    own = max(compared, key=len)
    if len(own) < 3:
        return []
    _, label = subject._, own[0].label(subject._)
    past = [one for one in own if one.view.says("lifetime-fertility")]
    dots = [dot(_(one.view.title) + " *" * (one in past), one.figure) for one in own]
    title, notes = _("{topic} according to each method", topic=label), [_(OF_PAST_BIRTHS)] if past else []
    return [(Drawing(title, DotPlot(dots, own[0].heading(_)), notes), [one.view for one in own])]


def _survival(subject: BulletinArea, compared: Sequence[Sequence[MethodEstimate]]) -> Overview:
    _, parent = subject._, subject.parent
    if parent:
        pairs = [(subject.name, own[0]) for own in compared]
        pairs += [(parent.name, other) for own in compared if (other := own[0].among(parent.views))]
    else:
        pairs = [(_(one.view.title), one) for own in compared for one in own]
    curves = {f"{name}, {_(SEXES[one.view.sex])}": one.view for name, one in pairs}
    if len(curves) == 1:
        return []  # the method's own section draws it
    return [(survival_curves(curves, _), list(curves.values()))]


def _beside(subject: BulletinArea, parent: BulletinArea, lead: MethodEstimate) -> Overview:
    _, own = subject._, lead.view
    if not (other := lead.among(parent.views)):
        return []
    pairs = (subject.name, own), (parent.name, other.view)
    indicator = lead.figure.indicator
    if own.by_age("asfr"):
        indicator, curves = "asfr", [curve_of(one, "asfr", name) for name, one in pairs]
        plot = across(curves, _("Age of women"), heights(own, indicator, _))
    elif len(own.figures(indicator)) > 1 and lead.time is not None:
        series = [in_time(name, one.figures(indicator)) for name, one in pairs]
        plot = Plot(years(_), heights(own, indicator, _), series)
    else:
        return []
    label = _(own.label(indicator)) if indicator == "asfr" else lead.label(_)
    return [(Drawing(_("{indicator}, beside {parent}", indicator=label, parent=parent.name), plot), [own])]
