from pathlib import Path

import pytest
from django.contrib.auth.models import User
from hypothesis import HealthCheck, settings
from rest_framework.test import APIClient

from firmwatt.dockets.models import ApiToken, Docket

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def shared():
    """Other people's data, which the repository does not hold."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("../shared/data is absent")
    return folder


def api_for(user):
    client = APIClient()
    client.default_format = "json"
    client.credentials(HTTP_AUTHORIZATION=f"Token {ApiToken.issue(user)}")
    return client


@pytest.fixture
def user(db):
    return User.objects.create_user("analyst", password="a long test password")


@pytest.fixture
def docket(user):
    return Docket.objects.start(user, name="Standby case", utility="Example Electric", case_number="2030-00001")


@pytest.fixture
def api(user):
    return api_for(user)


@pytest.fixture
def outsider(db):
    return User.objects.create_user("outsider")


@pytest.fixture
def outsider_api(outsider):
    return api_for(outsider)


@pytest.fixture
def admin_api(admin_user):
    return api_for(admin_user)


@pytest.fixture
def pages(client, user):
    client.force_login(user)
    return client


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"db", "transactional_db", "live_server"} & set(item.fixturenames):
            item.add_marker("database")


@pytest.fixture
def member(docket):
    """Makes a user with a role in the docket, and gives a client that is logged in to both the pages and the API."""

    def make(role):
        user = User.objects.create_user(f"member-{role}")
        if role:
            docket.set_role(user, role)
        client = api_for(user)
        client.force_login(user)
        return client

    return make
