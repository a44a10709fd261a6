# Ships, jetties and tanks for a gas supply chain: integer, continuous, ordered and categorical variables.
# The model is a reconstruction; terminal.py says what is the paper's and what is ours.
name: lng-terminal

variables:
  tankers: {min: 2, max: 8}
  tanker_size: {values: [90, 125, 145, 175, 215]}
  jetties: {min: 1, max: 3}
  plant_tank: {min: 60, max: 400, increment: 10}
  terminal_tank: {min: 60, max: 500, increment: 10}
  speed: {min: 12, max: 21, increment: 0.5}
  loading: {choices: [full, available]}

simulator:
  python: terminal.py:simulate

objective:  # millions of dollars a year
  minimize: >
    tankers * (6 + 0.09 * tanker_size) + 4 * jetties + 0.06 * (plant_tank + terminal_tank)
    + fuel + 0.15 * shortfall

search:
  replications: 1500

selection:
  delta: 1
