# study.yaml, once its front has shown what is affordable. On the same database, it reuses every replication:
#   seeker run study.yaml
#   seeker run one-design.yaml --db study.seeker.db
name: clinic-one-design

variables:
  beds: {min: 9, max: 18}
  nurses: {min: 4, max: 8}

simulator:
  python: clinic.py:simulate

objective:  # minutes
  minimize: mean_wait

constraints:
  - 90 * beds + 320 * nurses <= 3000

current: {beds: 10, nurses: 6}

search:
  replications: 250

selection:
  delta: 1
