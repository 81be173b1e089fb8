"""The package, installed outside the checkout. These need the network, so `make test` leaves them to `.ci/run`."""

import os
import re
import shutil
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
pytestmark = pytest.mark.install


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_demo_and_serve_work_when_installed(origin, tmp_path):
    def run(*command):
        subprocess.run(command, cwd=tmp_path, env=environment, check=True)

    environment = {name: value for name, value in os.environ.items() if not name.startswith(("DJANGO", "DATABASE"))}
    environment |= {"FIRMWATT_HOME": str(tmp_path / "home")}
    run(sys.executable, "-m", "venv", "--without-pip", "venv")
    package = f"git+{ROOT.as_uri()}"
    if origin == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT)
        package = next(tmp_path.glob("*.whl"))
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        "venv/bin/python",
        "install",
        "--quiet",
        "--no-compile",
        "-c",
        ROOT / "constraints.txt",
        package,
    )
    run("venv/bin/firmwatt", "demo")
    assert (tmp_path / "out/big-rivers-comparison.pdf").read_bytes().startswith(b"%PDF")

    command = ["venv/bin/firmwatt", "serve", "--port", "0"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            address, setup = (re.search(r"http://127\.0\.0\.1:\S+", server.stdout.readline())[0] for _ in range(2))
            for page in (f"{address}healthz", f"{address}static/firmwatt/site.css", setup):
                assert urllib.request.urlopen(page).status == 200
        finally:
            server.terminate()
    shutil.rmtree(tmp_path / "venv")
