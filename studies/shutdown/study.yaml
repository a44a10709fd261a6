# Which of 24 jobs in a plant's shutdown are worth extra workers? Start with `seeker sensitivity study.yaml`.
name: shutdown

variables:
  cool_down: &extra {min: 0, max: 4}
  drain: *extra
  scaffold: *extra
  isolate: *extra
  open_reactor: *extra
  catalyst: *extra
  weld_reactor: *extra
  close_reactor: *extra
  pull_bundles: *extra
  clean_bundles: *extra
  test_bundles: *extra
  pumps: *extra
  valves: *extra
  gaskets: *extra
  compressor: *extra
  motors: *extra
  switchgear: *extra
  instruments: *extra
  painting: *extra
  insulation: *extra
  flare: *extra
  leak_test: *extra
  clear_site: *extra
  start_up: *extra

simulator:
  python: shutdown.py:simulate

objective:  # thousands of dollars: lost production, and wages
  minimize: 100 * days + 5 * extra_workers

budget: 600

selection:
  delta: 100
