# A small study with a known answer: `python exact.py` lists the truly best policies.
name: inventory

variables:
  s: {min: 0, max: 40, increment: 5}    # reorder at this level or below
  S: {min: 20, max: 100, increment: 5}  # order up to this level

constraints:
  - s < S

simulator:
  command: '{python} inventory.py {s} {S} {seed}'

objective:
  minimize: cost

search:
  replications: 1000  # enough for every policy, so the guarantee covers the whole space

selection:
  delta: 1
