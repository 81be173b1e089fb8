"""The home page, and a docket's own pages."""

from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from firmwatt.calculations.registry import calculations
from firmwatt.dockets.models import Docket, Role, Run
from firmwatt.dockets.register import registers
from firmwatt.site.api.common import user_of
from firmwatt.site.pages.common import docket_scope, page

RECENT_RUNS = 8


class DocketForm(forms.ModelForm):
    class Meta:
        model = Docket
        fields = ("name", "utility", "case_number")
        help_texts = {"utility": "Printed at the top of each exhibit, with the case number."}


def recent_runs(user: User) -> Any:
    return Run.objects.published_to(user).select_related("docket", "created_by").defer(*Run.BULKY)


def home(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    workspace = Docket.objects.personal(user)
    dockets, runs = Docket.objects.visible_to(user, Role.PUBLIC), recent_runs(user)[:RECENT_RUNS]
    return page(
        request,
        "site/home.html",
        None,
        workspace=workspace,
        dockets=dockets,
        runs=runs,
        calculations=calculations().values(),
    )


def create(request: HttpRequest) -> HttpResponse:
    form = DocketForm(request.POST or None)
    if form.is_valid():
        return redirect(Docket.objects.start(user_of(request), **form.cleaned_data))
    return page(request, "dockets/new.html", None, form=form)


def overview(request: HttpRequest, docket_id: int) -> HttpResponse:
    scope = docket_scope(request, docket_id, Role.PUBLIC)
    return page(
        request,
        "dockets/overview.html",
        scope.docket,
        calculations=calculations().values(),
        counts=[(register, register.records(scope).count()) for register in registers().values()],
        runs=recent_runs(user_of(request)).filter(docket=scope.docket)[:RECENT_RUNS],
    )
