# A study with a known answer: by Erlang's C formula, 12 servers give a mean wait of 0.225 and 13 give 0.095.
name: staffing

variables:
  servers: {min: 11, max: 25}

parameters:
  arrival_rate: 10

simulator:
  python: queue_model.py:simulate

objective:
  minimize: servers

constraints:
  - {mean: wait <= 0.15, tolerance: 0.02}

search:
  replications: 100

selection:
  delta: 0.5
