"""The first administrator, other users, and the health check."""

from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import UserCreationForm
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import connection, transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.crypto import constant_time_compare

from firmwatt.site.api.common import user_of
from firmwatt.site.installation import setup_token
from firmwatt.site.pages.common import page


@login_not_required
def health(request: HttpRequest) -> HttpResponse:
    connection.ensure_connection()
    return HttpResponse("ok\n", content_type="text/plain")


@login_not_required
@transaction.atomic
def setup(request: HttpRequest, token: str) -> HttpResponse:
    expected = setup_token()
    if expected is None or not constant_time_compare(token, expected):
        raise Http404
    form: UserCreationForm[User] = UserCreationForm(request.POST or None)
    if form.is_valid():
        form.instance.is_superuser = form.instance.is_staff = True
        auth.login(request, form.save())
        return redirect("home")
    return page(request, "site/setup.html", None, form=form)


def users(request: HttpRequest) -> HttpResponse:
    if not user_of(request).is_superuser:
        raise PermissionDenied("Only an administrator can manage users.")
    form: UserCreationForm[User] = UserCreationForm(request.POST or None)
    if form.is_valid():
        messages.success(request, f"{form.save()} can now log in.")
        return redirect("users")
    return page(request, "site/users.html", None, form=form, users=User.objects.order_by("username"))
