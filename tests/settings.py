"""The product's settings, with a home of their own and a quick password hash."""

import atexit
import os
import shutil
import tempfile

import dj_database_url

os.environ["FIRMWATT_HOME"] = tempfile.mkdtemp(prefix="firmwatt-test-")
atexit.register(shutil.rmtree, os.environ["FIRMWATT_HOME"], ignore_errors=True)
# Tests never touch the database or the broker that the environment names for the product itself.
for name in ("DATABASE_URL", "FIRMWATT_BROKER_URL", "CELERY_BROKER_URL", "FIRMWATT_PROXY"):
    os.environ.pop(name, None)

from firmwatt.site.settings import *  # noqa: F403
from firmwatt.site.settings import DATABASES

if os.environ.get("FIRMWATT_TEST_DATABASE_URL"):
    DATABASES["default"] = dj_database_url.config("FIRMWATT_TEST_DATABASE_URL")
    DATABASES["default"]["TEST"] = {"NAME": f"firmwatt_test_{os.getpid()}"}
else:
    DATABASES["default"]["TEST"] = {"NAME": os.path.join(os.environ["FIRMWATT_HOME"], "test.sqlite3")}
DATABASES["default"]["CONN_MAX_AGE"] = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
