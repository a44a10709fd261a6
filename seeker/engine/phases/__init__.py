"""The search and the selection: each drives its generator, and stores what it earned."""
