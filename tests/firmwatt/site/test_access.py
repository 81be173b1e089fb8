import re

import pytest
from django.contrib.auth.models import User

from firmwatt.dockets.models import ApiToken, Run
from firmwatt.site.installation import setup_token
from tests.support import comparison, hourly, routes

ROUTE = "/api/v1/calculations/credit-comparison/"
CASE = comparison({"value": 2, "unit": "$/kW-month"})


def test_every_route_but_the_health_check_needs_a_login(client, db):
    answers = {route: client.get(re.sub(r"<[^>]+>", "1", route)) for route in routes()}
    closed = {
        route
        for route, answer in answers.items()
        if answer.status_code == 401 or answer.get("Location", "").startswith("/login/")
    }
    assert {route: answers[route].status_code for route in answers.keys() - closed} == {
        "/healthz": 200,
        "/invitations/<str:token>/": 404,
        "/login/": 200,
        "/setup/<str:token>/": 404,
        "/api/v1/": 404,
    }


def test_the_setup_link_makes_one_administrator(client, db):
    address = f"/setup/{setup_token()}/"
    form = {"username": "first", "password1": "correct horse 9", "password2": "correct horse 9"}
    assert client.post(address, form).url == "/"
    assert User.objects.get().is_superuser
    assert client.post(address, form | {"username": "second"}).status_code == 404


def test_a_token_is_not_stored(user):
    assert ApiToken.issue(user) not in str(list(ApiToken.objects.values()))


@pytest.mark.parametrize("stranger", ["outsider_api", "admin_api"])
def test_another_party_sees_nothing_of_a_docket(api, docket, stranger, request):
    other = request.getfixturevalue(stranger)
    run = api.post(f"{ROUTE}?docket={docket.pk}", CASE).json()["run"]
    series = api.post("/api/v1/series/", hourly([1], name="Load", docket=docket.pk)).json()["id"]
    for address in (f"runs/{run}/", f"runs/{run}/inputs/", f"series/{series}/", f"dockets/{docket.pk}/"):
        assert (api.get(f"/api/v1/{address}").status_code, other.get(f"/api/v1/{address}").status_code) == (200, 404)
    assert other.get("/api/v1/runs/").json()["count"] == other.get("/api/v1/series/").json()["count"] == 0
    assert other.post(f"{ROUTE}?docket={docket.pk}", CASE).status_code == 400
    borrowed = other.post(ROUTE, CASE | {"capacity_mw": [{"run": run, "result": "comparisons.0.capacity_mw"}]})
    assert "There is no run" in borrowed.json()["detail"]


def test_a_shared_docket_cannot_use_another_dockets_records(api, docket):
    private = api.post(ROUTE, CASE).json()["run"]
    case = CASE | {"capacity_mw": [{"run": private, "result": "comparisons.0.capacity_mw"}]}
    assert api.post(ROUTE, case).status_code == 200
    assert "in this docket" in api.post(f"{ROUTE}?docket={docket.pk}", case).json()["detail"]


def test_the_server_reads_no_path(api, tmp_path):
    (tmp_path / "deals.csv").write_text("planning_year,mw,price,unit\n2020/21,1,1,$/MW-day\n")
    answer = api.post("/api/v1/calculations/bilateral-average/", {"deals": {"file": str(tmp_path / "deals.csv")}})
    assert "reads no files" in answer.json()["detail"]
    answer = api.post(ROUTE, CASE | {"capacity_mw": [{"case": "x.toml", "result": "x"}]})
    assert answer.json()["errors"][0]["field"] == "capacity_mw.0.case"
    assert not Run.objects.exists()


def test_the_api_describes_itself_and_sends_files(api):
    schema = api.get("/api/v1/schema/", HTTP_ACCEPT="application/json").json()
    assert schema["paths"][ROUTE]["post"]["requestBody"]["content"]["application/json"]["schema"]["required"] == [
        "capacity_mw",
        "alternatives",
    ]
    assert "cdn" not in api.get("/api/v1/docs/").text
    assert api.post(f"{ROUTE}?format=pdf", CASE).content.startswith(b"%PDF")
    assert api.post(ROUTE, "{", content_type="application/json").status_code == 400
