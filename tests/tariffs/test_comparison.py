from firmwatt.calculations.runner import run_case
from firmwatt.exhibits.layout import Layout
from firmwatt.figures import display
from firmwatt.site.output import write_example
from tariffs.calculations.credit_comparison import example, priced_wind_study


def test_attachment_5_to_the_dollar(db, tmp_path):
    report = run_case(write_example(example(), tmp_path))

    def filed(path):
        return [display(figure) for index, figure in enumerate(report.find(path)) if index % 4 != 2]

    assert filed("comparisons.0.alternatives.*.usd_per_kw_month") == ["$7.43", "$0.15", "$1.85"]
    assert filed("comparisons.*.alternatives.*.annual_cost_usd") == [
        "$1,247,658",
        "$25,550",
        "$310,800",
        "$8,911,840",
        "$182,500",
        "$2,220,000",
    ]
    assert filed("comparisons.*.alternatives.*.difference_usd") == [
        "$0",
        "($1,222,108)",
        "($936,858)",
        "$0",
        "($8,729,340)",
        "($6,691,840)",
    ]
    assert "Price per kW-month = Price per MW-day × 365 / 12 / 1,000" in Layout(report).notes


def test_an_elcc_is_priced_with_its_study_and_its_warnings_attached(db, tmp_path):
    report = run_case(write_example(priced_wind_study(), tmp_path))
    [wind_mw] = run_case(tmp_path / "elcc.toml").find("resources.0.last_in_mw")
    assert report.find("comparisons.0.alternatives.2.annual_cost_usd")[0].value == wind_mw.value * 22_200
    assert report.exhibit.blocks[0].title == "ELCC of each resource"
    assert any("synthetic" in warning.value for warning in report.warnings)
