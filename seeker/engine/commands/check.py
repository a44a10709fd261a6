"""`check`: read a study, and try its simulator. Nothing is stored."""

from seeker.engine.forecasting.trial import Trial, try_simulator
from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import study_at
from seeker.engine.options import Options


def check(location: Location, options: Options) -> Trial | None:
    """None if it was interrupted."""
    study = study_at(location)
    options.observer.remark("The study is valid. Trying the simulator.")
    return try_simulator(study, options)
