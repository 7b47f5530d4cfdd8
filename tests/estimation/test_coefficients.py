"""Every cell of the published tables of coefficients, against check sums of their sources.

A column's sum is 1 × its first row + 2 × its second + ..., so a cell that changes or moves changes it. The
sums were taken from the sources that each table cites, not from the seeds. They allow for three misprints in
Farnós's annex (3.510 for 3.610, 1.987 for 0.987, 0.766 for 0.786), and leave out Timæus's row for fathers at
n = 10. They show that a table was copied faithfully; its grade says how far the source can be trusted.
"""

import numpy as np
import pytest

from indirecta.bundled_references import references

# Of the columns of numbers, from left to right.
SUMS = {
    "beers-modified": [1025, 2.0504, 8.8992, 13.0, 17.1008, 23.9496],
    "beers-ordinary": [1025, 2.184, 8.632, 13.0, 17.368, 23.816],
    "bennett-horiuchi": [
        17158,
        628.899,
        16218.51,
        12954.25,
        10040.34,
        7541.19,
        5513.68,
        3906.71,
        2697.35,
        1818.16,
    ],
    "brass-bamgboye": [74800, 456.682],
    "brass-child-five-years": [
        4.353,
        1057.2,
        41.488,
        38.959,
        37.073,
        36.975,
        37.262,
        36.534,
        36.564,
        37.099,
        37.198,
        37.029,
    ],
    "brass-child-ten-years": [4.353, 1057.2, 39.767, 38.167, 37.807, 38.68, 38.681],
    "brass-hill-weights": [
        12060.0,
        12654,
        216.772,
        250.3,
        264.621,
        250.16,
        209.053,
        132.175,
        35.483,
        -46.816,
        -102.436,
        -113.528,
        13.906,
    ],
    "brass-orphanhood": [
        5797.5,
        5764.0,
        210.479,
        211.333,
        212.387,
        213.54,
        214.839,
        216.005,
        215.047,
        210.754,
        194.615,
        166.135,
    ],
    "brass-pf-at-birth": [21.011, 991.2, 71.177, 85.965, 91.76, 96.075, 102.32, 119.16, 158.605],
    "brass-pf-at-survey": [21.011, 973.2, 89.585, 104.235, 109.63, 113.71, 119.65, 135.515, 168.545],
    "brass-pf-first-births": [17.8859, 303.7, 13.4506, 42.0365, 48.2276, 52.6663, 62.4891],
    "coale-demeny-separation": [72, 117.288, 115.794, 14.916],
    "coale-mcneil": [82.44695],
    "coale-trussell-single": [27170, 188.548, -752.596],
    "feeney-infant-mortality": [5768.3, 252.18, -135.5, 557.1, -11.89, 19.49],
    "feeney-mean-age": [54520, 58877, 140],
    "gompertz-points": [190.921821, 737.7969, 232.2788, 131.1226, 287.404],
    "gompertz-standard": [28340, 2047.30154],
    "greville-grabill": [112.5, 1.0733, 8.9688, 1.3896, 0.2411, -0.0728],
    "palloni-heligman": [5490, 479.5499, -130.8853, -2.3799, 6.7541, 2093.6982, -4203.0526, 6944.6262],
    "pf-interpolation": [333.336, -93.89, 0.4273],
    "pf-weights": [3.392, 22.925, -96.266],
    "sprague": [1025, 2.184, 8.632, 13.0, 17.368, 23.816],
    "sullivan-age": [272, 92.61, -31.27],
    "timaeus-orphanhood": [3750, 3800, -71.8894, 2.0919, 88.5344, 45.9778],
    "trussell-age": [3608, 476.5614, -70.2939, -106.5538, 1271.6323, -1936.916, 4660.5056],
    "trussell-duration": [5092, 534.3863, -55.0134, -142.3661, -120.7315, 587.6953, 5829.1081],
}


@pytest.mark.parametrize("name", SUMS)
def test_a_table_has_the_check_sums_of_its_source(name):
    table = next(table for table in references() if table.name == name)
    columns = [cells for cells in table.columns.values() if np.issubdtype(cells.dtype, np.number)]
    sums = [np.nansum(cells * np.arange(1, len(cells) + 1)) for cells in columns]
    assert sums == pytest.approx(SUMS[name], abs=1e-6)
