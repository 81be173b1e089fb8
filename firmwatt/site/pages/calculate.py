"""A calculation's page: its form, and its exhibit as it stands."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from firmwatt.calculations import Calculation, runner
from firmwatt.calculations.registry import calculations
from firmwatt.calculations.scope import Scope
from firmwatt.dockets.runs import save_run
from firmwatt.errors import InputError
from firmwatt.exhibits import html
from firmwatt.site.forms import CaseForm
from firmwatt.site.pages.common import docket_scope, go_to, page


def workbench(request: HttpRequest, docket_id: int, name: str) -> HttpResponse:
    scope = docket_scope(request, docket_id)
    if name not in calculations():
        raise Http404
    calculation = calculations()[name]
    posted = request.POST if request.method == "POST" else None
    form = CaseForm(calculation.inputs(), scope, {} if posted else _first_data(request, calculation, scope), posted)
    exhibit = ""
    waiting: list[tuple[str, str, str]] = []
    if form.action == "run" and not form.problems:
        try:
            case = runner.check(calculation, form.cleaned(), scope)
            return go_to(request, save_run(case, case.run()))
        except InputError as error:
            form.fail(error)
    elif calculation.live:
        exhibit, waiting = _preview(calculation, form)
    with scope.active():
        form.offers = {"release": calculation.releasable, **calculation.offers(form.data)}
    template = "site/preview.html" if form.action == "preview" else "site/calculate.html"
    return page(request, template, scope.docket, calculation=calculation, form=form, exhibit=exhibit, waiting=waiting)


def _preview(calculation: Calculation, form: CaseForm) -> tuple[str, list[tuple[str, str, str]]]:
    """The exhibit, or what it is waiting for. A form that is still being filled in is not marked as wrong."""
    draft = CaseForm(form.schema, form.scope, form.data)
    try:
        return html.fragment(runner.check(calculation, draft.cleaned(), form.scope).run()), []
    except InputError as error:
        draft.fail(error)
        return "", draft.summary if draft.root else []


def _first_data(request: HttpRequest, calculation: Calculation, scope: Scope) -> Any:
    """A copy of a saved run, or the calculation's own starting point."""
    copied = request.GET.get("from", "")
    if not copied.isdecimal():
        return calculation.starter
    return get_object_or_404(scope.visible("dockets.Run"), pk=copied, calculation=calculation.name).inputs
