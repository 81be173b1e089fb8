"""Bring an installation up to date, from an empty folder if need be."""

from functools import cache

from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.dispatch import Signal
from django.utils.crypto import salted_hmac
from filelock import FileLock

from firmwatt.home import home

#: Sent once the tables are current, for apps to load the data that they ship.
prepared = Signal()


@cache
def prepare() -> None:
    with FileLock(home() / "prepare.lock"):
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, interactive=False)
        prepared.send(None)


def setup_token() -> str | None:
    """The secret in the link that creates the first administrator. It works only while there is none."""
    if User.objects.filter(is_superuser=True).exists():
        return None
    return salted_hmac("firmwatt.setup", "first administrator", algorithm="sha256").hexdigest()[:32]
