"""`run`: start a study, or carry it on. The result is left in the database."""

from operator import attrgetter

from seeker.engine.commands.ask import start_afresh
from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import create, open_to_write, study_at
from seeker.engine.options import Options
from seeker.engine.phases.sequence import carry_on, how_to_spend_more, is_finished
from seeker.engine.running.pool import check_the_model
from seeker.engine.running.trips import is_under_way, must_be_told
from seeker.errors import InputError
from seeker.phrases import listed
from seeker.store import database
from seeker.study.model import Overrides


def run(location: Location, overrides: Overrides, options: Options, select: bool = True, fresh: bool = False) -> None:
    observer = options.observer
    if fresh or not database.exists(location.database):
        study = study_at(location, overrides)
        if fresh and study.trips:
            return start_afresh(location, study, options)
        create(location.database, study, observer, fresh)
    with open_to_write(location, options.observer) as workspace:
        study = workspace.study_now(location.study_file, overrides)
        essentials = attrgetter("text", "seed", "budget")
        if is_finished(workspace.store) and essentials(study) == essentials(workspace.study):
            ignored = [
                f"--{key.rpartition('.')[2]}"
                for key, value in overrides.items()
                if workspace.study.overrides.get(key) != value
            ]
            workspace.adopt(workspace.study_now(location.study_file), observer, options.keep_data)
            check_the_model(workspace, options)
            observer.note(
                f"This study has finished{f', so {listed(ignored)} had no effect' if ignored else ''}. To go on: "
                f"{how_to_spend_more(study)}, `seeker select` selects again, "
                "and `seeker run --fresh` starts afresh."
            )
            return
        if not is_under_way(workspace.store):
            workspace.adopt(study, observer, options.keep_data)
        elif not study.trips:
            raise must_be_told(workspace.store, study)
        if workspace.study.trips:
            raise InputError(
                "Seeker cannot start this study's simulator. `seeker ask STUDY` prints the replications that it wants; "
                "run them, and give the results to `seeker tell STUDY FILE`. Repeat that until `ask` wants no more."
            )
        carry_on(workspace, options, select)
