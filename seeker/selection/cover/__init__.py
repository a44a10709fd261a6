"""The selection for several objectives: a short list that covers the field, by a race or, on a small budget, a final.

docs/guarantee.md has the statement and its proof.
"""
