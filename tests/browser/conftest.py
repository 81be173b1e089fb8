import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture
def page(live_server, user, monkeypatch):
    """Chromium, logged in. A script error or a request to anywhere but the test server fails the test."""
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None:
        (pytest.fail if os.environ.get("FIRMWATT_REQUIRE_BROWSER") else pytest.skip)("Chromium is not installed")
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright runs an event loop on the test's thread
    expect.set_options(timeout=30_000)
    faults = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        page = browser.new_page(base_url=live_server.url, viewport={"width": 1400, "height": 1000})
        page.on("pageerror", faults.append)
        page.on(
            "request", lambda request: request.url.startswith((live_server.url, "data:")) or faults.append(request.url)
        )
        page.goto("/")
        page.get_by_label("Username").fill(user.username)
        page.get_by_label("Password").fill("a long test password")
        page.get_by_role("button", name="Log in").click()
        yield page
        browser.close()
    assert not faults
