# Two objectives: what does each minute less of waiting cost? one-design.yaml goes on from the answer.
name: clinic-trade-off

variables:
  beds: {min: 9, max: 18}
  nurses: {min: 4, max: 8}

simulator:
  python: clinic.py:simulate

objectives:
  cost: {minimize: 90 * beds + 320 * nurses, delta: 100}  # a day
  wait: {minimize: mean_wait, delta: 2}  # minutes

current: {beds: 10, nurses: 6}

search:
  replications: 250
