# The least waiting at a bank, with limits on the tellers' idle time and on their salaries.
# The model is a reconstruction; bank.py says what is the paper's and what is ours.
name: bank

variables:
  morning: {min: 1, max: 8}
  lunch: {min: 1, max: 8}
  afternoon: {min: 1, max: 8}

parameters:
  salary: 4500  # a year, for one shift a day

simulator:
  python: bank.py:simulate

objective:
  minimize: wait

constraints:
  - salary * (morning + lunch + afternoon) <= 60000  # no output in it, so never simulated if broken
  - {mean: idle <= 20, tolerance: 0.5}               # minutes in the hour

search:
  replications: 1500

selection:
  delta: 0.2
