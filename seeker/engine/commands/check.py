"""`check`: read a study, and try its simulator. Nothing is stored."""

from seeker.engine.forecasting.trial import Trial, try_simulator
from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import study_at
from seeker.engine.options import Options
from seeker.study.model import Study


def check(location: Location, options: Options) -> Trial | Study | None:
    """None if it was interrupted, and only the study if Seeker cannot start its simulator."""
    study = study_at(location)
    if study.trips:
        return study
    options.observer.remark("The study is valid. Trying the simulator.")
    return try_simulator(study, options)
