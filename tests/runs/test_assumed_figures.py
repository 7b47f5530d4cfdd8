import pandas as pd
import pytest

import indirecta
from tests.estimation.life_tables import simulated
from tests.estimation.life_tables.simulated import census_of, children, population, table
from tests.tidy import census


@pytest.mark.parametrize("orphans", [False, True])
def test_a_model_life_table_that_no_count_moves_has_no_interval(database, tmp_path, orphans):
    taken = census_of(population())
    parts = {"orphans": simulated.orphans(taken), "children": children(taken)} if orphans else {}
    parts["people"] = table(taken, ["population"])
    texts = {name: pd.DataFrame(part).to_csv(index=False) for name, part in parts.items()}
    indirecta.load(census(tmp_path, "sim-2000", "SIM", "2000-01-01", **texts))
    indirecta.estimate("sim-2000", ["log-quadratic"], settings={"log-quadratic.u5mr": 0.1})
    found = indirecta.query(method="log-quadratic", indicator="ex")
    assert set(found.sex) == {"female", "male", "both"}
    assert set(found.sex[found.low.notna()]) == ({"female"} if orphans else set())
