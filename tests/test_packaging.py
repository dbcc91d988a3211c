"""The planner as users get it: from a wheel or a git URL, far from the checkout."""

import json
import os
import shutil
import sys
import sysconfig
import zipfile

import pytest

from tests.support.checkout import ROOT, copy_checkout, run

pytestmark = pytest.mark.xdist_group("packaging")


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return copy_checkout(tmp_path_factory.mktemp("source"))


def do_the_main_job(requirement, folder, **variables):
    """Install, load the sample, route, and return which kernel answered."""
    site = folder / "site"
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation"]
    run(*pip, "--no-cache-dir", "--target", site, requirement, **variables)
    shutil.copytree(ROOT / "data", folder / "data")
    # -S skips .pth files, so that an editable install of the checkout cannot fill any gap.
    path = os.pathsep.join([str(site), *map(sysconfig.get_path, ["purelib", "platlib"])])

    def planner(*arguments):
        script = site / "bin" / "planner"
        return run(sys.executable, "-S", script, *arguments, cwd=folder, PYTHONPATH=path)

    planner("load", "data/")
    journeys = json.loads(planner("route", "Harbour", "University", "--json"))["journeys"]
    costs = [(journey["transfers"], journey["seconds"], journey["price"]) for journey in journeys]
    assert costs == [(0, 1500, 3), (1, 1080, 4), (0, 2520, 1)]
    return json.loads(planner("info", "--json"))["kernel"]


def test_a_wheel_built_from_the_source_archive_is_whole_and_compiled(source, tmp_path):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, source)
    (wheel,) = tmp_path.glob("*.whl")
    shipped = set(zipfile.ZipFile(wheel).namelist())
    wanted = {
        name if name.startswith("planner/") else f"planner/{name}"
        for name in run("git", "ls-files", "planner", "loaders", "cypher", cwd=source).split()
    }
    assert wanted - shipped == set()
    assert {name.split("/")[0] for name in shipped if ".dist-info" not in name} == {"planner"}
    assert do_the_main_job(wheel, tmp_path) == ("compiled" if shutil.which("cc") else "python")


def test_a_git_url_installs_with_no_compiler(source, tmp_path):
    assert do_the_main_job(f"git+{source.as_uri()}", tmp_path, CC="no-such-compiler") == "python"
