"""The functions beside the installed command."""

import doctest
import inspect
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import sysconfig
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

import geoqap
from geoqap._options import InstanceOptions

COMMAND = Path(sysconfig.get_path("scripts"), "geoqap")


def command(*arguments):
    return subprocess.run([COMMAND, *arguments], capture_output=True, text=True, check=False)


def printed(*arguments):
    return json.loads(command(*arguments, "--json").stdout)


@pytest.mark.parametrize("name", ["solve", "bound", "info", "check", "merge"])
def test_every_flag_is_a_keyword(name):
    flags = re.findall(r"^  (?:-\w, |    )--([a-z-]+)", command(name, "--help").stdout, re.MULTILINE)
    offered = {flag.replace("-", "_") for flag in flags} - {"help", "verbose", "json", "csv", "mpi"}
    keywords = {*inspect.signature(getattr(geoqap, name)).parameters, *InstanceOptions.__annotations__}
    assert offered == keywords - {"instance", "progress", "layout", "checkpoints"}


def test_the_module_and_the_command_prove_nug15(bundled, capfd):
    result, theirs = (
        geoqap.solve(bundled("nug15"), threads=1),
        printed("solve", bundled("nug15"), "--threads=1"),
    )
    assert (result.proved, result.objective, result.bound) == (True, 1150, 1150)
    assert (theirs["status"], theirs["nodes"]) == ("optimal", result.nodes)
    assert theirs["permutation"] == list(result.permutation + 1)
    assert theirs.keys() <= vars(result).keys()
    assert capfd.readouterr() == ("", "")


def test_a_result_draws_itself_and_survives_pickling(nug12):
    result = pickle.loads(pickle.dumps(geoqap.solve(nug12, maximize=True, node_limit=1, svg="plan.svg")))
    assert result.bound == result.upper_bound >= result.objective
    assert result._repr_svg_() == Path("plan.svg").read_text(encoding="utf-8")
    names = {text.text for text in ElementTree.fromstring(result.svg).findall(".//{*}text")}
    assert {str(facility) for facility in range(12)} <= names
    assert "12" not in result.plan


def test_bounds_and_their_certificates(nug12, bundled):
    glb, lb = geoqap.bound(nug12, certificate="lb.json", method=["glb", "lb"])
    assert (glb.raw, glb.bound) == (493, 494)
    assert geoqap.check(bundled("nug12"), "lb.json").bound == lb.bound
    assert not geoqap.check(bundled("nug15"), "lb.json")


def test_info_describes_the_instance(nug12):
    info = geoqap.info(nug12, time_limit=0.2, fix={0: 0})
    assert (info.facilities, info.pins, info.distances_first) == (12, 1, True)


@pytest.mark.parametrize("file", ["best.sln", "best.csv"])
def test_a_layout_is_checked_in_any_form(bundled, file):
    path = bundled("nug12")
    result = geoqap.solve(path, output=file)
    for layout in (result, result.permutation, result.assignment, file):
        verdict = geoqap.check(path, layout)
        assert (verdict.valid, verdict.objective, verdict.assignment) == (True, 578, result.assignment)
        assert geoqap.solve(path, initial=layout, time_limit=0).objective == 578
    assert command("check", path, file).returncode == 0
    assert "used twice" in geoqap.check(path, [0] * 12).faults[0]
    assert "pin 0=1" in geoqap.check(path, range(12), fix={0: 1}).faults[0]


def test_a_search_resumes_from_its_checkpoint(nug12):
    first = geoqap.solve(nug12, method="glb", node_limit=5e1, checkpoint="run.checkpoint")
    second = geoqap.solve(nug12, resume="run.checkpoint")
    assert (first.status, second.status, second.method, second.objective) == (
        "node_limit",
        "optimal",
        "glb",
        578,
    )


def test_the_command_has_the_native_exit_statuses(bundled):
    Path("wrong.sln").write_text("6 1\n1 2 3 4 5 6\n")
    assert command("--version").stdout == f"geoqap {geoqap.__version__}\n"
    assert command("check", bundled("nug6"), "wrong.sln").returncode == 1
    assert command("solve", "missing.dat").returncode == command("solve", "--nonsense").returncode == 2


def test_the_command_can_start_itself(bundled):
    run = command("bench", "solve", bundled("nug6"))
    assert (run.returncode, "86" in run.stdout) == (0, True), run.stderr


def test_the_command_starts_without_numpy():
    code = "import sys, geoqap.__main__; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
def test_ctrl_c_makes_the_command_print_its_best_layout(bundled):
    line = [COMMAND, "solve", bundled("nug20"), "--method=glb", "--threads=1", "--json", "--time-limit=100"]
    line += ["--checkpoint=run.checkpoint", "--checkpoint-every=0.01"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        while not Path("run.checkpoint").exists() and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate()
    assert (process.returncode, json.loads(output)["status"]) == (130, "interrupted")
    assert "KeyboardInterrupt" not in errors


def test_the_examples_of_the_manual_hold(checkout):
    Path("instances").symlink_to(checkout / "instances")
    pages = [str(checkout / "docs" / page) for page in ("reference/python.md", "guide/task-graph.md")]
    outcomes = [doctest.testfile(page, module_relative=False, encoding="utf-8") for page in pages]
    for outcome in (*outcomes, doctest.testmod(geoqap)):
        assert outcome.attempted > outcome.failed == 0


def test_a_list_has_labels_and_its_layouts_can_be_checked():
    flow = [["from", "to", "flow"], ["Saw", "Drill", 5], ["Drill", "Paint", 2]]
    result = geoqap.solve(flow, grid=(3, 1), within="100%")
    assert [layout.objective for layout in result.layouts] == [7, 9, 12]
    assert (result.layouts_complete, result.layouts_capped) == (True, False)
    assert result.layouts[0].assignment == result.assignment
    assert geoqap.check(flow, result.layouts[2], grid=(3, 1)).objective == 12
    assert "Layout 3" in result.svg
    assert len(geoqap.solve(flow, grid=(3, 1), best=3, differ=3).layouts) == 1
    assert geoqap.solve(flow, grid=(3, 1)).layouts is None


def test_parts_are_merged_with_or_without_their_instance(nug12):
    files = [Path(f"part-{number}") for number in (1, 2)]
    for number, file in enumerate(files, 1):
        geoqap.solve(nug12, fix={0: 0}, best=3, part=f"{number}/2", checkpoint=file)
    whole = geoqap.solve(nug12, fix={0: 0}, best=3)
    for merged in geoqap.merge(files), geoqap.merge(files, nug12, fix={0: 0}, svg="merged.svg"):
        assert (merged.proved, merged.bound, merged.layouts_complete) == (True, whole.objective, True)
        assert [it.objective for it in merged.layouts] == [it.objective for it in whole.layouts]
        assert geoqap.check(nug12, merged.layouts[1], fix={0: 0}).objective == whole.layouts[1].objective
    assert "Layout 3" in Path("merged.svg").read_text()
    assert geoqap.merge(files[1]).missing == [1]
    with pytest.raises(ValueError, match="part-1: cannot merge: it belongs to another instance"):
        geoqap.merge(files, nug12)
