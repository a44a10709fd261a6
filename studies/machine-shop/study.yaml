# How many machines of each kind finish 190 parts in 80 hours at the least cost?
# The model is a reconstruction; shop.py says what is the paper's and what is ours.
name: machine-shop

variables:
  op10: {min: 1, max: 10}
  op20: {min: 1, max: 10}
  op30: {min: 1, max: 10}
  flexible: {min: 1, max: 10}

simulator:
  command: '{python} shop.py'  # it reads the seed and the variables from standard input

objective:  # dollars for the machines, and a penalty for missing the target either way
  minimize: 1000*op10 + 3000*op20 + 2000*op30 + 6000*flexible + 100*(190 - throughput)^2

search:
  replications: 1500

selection:
  confidence: 90%
  delta: 5000
