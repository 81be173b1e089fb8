import pytest
from playwright.sync_api import expect

from firmwatt.dockets.models import StoredSeries

pytestmark = pytest.mark.browser


def test_an_upload_is_shown_corrected_and_only_then_saved(page, docket, api, tmp_path):
    rows = [f"2021-07-01 {hour}:00,{100 + hour},7" for hour in range(24) if hour != 5]
    (tmp_path / "meter.csv").write_text("\n".join(["Time,Mill,Office", *rows]))
    page.goto(f"/dockets/{docket.pk}/data/series/import/")
    page.get_by_label("File").set_input_files(tmp_path / "meter.csv")
    page.get_by_role("button", name="Read the file").click()
    expect(page.get_by_role("alert")).to_contain_text("several columns of numbers")

    page.get_by_label("Column", exact=True).select_option("Mill")
    page.get_by_label("Unit").select_option("kW")
    page.get_by_label("Time zone").select_option("EST")
    page.get_by_role("button", name="Read it again").click()
    understood = page.get_by_role("region", name="What was understood")
    expect(understood).to_contain_text("2021-07-01 05:00")
    expect(understood.get_by_role("img")).to_be_visible()
    assert not StoredSeries.objects.exists()

    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_role("status")).to_contain_text("Imported meter Mill")
    stored = StoredSeries.objects.get()
    assert stored.upload.file().content == (tmp_path / "meter.csv").read_bytes()
    summary = api.post("/api/v1/calculations/series-summary/", {"series": {"id": stored.pk}}).json()["results"]
    assert (summary["first_start"], summary["peak_mw"], summary["missing_intervals"]) == (
        "2021-07-01T05:00:00Z",
        0.123,
        1,
    )
    assert summary["file"]["file_unit"] == "kW"
