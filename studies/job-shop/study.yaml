# An order: which jobs should have priority at the machines, so that the fines for lateness are least?
name: job-shop

variables:
  order:  # the model gets a list of these names, the highest priority first
    permutation: [axle, bracket, bushing, cam, cover, flange, gear, housing, pulley, spindle]

simulator:
  python: jobs.py:simulate

objective:  # dollars a week
  minimize: fines

constraints:  # the housing's customer was promised priority over the gear's
  - position(order, 'housing') < position(order, 'gear')

current:  # the earliest due date first, but for that promise
  order: [bracket, pulley, flange, cover, axle, cam, spindle, bushing, housing, gear]

budget: 3000
