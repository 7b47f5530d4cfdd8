"""Fit the tables behind the adopted estimates on real censuses, and judge them on countries left out.

    python -m tools.calibration FOLDER --out DIRECTORY    writes the three tables, for `multipliers add`
    python -m tools.calibration FOLDER --validate         prints the accuracy, each country left out in turn

FOLDER has one folder for each census, in the tidy layout, and three files. docs/accuracy.md describes them.
"""
