"""Code pages, in what simulators print and read; and Seeker's own streams."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.studies import FEW, exported, seeker, start, write_study
from tests.windows.studies import TENS, costs, small_study

LAMBDA = "\u03bb"
NON_ASCII = {"cost": {"pattern": "L\u00e4nge \u00e9: (\\d+)"}}


@pytest.mark.parametrize("simulator", [{"python": "model.py:simulate"}, {"command": "{python} model.py {x}"}])
def test_a_python_model_may_print_any_letter(tmp_path, simulator):
    model = f"""import sys
def simulate(x, seed):
    print("{LAMBDA}")
    return {{"cost": 10 * x}}
if __name__ == "__main__":
    print(simulate(int(sys.argv[1]), 0))"""
    assert costs(small_study(tmp_path, {"model.py": model}, simulator)) == TENS


def test_a_failure_is_shown_in_its_own_letters(tmp_path):
    model = f"def simulate(inputs): print('{LAMBDA} = 0', flush=True); 1 / 0"
    study = small_study(tmp_path, {"model.py": model}, {"python": "model.py:simulate"})
    assert f"{LAMBDA} = 0" in start("check", study).communicate()[1]


@pytest.mark.parametrize("switch", ["/a", "/u"], ids=["its code page", "UTF-16"])
def test_a_pattern_matches_what_cmd_prints(tmp_path, switch):
    simulator = {"command": f"cmd {switch} /c echo L\u00e4nge \u00e9: {{x}}0", "outputs": NON_ASCII}
    assert costs(small_study(tmp_path, {}, simulator)) == TENS


@pytest.mark.parametrize(("label", "page"), [("\u00d8 cost", "ansi"), ("\u00d8 cost", "cp850"), ("Co\u00fbt", "oem")])
def test_a_label_is_read_in_any_usual_code_page(tmp_path, label, page):
    model = f"import sys; sys.stdout.buffer.write(f'{label}: {{sys.argv[1]}}0'.encode('{page}'))"
    simulator = {"command": "{python} -S model.py {x}", "outputs": {"cost": {"pattern": rf"{label}: (\d+)"}}}
    assert costs(small_study(tmp_path, {"model.py": model}, simulator)) == TENS


@pytest.mark.parametrize(
    ("name", "head", "page"),
    [
        ("in.txt", b"\xe9 ", "ansi"),
        ("in.txt", b"", "utf-8"),
        ("in.bat", b"", "oem"),
        ("in.bat", b"chcp 65001 ", "utf-8"),
    ],
)
def test_a_value_is_written_in_the_code_page_of_its_template(tmp_path, name, head, page):
    script = "import shutil, sys; shutil.copy(sys.argv[1], 'seen'); print('cost = 1')"
    simulator = {"command": ["{python}", "-c", script, f"{{workdir}}/{name}"], "templates": [name]}
    study = small_study(tmp_path, {name: head + b"{town}"}, simulator, parameters={"town": "K\u00f6ln"})
    seeker("run", study, "--no-select", "--workers", 1)
    assert (tmp_path / "seen").read_bytes() == head + "K\u00f6ln".encode(page)
    if page != "utf-8":
        study = small_study(tmp_path, {}, simulator, parameters={"town": "\u6771\u4eac"})
        assert "cannot be written in the code page" in seeker("check", study, code=2).err


def test_seeker_prints_any_letter_into_a_pipe(tmp_path):
    assert str(tmp_path / LAMBDA) in start("init", tmp_path / LAMBDA).communicate()[0]


def test_an_argument_is_not_expanded(tmp_path):
    choices = ["%OS%", "other"]
    simulator = {"command": "echo cost=1", "shell": True}
    study = small_study(tmp_path, {}, simulator, variables={"rule": {"choices": choices}})
    start("evaluate", study, "rule=%OS%", "--replications", 2).communicate()
    assert {row["rule"] for row in exported(study)} == {"%OS%"}


@pytest.mark.parametrize("command", ["run", "export", "schema"])
@pytest.mark.parametrize("closed", ["stdout", "stderr"])
def test_a_closed_pipe_is_no_error(tmp_path, command, closed):
    study = write_study(tmp_path, variables=FEW)
    seeker("run", study, "--no-select")
    process = start(command, *[study] * (command != "schema"))
    getattr(process, closed).close()
    said = (process.stderr if closed == "stdout" else process.stdout).read()
    assert (process.wait(), "Error" in said) == (0, False)


def test_a_study_runs_with_no_streams_at_all(tmp_path):
    study = write_study(tmp_path, variables=FEW)
    windowless = Path(sys.executable).with_name("pythonw.exe")
    script = "import sys; sys.stdout = sys.stderr = sys.__stdout__ = sys.__stderr__ = None; import seeker.__main__"
    assert subprocess.run([windowless, "-c", script, "run", study]).returncode == 0


ON_THE_CONSOLE = """
import ctypes, io, sys
class Screen(io.TextIOWrapper):
    def write(self, text):
        with open({seen!r}, "a", encoding="utf-8") as seen:
            seen.write(text)
        return super().write(text)
sys.stdout, sys.stderr = (Screen(open("CONOUT$", "wb", buffering=0), encoding="utf-8") for _ in range(2))
if {legacy}:
    ctypes.windll.kernel32.SetConsoleMode = lambda handle, mode: 0
"""


@pytest.mark.parametrize("legacy", [True, False])
def test_only_a_console_that_takes_escape_codes_gets_them(tmp_path, legacy):
    first = ON_THE_CONSOLE.format(seen=str(tmp_path / "seen"), legacy=legacy)
    process = start("run", write_study(tmp_path, variables=FEW), after=first)
    assert process.communicate() == ("", "")
    seen = (tmp_path / "seen").read_text(encoding="utf-8")
    assert ("Pick" in seen, "\x1b[" in seen) == (True, not legacy)
