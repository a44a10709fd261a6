# A simulator in ten lines of awk. Demand is uniform from 50 to 150, so the best order is 90.
name: newsvendor

variables:
  papers: {min: 50, max: 150, increment: 5}

simulator:
  command: 'awk -v papers={papers} -v seed={seed} -f newsvendor.awk'

objective:
  maximize: profit

search:
  replications: 200

selection:
  delta: 1
