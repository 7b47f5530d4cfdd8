import argparse
import math
from pathlib import Path

import pandas as pd

from indirecta_estimation.synthesis.adopted.declaration import OLDEST
from tools import calibration
from tools.calibration.fitting import Calibration
from tools.calibration.real_censuses import RealCensuses


def accuracy(scored: pd.DataFrame) -> str:
    """As a table of Markdown."""
    lines = ["| figure | censuses | figures | median error | 90th percentile | range holds | half-width |"]
    lines.append("|---|" + "--:|" * 6)
    scored = scored.dropna(subset="benchmark")
    scored = scored.assign(holds=scored.benchmark.between(scored.low, scored.high))
    for indicator in (indicator for indicator in OLDEST if indicator in set(scored.indicator)):
        own = scored[scored.indicator == indicator]
        errors = (own.value / own.benchmark - 1).abs().sort_values()
        ninetieth, width = (
            errors.iloc[math.ceil(0.9 * len(own)) - 1],
            ((own.high - own.low) / own.value / 2).median(),
        )
        lines.append(
            f"| `{indicator}` | {own.census.nunique()} | {len(own)} | {errors.median():.1%} "
            f"| {ninetieth:.1%} | {own.holds.mean():.0%} | {width:.1%} |"
        )
    return "\n".join([*lines, "", f"{scored.holds.sum()} of {len(scored)} ranges hold."])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=calibration.__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--out", type=Path)
    parser.add_argument("--validate", action="store_true")
    arguments = parser.parse_args()
    fitting = Calibration(data := RealCensuses(arguments.folder))
    if arguments.out:
        arguments.out.mkdir(parents=True, exist_ok=True)
        for name, table in fitting.tables().items():
            table.to_csv(arguments.out / f"{name}.csv", index=False)
    if arguments.validate:
        scored = pd.concat([data.scored([country], fitting.tables([country])) for country in data.by_country])
        national = scored.area == scored.country
        print("Countries", accuracy(scored[national]), sep="\n\n")
        known = scored[national].dropna(subset="benchmark")
        errors = (known.value / known.benchmark - 1).abs().groupby([known.indicator, known.grade])
        print("\nMedian error by grade", errors.agg(["size", "median"]).round(3).to_string(), sep="\n\n")
        claimed = known[(known.trend != "") & known.benchmark_change.notna()]
        right = ((claimed.trend == "above") == (claimed.benchmark_change > 1)).sum()
        print(f"\n{right} of {len(claimed)} trends that would be stated have the benchmark's direction.")
        for census, own in scored[~national].dropna(subset="benchmark").groupby("census"):
            print(f"\nAreas of {census}", accuracy(own), sep="\n\n")


if __name__ == "__main__":
    main()
