"""Some of the example models, on cases that can be worked out on paper."""

import pytest
import yaml

from tests.support.studies import ROOT, example_model

CENTRE, SHOP = example_model("call-centre", "centre.py"), example_model("job-shop", "jobs.py")
PLANT = example_model("agv-system", "plant.py")


def current(study):
    return yaml.safe_load((ROOT / "studies" / study / "study.yaml").read_text("utf-8"))["current"]


def test_a_caller_who_hangs_up_takes_no_agent():
    calls = [(0, 10, 1), (1, 5, 2), (2, 5, 20), (30, 1, 1)]
    assert list(CENTRE.holds([1], calls)) == [(0, False), (2, True), (8, False), (0, False)]


def test_agents_come_on_the_hour_and_finish_their_calls_before_they_go():
    calls = [(50, 80, 99), (55, 70, 99), (121, 1, 99)]
    assert list(CENTRE.holds([1, 2, 1], calls)) == [(0, False), (5, False), (9, False)]


def test_nobody_waits_for_ample_staff_and_nobody_is_answered_by_none():
    assert CENTRE.simulate([99] * 24, 1) == {"abandoned": 0, "wait": 0}
    assert CENTRE.simulate([0] * 24, 1)["abandoned"] == 100


@pytest.mark.parametrize(("order", "done"), [("ab", {"a": 5, "b": 6}), ("ba", {"a": 6, "b": 2})])
def test_a_free_machine_takes_the_job_of_the_highest_priority(order, done):
    assert SHOP.completions(order, {"a": [("saw", 2), ("mill", 3)], "b": [("saw", 1), ("mill", 1)]}) == done


@pytest.mark.parametrize(("model", "study"), [(CENTRE, "call-centre"), (SHOP, "job-shop")], ids=["roster", "order"])
def test_the_seed_decides_a_replication(model, study):
    first, again, other = (model.simulate(**current(study), seed=seed) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("routing", ["loop", "nearest", "oldest"])
def test_a_lone_vehicle_fetches_an_order_as_fast_as_it_can_drive(routing, monkeypatch):
    monkeypatch.setattr(PLANT, "ORDERS_PER_MINUTE", 1e-4)
    plant = PLANT.Plant(1, 1, routing, seed=1)
    plant.env.run(until=1e5)
    assert len(plant.orders) > 5
    for at, order in zip([0, *(each.destination for each in plant.orders)], plant.orders, strict=False):
        ahead = (PLANT.STOPS[order.origin] - PLANT.STOPS[at]) % 420
        assert order.wait(1e5) == pytest.approx(
            (ahead if routing == "loop" else min(ahead, 420 - ahead)) / 60, abs=1e-6
        )
