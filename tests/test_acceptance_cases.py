"""The acceptance cases in ../shared, where that folder is present."""

import json
from pathlib import Path

import pytest

from firmwatt.calculations.runner import run_case
from firmwatt.errors import InputError
from firmwatt.exhibits.plain import as_data
from firmwatt.exhibits.redaction import public_version

GROUPS = ["exhibit", "files", "sequential", "standby", "qf", "rulebooks", "auction"]
CASES = Path(__file__).resolve().parents[2] / "shared" / "cases"


@pytest.mark.parametrize(
    "path",
    [path for group in GROUPS for path in sorted(CASES.glob(f"{group}/*.expected.json"))],
    ids=lambda path: path.name,
)
def test_case(path, db):
    expected, case = json.loads(path.read_text()), path.with_name(path.name.replace("expected.json", "toml"))
    if "refused" in expected:
        with pytest.raises(InputError) as caught:
            run_case(case)
        assert all(word.lower() in str(caught.value).lower() for word in expected["refused"])
        return
    report = run_case(case)
    data = as_data(public_version(report) if "--public" in expected.get("arguments", []) else report)
    for where, wanted in expected["results"].items():
        found = data["results"]
        for key in where.split("."):
            found = found[int(key) if isinstance(found, list) else key]
        assert found == (pytest.approx(wanted[0], abs=wanted[1] + 1e-9) if isinstance(wanted, list) else wanted), where
    assert not any(text in json.dumps(data) for text in expected.get("absent", []))
