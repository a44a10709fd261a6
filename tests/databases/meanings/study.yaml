variables:
  x: {min: 0, max: 5}
  share: {min: 0.0, max: 1.0}
  express: {choices: [true, false]}
simulator: {python: model.py:simulate}
objective: {minimize: cost}
search: {replications: 100, method: genetic}
selection: {delta: 0.5}
