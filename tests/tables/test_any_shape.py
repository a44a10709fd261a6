"""However known replications are written down, they are read as those, or refused; never as anything else."""

from statistics import fmean, variance

import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

from seeker.errors import InputError
from seeker.tables.options import TableOptions
from seeker.tables.samples import read_samples
from tests.tables.shapes import known_replications, save_csv, save_workbook, shapes

LOG = [["time", "event", "cost"], *([tick, "arrival", tick % 7] for tick in range(300))]


@settings(max_examples=600)
@given(known=known_replications(), data=st.data())
def test_the_same_replications_or_a_refusal(tmp_path_factory, known, data):
    shape, folder = data.draw(shapes(known)), tmp_path_factory.getbasetemp()
    rows = [["Results of March"], []] * data.draw(st.booleans()) + shape.rows
    if data.draw(st.integers(0, 5)) == 5:
        old = [[cell + 50 if isinstance(cell, float) else cell for cell in row] for row in rows * 2]
        path = save_workbook(folder / "runs.xlsx", {"Log": LOG, "Old": old, "Runs": rows}, hidden=["Old"])
    else:
        path = save_csv(folder / "runs.csv", rows)
    flags = dict(zip(shape.flags[::2], shape.flags[1::2], strict=True))
    options = TableOptions(layout=flags.get("--layout"), where=[flags["--where"]] if "--where" in flags else [])
    try:
        samples = read_samples(path, flags["--minimize"], [], options)
    except InputError:
        event("refused")
        if shape.may_be_refused:
            return
        raise
    names, moments = [name for system in samples.systems for name in system.values()], samples.moments
    assert sorted(names) == sorted(known)
    assert moments.n.tolist() == [len(known[name]) for name in names]
    assert moments.mean == pytest.approx([fmean(known[name]) for name in names])
    assert moments.variance == pytest.approx([variance(known[name]) for name in names])
    assert samples.notes[-1].startswith("Read")
