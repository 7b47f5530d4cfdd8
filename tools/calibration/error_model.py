"""The table `error-model`: the bias and the errors of each kind of evidence, from its residuals."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from indirecta_estimation import evidence
from tools.calibration.regressions import robust_line

NAMES = ["evidence", "indicator", "sex", "when"]
ERRORS = ["own", "shared", "drift", "lasting"]
MANY = 30  # censuses, from which bias and error may depend on the level
LEVELS = 0.05, 0.2, 0.5, 0.95  # the quantiles at which the model then has rows
# Assumed: the errors of areas' tables differ by half of what whole censuses' do, and by no more than this.
BETWEEN, MOST_BETWEEN = 0.5, 0.12

# Where there are no real errors, or too few, these are assumed: own, shared, drift and lasting.
ASSUMED = {
    (evidence.PARITY_INCREMENTS.name, "tfr", "", ""): (0.06, 0.12, 0, 0.04),
    (evidence.REGISTERED_BIRTHS.name, "tfr", "", ""): (0.04, 0.07, 0, 0.04),
    (evidence.DEATHS_REPORTED.name, "adult_mortality", "", ""): (0.06, 0.16, 0, 0.1),
    (evidence.DEATHS_REPORTED.name, "adult_mortality", "", evidence.DEATHS_CORRECTED): (0.04, 0.1, 0, 0.06),
    (evidence.DEATHS_REPORTED.name, "u5mr", "", evidence.DEATHS_CORRECTED): (0.06, 0.16, 0, 0.1),
    **{
        (evidence.OUTSIDE_ESTIMATES.name, indicator, "", ""): (0.04, 0.07, 0, 0)
        for indicator in ("tfr", "birth_rate", "u5mr", "adult_mortality")
    },
}


def error_model(own: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """From the residuals of our points and of others' estimates, which are far more where both exist."""
    others = published[published.evidence != "indirect fertility"]
    covered = set(others[NAMES].itertuples(index=False))
    own = own[[names not in covered for names in own[NAMES].itertuples(index=False)]]
    fitted = dict(list(pd.concat([own, others]).groupby(NAMES)))

    table = []
    for names in {**fitted, **ASSUMED}:
        rows = fitted.get(names, own[:0])
        if rows.census.nunique() >= MANY:
            found = list(_fitted(rows))
        else:
            # A few censuses can show a bias, but not how far an error may go.
            indirect = published[published.evidence == "indirect fertility"]
            errors = ASSUMED.get(names) or _components(
                indirect.assign(residual=indirect.residual - indirect.residual.median())
            )
            factor = np.exp(rows.residual.median()) if rows.country.nunique() >= 3 else 1
            found = [
                {"ages": "", "level": np.nan, "factor": factor, **dict(zip(ERRORS, errors, strict=True))}
            ]
        table += [
            dict(zip(NAMES, names, strict=True)) | row | {"censuses": rows.census.nunique()} for row in found
        ]
    model = pd.DataFrame(table)
    model.insert(
        len(model.columns) - 1,
        "between",
        (BETWEEN * np.hypot(model.shared, model.lasting)).clip(upper=MOST_BETWEEN),
    )
    return model.round(3).assign(level=model.level.round(4))


def standardised(rows: pd.DataFrame) -> pd.Series:
    """Each census's mean residual about the fitted bias, in standard errors of a census at its level."""
    rows, _, _ = _less_bias_and_scale(rows)
    means = rows.groupby("census").residual.mean()
    return means / deviation(means)


def _fitted(rows: pd.DataFrame) -> Iterator[dict[str, object]]:
    rows, biases, scale = _less_bias_and_scale(rows)
    errors = np.array(_components(rows))
    for ages, bias in biases.items():
        for level in rows.groupby("census")["level"].first().quantile(LEVELS):
            at_level = errors * np.exp(scale * (np.log(level) - np.log(rows.level).mean()))
            factor = np.exp(np.polyval(bias, np.log(level)))
            yield {"ages": ages, "level": level, "factor": factor, **dict(zip(ERRORS, at_level, strict=True))}


def _less_bias_and_scale(rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, np.ndarray], float]:
    """The residuals about a line in the log level for each age group, as if all were at the mean level.

    With them come those lines, and the elasticity of the errors to the level.
    """
    rows, biases = rows.reset_index(drop=True), {}
    x = np.log(rows.level.clip(*rows.groupby("census")["level"].first().quantile([LEVELS[0], LEVELS[-1]])))
    for ages, own in sorted(rows.groupby("ages"), key=lambda pair: int(pair[0].partition("-")[0] or 0)):
        if (own.indicator == "u5mr").all():
            # Its median bias is nil above 20 per thousand. Below, some censuses miss most deaths and others
            # none, so a factor would falsify the good ones: the range must cover both.
            biases[ages] = np.zeros(1)
            continue
        slopes = x[own.index].to_frame() if own.census.nunique() >= MANY else own[[]]
        line, rows.loc[own.index, "residual"] = robust_line(own.residual, slopes, scale=0.03)
        biases[ages] = line[::-1]
    thirds = rows.assign(x=x).groupby(pd.qcut(x, 3, duplicates="drop"), observed=True)
    scale = np.polyfit(thirds.x.mean(), np.log(thirds.residual.apply(deviation)), 1)[0]
    return (
        rows.assign(residual=rows.residual / np.exp(scale * (x - np.log(rows.level).mean()))),
        biases,
        scale,
    )


def _components(rows: pd.DataFrame) -> tuple[float, float, float, float]:
    """Own, shared, drift and lasting, by the method of moments on a line through each census's residuals."""
    means = rows.groupby(["country", "census"]).residual.mean()
    lines = []
    for _, own in rows[rows.groupby("census").residual.transform("size") >= 3].groupby("census"):
        x, y = own.decades - own.decades.mean(), own.residual - own.residual.mean()
        slope = (x @ y) / (x @ x)
        lines.append((slope, x @ x, np.sqrt(((y - slope * x) ** 2).sum() / (len(x) - 2)), len(x)))
    if lines:
        slopes, spreads, scatters, sizes = np.array(lines).T
        own_error = np.sqrt(np.mean(scatters.clip(max=3 * np.median(scatters)) ** 2))
        drift = np.sqrt(max(deviation(slopes) ** 2 - own_error**2 * np.median(1 / spreads), 0))
    else:  # with one point a census, how its error is divided hardly matters
        own_error, drift, sizes = deviation(means) / 3, 0, [1]
    of_census = max(deviation(means) ** 2 - own_error**2 / np.median(sizes), 0)

    # The correlation between the censuses of one country tells how much of that lasts.
    clipped = means.clip(-3 * deviation(means), 3 * deviation(means))
    countries = clipped.groupby("country")
    products = (countries.sum() ** 2 - (clipped**2).groupby("country").sum()).sum()
    share = np.clip(
        products / (countries.size() * (countries.size() - 1)).sum() / (clipped**2).mean(), 0, 0.9
    )
    return own_error, np.sqrt((1 - share) * of_census), drift, np.sqrt(share * of_census)


def deviation(residuals) -> float:
    """The root mean square, with wild values held to three robust standard deviations."""
    sizes = np.abs(np.asarray(residuals))
    return float(np.sqrt(np.mean(sizes.clip(max=3 * 1.4826 * np.median(sizes)) ** 2)))
