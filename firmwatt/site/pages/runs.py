"""Saved runs."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from firmwatt.calculations.registry import calculations
from firmwatt.dockets import jobs
from firmwatt.dockets.models import Run
from firmwatt.exhibits import html
from firmwatt.exhibits.formats import FORMATS
from firmwatt.exhibits.redaction import public_version
from firmwatt.exhibits.review import disclosures
from firmwatt.site.api.common import user_of
from firmwatt.site.downloads import report_download
from firmwatt.site.pages.common import docket_scope, go_to, page, paged
from firmwatt.site.pages.dockets import recent_runs


def run_list(request: HttpRequest, docket_id: int) -> HttpResponse:
    docket = docket_scope(request, docket_id).docket
    return page(
        request, "site/runs.html", docket, runs=paged(request, recent_runs(user_of(request)).filter(docket=docket))
    )


def run_page(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.visible_to(user_of(request)), pk=pk)
    if getattr(request, "htmx", None) and run.status not in Run.UNFINISHED:  # the page that was waiting for it
        return go_to(request, run)
    if run.status != Run.DONE:
        return page(request, "site/run_waiting.html", run.docket, run=run)
    report, public = run.report(), request.GET.get("version") == "public"
    return page(
        request,
        "site/run.html",
        run.docket,
        run=run,
        public=public,
        next_steps=calculations()[run.calculation].next_steps,
        exhibit=html.fragment(public_version(report) if public else report),
        disclosures=[warning.value for warning in disclosures(report)],
        formats=[(name, one.label) for name, one in FORMATS.items()],
    )


def download(request: HttpRequest, pk: int, version: str, format_name: str) -> HttpResponse:
    if version not in ("public", "confidential") or format_name not in FORMATS:
        raise Http404
    report = get_object_or_404(Run.objects.visible_to(user_of(request)), pk=pk, status=Run.DONE).report()
    return report_download(public_version(report) if version == "public" else report, format_name)


@require_POST
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.visible_to(user_of(request)), pk=pk)
    jobs.cancel(run)
    return go_to(request, run)
