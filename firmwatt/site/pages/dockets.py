"""The home page, and a docket's own pages."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from firmwatt.calculations.registry import calculations
from firmwatt.dockets.models import Docket, Run
from firmwatt.dockets.register import registers
from firmwatt.site.api.common import user_of
from firmwatt.site.pages.common import docket_scope, page

RECENT_RUNS = 8


class DocketForm(forms.ModelForm):
    class Meta:
        model = Docket
        fields = ("name", "utility", "case_number")
        help_texts = {"utility": "Printed at the top of each exhibit, with the case number."}


class MemberForm(forms.Form):
    user = forms.ModelChoiceField(
        User.objects.filter(is_active=True),
        to_field_name="username",
        widget=forms.TextInput,
        label="User name",
        error_messages={"invalid_choice": "There is no user of that name."},
    )


def recent_runs(user: User) -> Any:
    return Run.objects.visible_to(user).select_related("docket", "created_by").defer(*Run.BULKY)


def home(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    workspace = Docket.objects.personal(user)
    dockets, runs = Docket.objects.visible_to(user), recent_runs(user)[:RECENT_RUNS]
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
    scope = docket_scope(request, docket_id)
    return page(
        request,
        "dockets/overview.html",
        scope.docket,
        calculations=calculations().values(),
        counts=[(register, register.records(scope).count()) for register in registers().values()],
        runs=recent_runs(user_of(request)).filter(docket=scope.docket)[:RECENT_RUNS],
    )


def settings(request: HttpRequest, docket_id: int) -> HttpResponse:
    docket = docket_scope(request, docket_id).docket
    assert docket is not None
    action = request.POST.get("_action")
    form = DocketForm(request.POST if action == "save" else None, instance=docket)
    member_form = MemberForm(request.POST if action in ("add", "remove") and not docket.is_personal else None)
    if form.is_valid():
        form.save()
    elif member_form.is_valid() and action == "add":
        docket.members.add(member_form.cleaned_data["user"])
    elif member_form.is_valid() and member_form.cleaned_data["user"] != request.user:
        docket.members.remove(member_form.cleaned_data["user"])
    else:
        return page(request, "dockets/settings.html", docket, form=form, member_form=member_form)
    messages.success(request, "Saved.")
    return redirect("docket-settings", docket.pk)
