# Material handling: how many guided vehicles, how many pallets on each, and by which routing rule?
# The model is a reconstruction; plant.py says what is the paper's and what is ours.
name: agv-system

variables:
  agvs: {min: 3, max: 12}
  load: {min: 1, max: 4}
  routing: {choices: [loop, nearest, oldest]}

simulator:
  python: plant.py:simulate

objective:  # thousands of dollars a year: investment (two-way track costs more), idle vehicles, and waiting
  minimize: >
    agvs * (14 + 4 * load) + 20 * (routing != 'loop')
    + 10 * agvs * (1 - utilization)
    + 25 * steady(waits)

current: {agvs: 9, load: 1, routing: oldest}

budget: 1500

selection:
  delta: 5
