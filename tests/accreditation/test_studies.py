import pytest

from tests.support import hourly, refusal, results, warnings_of

UNIT = {"name": "A", "capacity_mw": 100, "forced_outage_rate": 0.1}
YEAR = hourly([50] * 8760)


def adequacy(load=YEAR, unit=None, **system):
    return {"calculation": "adequacy", "system": {"units": [UNIT | (unit or {})], "load": load, **system}}


def wind(output, **more):
    return [{"name": "Wind", "kind": "profile", "nameplate_mw": 60, "output": output, **more}]


def test_metrics_are_averaged_over_weather_years():
    load = hourly([50] * 8760 + [0] * 8784 + [50] * 100)
    found = results(adequacy(load))
    assert [year["lolh_hours"] for year in found["years"]] == pytest.approx([876, 0])
    assert (found["lolh_hours"], found["lole_days"], found["eue_mwh"]) == pytest.approx((438, 18.25, 21_900))
    assert len(found["hourly_lolp"]["values"]) == 8760 + 8784
    assert "100 hours of 2021" in warnings_of(adequacy(load))
    assert results(adequacy(load, years=[2019]))["lolh_hours"] == pytest.approx(876)


def test_a_row_may_hold_a_derated_state_and_maintenance():
    unit = {"derated_mw": 40, "derated_rate": 0.2, "maintenance_start": "03-01", "maintenance_end": "03-11"}
    assert results(adequacy(unit=unit))["lole_days"] == pytest.approx(10 + 355 * 0.3)


@pytest.mark.parametrize(
    ("case", "said"),
    [
        (adequacy(hourly([50] * 8000)), "at least 364 days"),
        (adequacy(years=[2020]), "2020 cannot be studied"),
        (adequacy(unit={"forced_outage_rate": 5}), "write 5% as 0.05"),
        (adequacy(unit={"derated_mw": 40}), "derated_rate"),
        (adequacy(unit={"derated_mw": 40, "derated_rate": 0.95}), "more than 1"),
        (adequacy(resources=wind(hourly([5] * 8760, "2021-01-01"))), "no time in common"),
        (adequacy(resources=wind(hourly([5000] * 8760))), "Wind is far above its nameplate"),
        (adequacy(resources=wind(YEAR, name="A")), 'named "A"'),
        (adequacy(YEAR | {"unit": None}), "Check `unit`"),
        (adequacy() | {"calculation": "elcc", "study": ["B"]}, 'no resource or unit "B"'),
        (adequacy() | {"calculation": "elcc", "study": ["A"], "metric": "eue"}, "Give the target"),
    ],
)
def test_a_bad_system_is_refused(case, said):
    assert said in refusal(case)


def test_a_unit_of_the_fleet_can_be_studied():
    case = adequacy(units=[UNIT | {"forced_outage_rate": 0}, UNIT | {"name": "B", "forced_outage_rate": 0}])
    assert results(case | {"calculation": "elcc", "study": ["B"]})["resources"][0]["last_in_pct"] == pytest.approx(100)


def test_stored_series_fleets_resources_and_systems_make_a_study(api):
    def store(kind, record):
        answer = api.post(f"/api/v1/{kind}/", record)
        assert answer.status_code == 201, answer.json()
        return {"id": answer.json()["id"]}

    load = store("series", YEAR | {"name": "Load", "confidential": True})
    resource = store("resources", wind(store("series", hourly([20] * 8760, name="Wind")))[0])
    system = store(
        "systems",
        {"name": "S", "load": load, "units": store("fleets", {"name": "F", "units": [UNIT]}), "resources": [resource]},
    )
    answer = api.post("/api/v1/calculations/elcc/", {"system": system}).json()
    assert (answer["results"]["portfolio_mw"], answer["confidential"]) == (pytest.approx(20), True)
    priced = {
        "capacity_mw": [{"run": answer["run"], "result": "portfolio_mw"}],
        "alternatives": [{"name": "A", "price": {"value": 10, "unit": "$/kW-year"}}],
    }
    found = api.post("/api/v1/calculations/credit-comparison/", priced).json()
    assert (found["results"]["comparisons"][0]["alternatives"][0]["annual_cost_usd"], found["confidential"]) == (
        pytest.approx(200_000),
        True,
    )
