import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firmwatt.calculations import runner
from firmwatt.dockets.models import ApiToken
from firmwatt.exhibits.formats import FORMATS
from tests.support import hourly, recalculated, refusal, results, warnings_of

EVENING = [{"hours": "17:00-21:00"}]
RISK = np.tile([0] * 17 + [0.003, 0.001] + [0] * 5, 365)
LOLP = hourly(RISK, unit=None)


def per_kw(value):
    return {"value": value, "unit": "$/kW-year"}


def terms(payment=None, **more):
    return {
        "first_year": 2019,
        "term_years": 3,
        "nameplate_mw": 10,
        "output": hourly([10] * 8760),
        "discount_rate_pct": 10,
        "energy": {"usd_per_mwh": 0},
        "capacity_value": {"deficiency": per_kw(100), "first_deficiency_year": 2019},
        "payment": payment or {"kind": "fixed", "credit_mw": 10},
    } | more


def valued(*arguments, **more):
    return results({"calculation": "qf-contract"} | terms(*arguments, **more))


def yearly(key, *arguments, **more):
    return [year[key] for year in valued(*arguments, **more)["years"]]


def test_npv_and_levelized_prices_by_hand():
    found = valued(
        energy={"usd_per_mwh": 10, "escalation_pct": 2},
        capacity_value={"deficiency": per_kw(87.6), "first_deficiency_year": 2019, "escalation_pct": 2},
    )
    npv = 1_752_000 * (1 / 1.1 + 1.02 / 1.21 + 1.0404 / 1.331)
    annuity = 1 / 1.1 + 1 / 1.21 + 1 / 1.331
    assert (found["npv_usd"], found["levelized_usd_per_mwh"]) == pytest.approx((npv, npv / 87_600 / annuity))
    assert (found["real_levelized_usd_per_mwh"], found["real_levelized_usd_per_kw_year"]) == pytest.approx((20, 175.2))
    changes = {one["name"]: one["difference_usd"] for one in found["sensitivities"]}
    assert changes["Capacity value 20% higher"] == changes["Energy price 20% higher"] == pytest.approx(npv / 10)
    assert changes["Need two years later"] == pytest.approx(-876_000 * (1 / 1.1 + 1.02 / 1.21))


def test_a_ramp_losses_and_an_adder():
    path = {"sufficiency": per_kw(10), "deficiency": per_kw(100), "first_deficiency_year": 2022, "ramp_years": 2}
    assert yearly(
        "capacity_usd_per_kw_year", capacity_value=path, term_years=5, losses_pct=10, adder=per_kw(5)
    ) == pytest.approx([16, 49, 82, 115, 115])


def test_the_penalty_grows_as_output_degrades():
    payment = {"kind": "fixed", "credit_mw": 9, "assessment": EVENING}
    assert yearly("capacity_usd", payment, degradation_pct=10) == pytest.approx([900_000, 900_000, 810_000])


def test_updated_windows_and_the_scalar():
    ramp = hourly([hour / 4 for hour in range(24)] * 365)
    payment = {"kind": "window", "periods": EVENING, "updates": [{"year": 2021, "periods": [{"hours": "08:00-09:00"}]}]}
    assert yearly("paid_mw", payment, output=ramp) == pytest.approx([4.625, 4.625, 2])
    assert yearly("paid_mw", payment | {"lolp": LOLP, "elcc_mw": 8.625}, output=ramp) == pytest.approx([9.25, 9.25, 4])


def test_each_way_to_pay_for_energy():
    assert yearly("energy_usd", energy={"usd_per_mwh": 1, "windows": [{"periods": EVENING, "usd_per_mwh": 6}]})[
        0
    ] == 3650 * (20 + 24)
    assert yearly(
        "energy_usd", energy={"by_year": [{"year": 2019, "usd_per_mwh": 1}, {"year": 2020, "usd_per_mwh": 2}]}
    ) == [87_600, 175_200, 175_200]
    assert yearly("energy_usd", energy={"hourly": hourly([0, 4] * 4380, unit="$/MWh")})[0] == 175_200


def test_a_store_is_dispatched_within_its_limits():
    payment, store = {"kind": "window", "periods": EVENING}, {"power_mw": 10, "energy_mwh": 20, "round_trip_pct": 80}
    [alone, *_] = valued(payment, output=None, storage=store)["years"]
    assert (alone["paid_mw"], alone["energy_mwh"]) == pytest.approx((5, -5 * 365 - 25))
    noon = hourly(([0] * 12 + [10] + [0] * 11) * 365)
    assert yearly("paid_mw", payment, output=noon, storage=store | {"closed_loop": True}, mfo_mw=4)[0] == pytest.approx(
        2
    )
    assert yearly("paid_mw", {"kind": "scarcity", "lolp": LOLP}, output=None, storage=store | {"energy_mwh": 10})[
        0
    ] == pytest.approx(7.5)


def kentucky(signed):
    return {"contract_date": signed, "market": "PJM", "zone": "RTO"}


def test_kentuckys_rule_and_a_signed_contract(api, admin_api):
    def publish(year, value, day):
        price = {
            "market": "PJM",
            "kind": "net-cone",
            "zone": "RTO",
            "planning_year": year,
            "price": value,
            "unit": "$/kW-year",
        }
        assert (
            admin_api.post(
                "/api/v1/prices/", price | {"published_on": day, "source": "A test", "publish": True}
            ).status_code
            == 201
        )

    for price in (("2018/19", 50, "2015-02-01"), ("2019/20", 60, "2016-02-01"), ("2020/21", 70, "2019-02-01")):
        publish(*price)
    key = "capacity_usd_per_kw_year"
    assert yearly(key, capacity_value=kentucky("2018-12-01"), year_type="planning") == [60, 60, 60]
    assert yearly(key, capacity_value=kentucky("2019-03-01")) == pytest.approx(
        [(50 * 151 + 60 * 214) / 365, (60 * 152 + 70 * 214) / 366, 70]
    )
    assert "no date of publication" in warnings_of(
        {"calculation": "qf-contract"} | terms(capacity_value=kentucky("2019-03-01"))
    )
    assert "No net CONE was established" in refusal(
        {"calculation": "qf-contract"} | terms(capacity_value=kentucky("2001-01-01"))
    )

    stored = {
        "id": api.post("/api/v1/contracts/", terms(name="Mill", capacity_value=kentucky("2018-12-01"))).json()["id"]
    }
    before = api.post("/api/v1/contracts/value/", stored).json()["results"]
    publish("2019/20", 600, "2016-02-01")
    assert api.post("/api/v1/contracts/value/", stored).json()["results"] == before
    assert api.post("/api/v1/calculations/qf-contract/", stored).json()["results"]["npv_usd"] == pytest.approx(
        before["npv_usd"], rel=1e-14
    )


PERIODS = st.builds(
    lambda months, start, days: [
        {"months": sorted(months), "hours": f"{start}:00-{(start + 5) % 24}:00", "days": days}
    ],
    st.sets(st.integers(1, 12), min_size=1),
    st.integers(0, 23),
    st.sampled_from(["Mon-Fri", "Mon-Sun"]),
)
PAYMENTS = st.one_of(
    PERIODS.map(lambda periods: {"kind": "fixed", "credit_mw": 10, "assessment": periods}),
    PERIODS.map(lambda periods: {"kind": "window", "periods": periods}),
    st.just({"kind": "scarcity", "lolp": LOLP}),
)


@settings(max_examples=25)
@given(PAYMENTS)
def test_a_perfect_resource_earns_the_full_capacity_value(payment):
    assert yearly("capacity_usd", payment) == pytest.approx([1_000_000] * 3)


@settings(max_examples=25)
@given(PAYMENTS, PERIODS, st.integers(0, 999), st.sampled_from([None, "America/Chicago"]))
def test_twelve_settlements_add_up_to_the_valuations_year(payment, peak, seed, zone):
    meter = hourly(np.random.default_rng(seed).uniform(0, 10, 8760).round(3), timezone=zone)
    contract = terms(
        payment,
        output=meter,
        timezone=zone,
        losses_pct=3,
        energy={"usd_per_mwh": 31.7, "windows": [{"periods": peak, "usd_per_mwh": 55.1}]},
    )
    if "lolp" in payment:
        contract["payment"] = payment | {"lolp": LOLP | {"timezone": zone}}
    settled = results(
        {"calculation": "qf-settlement", "contract": contract, "meter": meter, "scarcity": LOLP | {"timezone": zone}}
    )
    assert len(settled["months"]) == 12
    assert settled["total_usd"] == pytest.approx(valued(**contract)["years"][0]["total_usd"], abs=0.005 * 37)


def test_a_rate_sheet_counts_each_delivery_years_own_hours():
    given = {key: terms()[key] for key in ("first_year", "term_years", "energy", "capacity_value")}
    sheet = results(
        {
            "calculation": "qf-rate-sheet",
            "periods": EVENING,
            "technologies": [{"name": "Solar", "scalar": 1.46, "credit_pct": 24}],
        }
        | given
    )
    assert [year["window_hours"] for year in sheet["years"]] == [1460, 1464, 1460]
    assert sheet["years"][0]["technologies"][0] == {"name": "Solar", "usd_per_mwh": 100, "usd_per_kw_month": 2}


def test_the_workbooks_npv_follows_its_inputs(tmp_path):
    book = FORMATS["xlsx"].render(runner.run({"calculation": "qf-contract"} | terms(discount_rate_pct=7.25)))
    assert dict(recalculated(book, tmp_path, {7.25: 0.0001}))["Net present value"] == pytest.approx(3_000_000, rel=1e-5)


def test_a_batch_reports_errors_by_item(api):
    items = api.post(
        "/api/v1/contracts/value-batch/",
        {"contracts": [terms(), terms(term_years=0), terms(output=hourly([1] * 100)), 7]},
    ).json()["items"]
    assert items[0]["results"]["npv_usd"] == pytest.approx(2_486_851.99, abs=0.01)
    assert (items[1]["errors"][0]["field"], "does not cover a year" in items[2]["detail"], "results" in items[3]) == (
        "term_years",
        True,
        False,
    )


def test_the_manuals_curl_and_python_examples(live_server, user, api):
    series = api.post("/api/v1/series/", hourly([10] * 8760, name="Output")).json()["id"]
    environment = {
        "FIRMWATT_URL": live_server.url,
        "TOKEN": ApiToken.issue(user),
        "SERIES": str(series),
        "PATH": "/usr/bin:/bin",
    }
    text = (Path(__file__).resolve().parents[2] / "docs/api.md").read_text()
    for language, command in (("sh", ["sh", "-c"]), ("python", [sys.executable, "-c"])):
        [code] = re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)
        if language == "sh" and not Path("/usr/bin/curl").exists():
            continue
        # (10 MW × $110/kW-year + 87,600 MWh × $34) × 10.594014, the annuity factor of 20 years at 7%
        assert (
            "43206627.6"
            in subprocess.run([*command, code], env=environment, capture_output=True, text=True, check=True).stdout
        )
