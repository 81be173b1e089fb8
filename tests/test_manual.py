"""The manual's commands run, its links lead somewhere, and it leaves nothing out."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import firmwatt
from firmwatt.calculations.registry import calculations
from firmwatt.dockets.task import tasks
from firmwatt.site.cli import COMMANDS

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def run(command, folder):
    settings = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "FIRMWATT_HOME": str(folder / "home"),
    }
    settings.pop("DJANGO_SETTINGS_MODULE", None)
    done = subprocess.run(command, cwd=folder, env=settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("page", "made"), [("README.md", "study.pdf"), ("docs/deployment.md", "restored/firmwatt.sqlite3")]
)
def test_its_commands_run(page, made, tmp_path):
    [commands] = [block for block in blocks(page, "sh") if block.startswith("firmwatt")]
    run(["bash", "-ec", commands], tmp_path)
    assert (tmp_path / made).stat().st_size


def test_its_case_and_its_python_give_big_rivers_figure(tmp_path):
    (tmp_path / "case.toml").write_text(blocks("docs/cases.md", "toml")[0])
    assert "$1,247,658" in run(["firmwatt", "run", "case.toml"], tmp_path)
    assert run([sys.executable, "-c", blocks("docs/python.md", "python")[0]], tmp_path) == "$1,247,658\n"


def test_its_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text())]
    assert len(links) > 50
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("calculations/README.md", [f"`{name}`" for name in calculations()]),
        ("cases.md", [f"`firmwatt {name}" for name in COMMANDS]),
        ("python.md", [f"| `{name}" for name in firmwatt.__all__]),
        ("tasks.md", [task.title for task in tasks().values()]),
    ],
)
def test_it_leaves_nothing_out(page, names):
    assert [name for name in names if name not in (ROOT / "docs" / page).read_text()] == []
