# A roster: how to spread 168 agent-hours over the day so that the fewest callers hang up.
name: call-centre

variables:
  staff: {min: 1, max: 18, size: 24}  # the model gets a list, from midnight on

simulator:
  python: centre.py:simulate

objective:  # percent of callers
  minimize: abandoned

constraints:
  - sum(staff) == 168

current:  # three flat shifts
  staff: [3, 3, 3, 3, 3, 3, 3, 3, 11, 11, 11, 11, 11, 11, 11, 11, 7, 7, 7, 7, 7, 7, 7, 7]

budget: 4000
