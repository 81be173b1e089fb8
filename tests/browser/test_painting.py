import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_painting_a_window_changes_its_hours(page, docket):
    page.goto(f"/dockets/{docket.pk}/calculate/payment-windows/")
    page.get_by_label("Calendar of").fill("2019")

    def cell(name):
        return page.get_by_label(name, exact=True)

    cell("Jul, hour ending 15").drag_to(cell("Aug, hour ending 19"))
    expect(page.locator("#preview")).to_contain_text("310")  # 62 days of five hours
    cell("Jan, hour ending 8").click()
    expect(page.locator("#preview")).to_contain_text("341")
    cell("Jan, hour ending 8").press("ArrowDown")
    page.keyboard.press("Space")
    expect(page.locator("#preview")).to_contain_text("369")
