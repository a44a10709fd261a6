"""Drawing results for people. A file for each thing that is printed; nothing here computes a statistic."""
