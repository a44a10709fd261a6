"""`import`: add a table of replications that were made elsewhere."""

from pathlib import Path

from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import open_with_input
from seeker.engine.options import Options
from seeker.engine.phases.importing import Imported, import_records, judged
from seeker.engine.running.trips import is_under_way, must_be_told
from seeker.study.model import Study
from seeker.tables.options import TableOptions
from seeker.tables.records import Records, read_records


def import_table(location: Location, file: Path, options: Options, reading: TableOptions) -> Imported:
    def read(study: Study) -> Records:
        return judged(study, read_records(file, study, reading))

    with open_with_input(location, options, read) as (workspace, table):
        if is_under_way(workspace.store):
            raise must_be_told(workspace.store, workspace.study)
        return import_records(workspace, table, options.keep_data)
