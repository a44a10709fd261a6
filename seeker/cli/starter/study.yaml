# Try it with `seeker check study.yaml`, then `seeker run study.yaml`.
name: help-desk

# What you decide. Also: {values: [50, 80, 120]} and {choices: [fifo, shortest]}.
variables:
  agents: {min: 2, max: 15}
  queue_limit: {min: 0, max: 20}
  training: {min: 0, max: 0.5, increment: 0.1}
  # Other forms: {min: 0.5, max: 2.0}, {min: 1e-6, max: 1, scale: log}, {choices: [a, b]}, {permutation: [a, b, c]}.
  # `size: 24` makes a vector, and `when: agents > 5` a variable that exists only then.

# Fixed values, passed on like variables.
parameters:
  calls_per_minute: 1

# How to run one replication: a Python function, or any command that prints its outputs, such as
#   command: '{python} model.py'
#   command: './my-model --agents {agents} --seed {seed}'
simulator:
  python: model.py:simulate

# An expression of variables, parameters and outputs. Seeker optimizes its mean.
objective:
  minimize: agents * (200 + 400 * training^2) + 0.5 * waiting + 15 * lost

# Systems that break one of these are never simulated.
constraints:
  - agents + queue_limit <= 30

# What you run today. The result says how much better its pick is.
current: {agents: 8, queue_limit: 5, training: 0}

# All that may be spent: a number of replications, or a time such as 10m.
budget: 1000

# Optional: the smallest difference in the objective that matters to you.
# selection: {delta: 20}
