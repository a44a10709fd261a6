"""The sections of `make bench`. Each has a function `measure`, which returns its blocks of Markdown by name."""

from typing import NamedTuple


class Section(NamedTuple):
    module: str | None = None  # if not of the section's name
    arguments: tuple = ()
    needs_peers: bool = False  # it imports other optimizers or SimOpt's models, which have their own environment


_OUTSIDE_SUITES = ("bbob_noisy", "bbob_exact", "bbob_wide", "coco_noisy", "coco_mixint", "simopt")

SECTIONS = {
    "budget_100": Section("budget", (100,), needs_peers=True),
    "budget_300": Section("budget", (300,), needs_peers=True),
    "budget_2000": Section("budget", (2000,), needs_peers=True),
    "trips": Section(needs_peers=True),
    "trips_late": Section("trips", (True,), needs_peers=True),
    "trips_to_a_delta": Section(),
    "awkward_outputs": Section(),
    "deadlines": Section(),
    "forecasts": Section("forecasts", (False,)),
    "forecasts_slow": Section("forecasts", (True,)),
    "examples": Section(),
    "real_searches": Section(needs_peers=True),
    "flow_line": Section(),
    "race": Section(),
    "confidence_normal": Section("confidence", ("normal",)),
    "confidence_skewed": Section("confidence", ("skewed",)),
    "confidence_uneven": Section("confidence", ("uneven",)),
    "confidence_jumps": Section("confidence", ("jumps",)),
    "statements": Section(),
    "constraints": Section(),
    **{f"cover_{part}": Section("cover", (part,)) for part in ("shapes", "noise", "searched", "limited")},
    "cover_tables": Section(),
    "peer_optuna": Section("peer_gaps", ("grids", "Optuna TPE"), needs_peers=True),
    "peer_others": Section("peer_gaps", ("grids", "NGOpt", "CMA-ES", "random"), needs_peers=True),
    "search": Section(needs_peers=True),
    "peer_kinds": Section("peer_gaps", ("kinds", "Optuna TPE", "NGOpt"), needs_peers=True),
    "kinds_orders": Section("kinds", ("orders",)),
    "kinds_rosters": Section("kinds", ("rosters",)),
    "kinds_mixed": Section("kinds", ("mixed",)),
    **{f"peer_{suite}": Section("outside_peers", (suite,), needs_peers=True) for suite in _OUTSIDE_SUITES},
    **{suite: Section("outside_auto", (suite,), needs_peers=True) for suite in _OUTSIDE_SUITES},
    "peer_fronts": Section(needs_peers=True),
    "peer_fronts_gp_300": Section("peer_fronts", (300,), needs_peers=True),
    "peer_fronts_gp_2000": Section("peer_fronts", (2000,), needs_peers=True),
    "fronts_300": Section("fronts", (300,), needs_peers=True),
    "fronts_2000": Section("fronts", (2000,), needs_peers=True),
    "yields": Section(),
    "sensitivity": Section(needs_peers=True),
    "long_runs": Section(),
    "first_results": Section(),
    "methods": Section(),
    "thinking": Section(),
    "speed": Section(),
    "workers": Section(),
    "kills": Section(),
    "scale": Section(),
    "papers": Section(),
}
