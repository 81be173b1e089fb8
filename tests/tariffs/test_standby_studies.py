import pytest

from tests.support import hourly, results


def tariff(name, *charges):
    return {"name": name, "charges": [{"name": f"C{number}"} | charge for number, charge in enumerate(charges)]}


ENERGY = {"per": "kWh", "rate": 0.05}
DAILY = tariff(
    "Daily", ENERGY, {"per": "kW-day", "on": "backup", "rate": 1}, {"per": "kW-day", "on": "maintenance", "rate": 0.5}
)


def test_the_usual_scenarios_and_the_expected_bill_by_hand():
    case = {
        "calculation": "standby-comparison",
        "tariffs": [DAILY],
        "full_requirements": tariff("Full", ENERGY),
        "customer": {"year": 2021, "load_kw": 1000, "generator_kw": 600},
        "standby_kw": 600,
        "forced_outage_rate": 0.1,
        "mttr_h": 24,
    }
    found = results(case)
    [daily], base = found["tariffs"], 400 * 8760 * 0.05
    extra = [0, 48 * 30 + 2 * 300, 48 * 30 + 2 * 300, 4 * 30 + 600, 168 * 30 + 8 * 600]
    assert [one["total_usd"] - base for one in daily["scenarios"]] == pytest.approx(extra)
    assert (daily["scenarios"][0]["avoided_pct"], daily["scenarios"][0]["usd_per_kwh"]) == pytest.approx((60, 0.05))
    days = 365 * (1 - 0.9 * (1 - 0.1 / 0.9 / 24) ** 23)
    expected = daily["expected"]
    assert expected["total_usd"] == pytest.approx(base + 876 * 30 + days * 600, abs=2 * expected["margin_usd"])
    assert expected["p10_usd"] < expected["total_usd"] < expected["p90_usd"]


def standby_rate(group=None, **more):
    generators = [
        {"name": name, "standby_kw": 10_000, "forced_outage_rate": 0.01, "mttr_h": 1, "group": group} for name in "AB"
    ]
    return results(
        {
            "calculation": "standby-rate",
            "system": {
                "units": [{"name": "Firm", "capacity_mw": 100, "forced_outage_rate": 0}],
                "load": hourly([50] * 8760),
            },
            "generators": generators,
            "capacity_value": {"value": 60, "unit": "$/kW-year"},
            "distribution_usd_per_kw_year": 12,
            "credits": [{"name": "High", "price": {"value": 90, "unit": "$/kW-year"}}],
            **more,
        }
    )


def test_a_standby_rate_by_hand():
    """Both fail together 1 hour in 10,000, which is 0.0365 days a year. So one 10 MW contract must be covered."""
    found = standby_rate()
    assert (found["need_mw"], found["cost_usd"]) == pytest.approx((10, 600_000 + 240_000))
    assert found["reservation_usd_per_kw_month"] == pytest.approx((300_000 + 240_000) / 20_000 / 12)
    assert found["daily_usd_per_kw_day"] == pytest.approx(300_000 / (20_000 * 365 * (1 - 0.99 * (1 - 1 / 99) ** 23)))
    assert found["maintenance_usd_per_kw_day"] == pytest.approx(60 / 365)
    assert (found["credits"][0]["shift_usd"], found["credits"][0]["net_shift_usd"]) == pytest.approx(
        (600_000, 1_200_000)
    )


def test_outages_coincide_only_where_data_says_so():
    assert standby_rate("one site")["need_mw"] == pytest.approx(20)
    assert standby_rate(standby_demand=hourly([0] * 8759 + [7]))["need_mw"] == pytest.approx(7)


def test_class_impact_by_hand():
    customers = [
        {"name": "Flat", "load": hourly([1] * 744), "count": 3},
        {"name": "Peaky", "load": hourly([1] + [0] * 743)},
    ]
    proposed = tariff("New", ENERGY | {"rate": 0.04}, {"per": "kW-month", "rate": 5})
    found = results(
        {"calculation": "class-impact", "present": tariff("Old", ENERGY), "proposed": proposed, "customers": customers}
    )
    assert [one["change_usd"] for one in found["customers"]] == [-2440, 4990]
    assert [(line["determinant"], line["revenue_usd"]) for line in found["proposed"]["lines"]] == [
        (2_233_000, 89_320),
        (4000, 20_000),
    ]
    assert (found["change_usd"], found["proposed"]["rounding_usd"]) == (-2330, 0)
    assert {band["change"]: band["customers"] for band in found["spread"] if band["customers"]} == {
        "-10% to -5%": 3,
        "20% or more": 1,
    }
