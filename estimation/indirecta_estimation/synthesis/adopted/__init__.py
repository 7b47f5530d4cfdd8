"""The adopted estimates: for each area, the one figure that the office states, with a range for all error.

They are drawn from the points of the consensus. An area at the top of the tree gets a curve through its
points (`own_curve`); any other gets its parent's curve times its level relative to it (`relative_level`).
Child and adult mortality then make one life table for each sex and year (`mortality`).
"""
