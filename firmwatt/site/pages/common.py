"""What the pages share."""

from collections.abc import Sequence
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render, resolve_url
from django_htmx.http import HttpResponseClientRedirect

from firmwatt.calculations.scope import Scope
from firmwatt.dockets.models import Docket
from firmwatt.dockets.register import Register, registers
from firmwatt.exhibits import Block, Exhibit, html
from firmwatt.exhibits.report import Report
from firmwatt.site.api.common import user_of

ROWS_A_PAGE = 50


def docket_scope(request: HttpRequest, docket_id: int) -> Scope:
    user = user_of(request)
    return Scope(user, get_object_or_404(Docket.objects.visible_to(user), pk=docket_id))


def register_named(slug: str, *, importing: bool = False) -> Register:
    if slug not in registers() or (importing and not registers()[slug].imports):
        raise Http404
    return registers()[slug]


def page(request: HttpRequest, template: str, docket: Docket | None, status: int = 200, **context: Any) -> HttpResponse:
    return render(request, template, {"docket": docket, "registers": registers().values(), **context}, status=status)


def go_to(request: HttpRequest, *where: Any) -> HttpResponse:
    """A redirect that leaves the page, even from a form that redraws itself in place."""
    return HttpResponseClientRedirect(resolve_url(*where)) if getattr(request, "htmx", None) else redirect(*where)


def paged(request: HttpRequest, records: Any) -> Page[Any]:
    return Paginator(records, ROWS_A_PAGE).get_page(request.GET.get("page"))


def blocks_html(blocks: Sequence[Block]) -> str:
    """Tables and charts that belong to no run."""
    return html.fragment(Report("", {}, Exhibit("", blocks)), bare=True) if blocks else ""
