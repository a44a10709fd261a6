# Divide 20 units of service rate among three stations, and 20 places between two buffers.
# The search runs each of the 3,249 systems once, so the guarantee covers the whole space.
name: flow-line

variables:
  rate1: {min: 1, max: 18}
  rate2: {min: 1, max: 18}    # the third station has the rest
  buffer2: {min: 1, max: 19}  # and so has its buffer

parameters:
  total: 20

constraints:
  - rate1 + rate2 < total

simulator:
  python: flow_line.py:simulate

objective:
  maximize: throughput

search:
  method: exhaustive
  replications: 3249

selection:
  delta: 0.1
