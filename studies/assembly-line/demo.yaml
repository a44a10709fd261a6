# study.yaml with one budget for everything, and the buffers that the line has today.
name: assembly-line-demo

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

current: {buffer1: 10, buffer2: 10, buffer3: 10, buffer4: 10}

budget: 30s
