import json

import jsonschema
import pytest
import yaml

import seeker as api
from seeker.search import METHODS
from seeker.selection import PROCEDURES
from seeker.study import schema
from tests.support.studies import FEW, ROOT, USUAL, result_of, seeker, write_study


def test_the_functions_return_what_the_commands_print(tmp_path, capsys):
    study = write_study(tmp_path, variables=FEW)
    assert api.run(str(study), replications=20, select=False)["state"] == "searched"
    selected = api.select(study, delta=0.5, confidence=0.9)
    assert (selected["best"]["variables"]["x"], selected["guarantee"]["confidence"]) == (3, 0.9)
    assert selected == api.load(study) == result_of("report", study)
    assert selected.keys() == api.Result.__annotations__.keys() - {"front", "current", "one_objective"}
    assert capsys.readouterr() == ("", "")
    with pytest.raises(api.SeekerError, match="above 0"):
        api.select(study, delta=0)


def test_what_is_public():
    functions = ["ask", "check", "evaluate", "load", "replications", "report", "resume", "run", "select"]
    functions += ["sensitivity", "tell"]
    assert api.__all__ == ["Result", "Round", "SeekerError", "Verdict", "__version__", *functions]
    assert all(getattr(api, name) for name in api.__all__)
    assert all(callable(getattr(api, name)) for name in functions)  # `report` is a package too


def test_the_json_schema_has_the_keys_that_seeker_reads():
    top = json.loads(seeker("schema").out)
    keys = top["properties"]
    for node, section in [
        (top, schema.StudyFile),
        (keys["variables"]["additionalProperties"], schema.VariableSection),
        (keys["simulator"], schema.SimulatorSection),
        (keys["simulator"]["properties"]["outputs"]["additionalProperties"], schema.OutputSection),
        (keys["objective"], schema.ObjectiveSection),
        (keys["objectives"]["additionalProperties"], schema.NamedObjectiveSection),
        (keys["constraints"]["anyOf"][1]["anyOf"][1], schema.ConstraintSection),
        (keys["search"], schema.SearchSection),
        (keys["selection"], schema.SelectionSection),
    ]:
        assert set(node["properties"]) == {*section.key_names(), *section.spellings}
    for section, key, names in [("search", "method", METHODS), ("selection", "procedure", PROCEDURES)]:
        alone, with_settings = keys[section]["properties"][key]["anyOf"]
        for node in (alone, with_settings["properties"]["name"]):
            assert set(node["anyOf"][0]["enum"]) == set(names)


def test_the_json_schema_takes_every_example_and_refuses_a_typo():
    validator = jsonschema.Draft7Validator(json.loads(seeker("schema").out))
    for path in [*ROOT.glob("studies/*/*.yaml"), ROOT / "seeker/cli/starter/study.yaml"]:
        validator.validate(yaml.safe_load(path.read_text("utf-8")))
    assert not validator.is_valid(USUAL | {"selection": {"detla": 1}})
