"""Runs the phases: the only place that knows budget, sign, seeds, store and workers together."""
