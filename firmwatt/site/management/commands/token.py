from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError

from firmwatt.dockets.models import ApiToken
from firmwatt.errors import InputError, quoted
from firmwatt.site.cli import FirmwattCommand
from firmwatt.site.installation import prepare


class Command(FirmwattCommand):
    help = "Print a new API token for a user."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user")
        parser.add_argument("--create", action="store_true", help="make the user first, with no password")

    def handle(self, *args: Any, user: str, create: bool, **options: Any) -> None:
        prepare()
        account = User.objects.filter(username=user).first()
        if account is None:
            if not create:
                raise InputError(f"There is no user {quoted(user)}. Add --create to make one.")
            account = User(username=user)
            account.set_unusable_password()
            try:
                account.full_clean()
            except ValidationError as error:
                raise InputError(" ".join(error.messages), "user") from error
            account.save()
        self.stdout.write(ApiToken.issue(account))
