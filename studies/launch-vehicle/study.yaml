# The smallest fleet and crews that fly the programme on time. The cost is exact; the constraints are noisy.
# The model is a reconstruction; fleet.py says what is the paper's and what is ours.
name: launch-vehicle

variables:
  vehicles: {min: 1, max: 5}
  c1: &crew {min: 2, max: 24}
  c2: *crew
  c3: *crew
  c4: *crew
  c5: *crew
  c6: *crew
  c7: *crew
  c8: *crew
  c9: *crew

simulator:
  python: fleet.py:simulate

objective:
  minimize: 100*vehicles + c1 + c2 + c3 + c4 + c5 + c6 + c7 + c8 + c9

constraints:
  - {mean: delay <= 48, tolerance: 8}
  - {mean: missions >= 140, tolerance: 1}

search:
  replications: 3000

selection:
  delta: 2
