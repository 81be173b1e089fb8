"""The product's settings, with a home of their own and a quick password hash."""

import atexit
import os
import shutil
import tempfile

os.environ["FIRMWATT_HOME"] = tempfile.mkdtemp(prefix="firmwatt-test-")
atexit.register(shutil.rmtree, os.environ["FIRMWATT_HOME"], ignore_errors=True)

from firmwatt.site.settings import *  # noqa: F403
from firmwatt.site.settings import DATABASES

DATABASES["default"]["TEST"] = {"NAME": os.path.join(os.environ["FIRMWATT_HOME"], "test.sqlite3")}
DATABASES["default"]["CONN_MAX_AGE"] = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
