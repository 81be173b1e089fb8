"""Running a case in a docket, and keeping it."""

from firmwatt.calculations.runner import CheckedCase
from firmwatt.calculations.scope import jsonable
from firmwatt.dockets.models import Run
from firmwatt.exhibits import archive
from firmwatt.exhibits.report import Report
from firmwatt.series import Series

MOST_OUTPUTS_OFFERED = 120


def save_run(case: CheckedCase, report: Report) -> Run:
    assert case.scope.user and case.scope.docket
    return Run.objects.create(
        docket=case.scope.docket,
        created_by=case.scope.user,
        calculation=report.calculation,
        title=report.exhibit.title[:200],
        inputs=jsonable(case.given),
        resolved_inputs=case.resolved(),
        archived_report=archive.dump(report),
        outputs=_outputs(report),
        confidential=report.confidential,
        version=report.version,
    )


def _outputs(report: Report) -> list[tuple[str, str, str, bool]]:
    outputs = []
    for path, result in report.paths():
        if isinstance(result, Series):
            outputs.append((path, path.rpartition(".")[2].replace("_", " "), result.unit, True))
        elif result.formula is not None or result.modelled:
            outputs.append((path, result.title, result.unit, False))
    return outputs[:MOST_OUTPUTS_OFFERED]
