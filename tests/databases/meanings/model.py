"""The model of the databases beside it, whose variables a new study would read otherwise. It insists on the old way."""

from random import Random


def simulate(inputs):
    assert inputs["share"] in (0, 1)
    assert inputs["express"] in ("true", "false")
    noise = Random(inputs["seed"]).gauss() + Random(f"{inputs['seed']} {inputs['x']}").gauss(0, 0.5)
    return {"cost": (inputs["x"] - 3) ** 2 + 2 * inputs["share"] + 3 * (inputs["express"] == "true") + noise}
