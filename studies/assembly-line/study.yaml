# Buffer sizes for an engine assembly line: larger buffers build more engines, but cost space.
# The model is a reconstruction; line.py says what is the paper's and what is ours.
name: assembly-line

variables:
  buffer1: {min: 2, max: 36}
  buffer2: {min: 2, max: 60}
  buffer3: {min: 2, max: 36}
  buffer4: {min: 2, max: 60}

parameters:
  fixed_cost: 170000

simulator:
  python: line.py:simulate

objective:  # dollars for each engine
  minimize: (fixed_cost + 1000 * (buffer1 + buffer2 + buffer3 + buffer4)) / engines

search:
  replications: 1500
  start:
    - {buffer1: 10, buffer2: 10, buffer3: 10, buffer4: 10}

selection:
  confidence: 95%
  delta: 0.5
