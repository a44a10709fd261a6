"""The model of the saved databases beside it."""

from random import Random


def simulate(inputs):
    if inputs["x"] == 9:
        raise ValueError("x is too large")
    noise = Random(inputs["seed"]).gauss() + Random(inputs["seed"] + inputs["x"]).gauss(0, 0.5)
    return {"cost": (inputs["x"] - 3) ** 2 / 2 + (inputs["rule"] == "far") + noise}
