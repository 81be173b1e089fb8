"""`elcc`: how much perfect capacity each resource is worth."""

from dataclasses import dataclass, field, replace

from accreditation import examples
from accreditation.elcc import elcc
from accreditation.exhibits import EXACT, lolp_heat_map, method_notes, rating, system_table
from accreditation.inputs import resource_names, system_input
from accreditation.system import METRICS, Criterion, System
from firmwatt.calculations import EXHIBIT_ONLY, Calculation, Choice, Inputs, Number, Several, Values, Words
from firmwatt.errors import InputError
from firmwatt.exhibits import Exhibit, Row, Table
from firmwatt.figures import Figure, Text, display, total
from firmwatt.series import FloatArray


class ElccInputs(Inputs):
    system = system_input()
    study = Several(
        Words("Resources to study"), most=40, optional=True, help="By default, every resource beside the fleet."
    )
    method = Choice("Method", {"exact": "Exact convolution"}, default="exact")
    metric = Choice("Metric", {key: f"{name} ({unit})" for key, (name, unit) in METRICS.items()}, default="lole")
    target = Number("Target", above=0, optional=True, help="For LOLE, 0.1 days a year by default.")


@dataclass(frozen=True)
class ResourceResult:
    name: Text
    nameplate_mw: Figure
    first_in_mw: Figure
    last_in_mw: Figure
    first_in_pct: Figure | None
    last_in_pct: Figure | None


@dataclass(frozen=True)
class Result:
    portfolio_mw: Figure
    #: The portfolio less the sum of the first-in ELCCs. A negative one is a penalty.
    diversity_benefit_mw: Figure
    headroom_mw: Figure
    resources: list[ResourceResult]
    system: System = field(metadata=EXHIBIT_ONLY)
    lolp: FloatArray = field(metadata=EXHIBIT_ONLY)


def compute(inputs: Values) -> Result:
    from accreditation.engine.exact import ExactModel

    names = inputs["study"] or [resource.name.value for resource in inputs["system"].resources]
    if not names:
        raise InputError("There is nothing to study. Add a resource to the system, or name one of its units.", "study")
    if inputs["target"] is None and inputs["metric"] != "lole":
        raise InputError(f"Give the target, in {METRICS[inputs['metric']][1]}. Only LOLE has a default.", "target")
    system, studied = inputs["system"].studying(names)
    model = ExactModel(system)
    found = elcc(model, studied, Criterion(inputs["metric"], float(inputs["target"] or 0.1)))

    def headroom(mw: float, label: str, subject: object = "") -> Figure:
        return inputs.provenance.figure(round(mw, 6), "MW", label, subject, method=EXACT, basis="perfect")

    with_all = headroom(found.with_all, "Headroom with all studied resources")
    with_none = headroom(found.with_none, "Headroom with none of them")
    resources = []
    for resource, only, without in zip(studied, found.with_only, found.without_only, strict=True):
        name, nameplate = resource.name, rating(resource)
        first_in = (headroom(only, "Headroom with the resource alone", name) - with_none).named(
            "First-in ELCC", "MW", name
        )
        last_in = (with_all - headroom(without, "Headroom with all the others", name)).named("Last-in ELCC", "MW", name)
        shares = [
            (mw / nameplate * 100).named(f"{mw.label} share", "%", name) if nameplate.value else None
            for mw in (first_in, last_in)
        ]
        resources.append(ResourceResult(name, nameplate, first_in, last_in, *shares))
    portfolio = (with_all - with_none).named("Portfolio ELCC", "MW")
    diversity = (portfolio - total(one.first_in_mw for one in resources)).named("Diversity benefit", "MW")
    return Result(
        portfolio, diversity, with_all, resources, system, model.indices(system.resources, found.with_all).hourly_lolp
    )


def exhibit(inputs: Values, result: Result) -> Exhibit:
    name, unit = METRICS[inputs["metric"]]
    target = inputs["target"]
    rows = [
        Row([r.name, r.nameplate_mw, r.first_in_mw, r.first_in_pct, r.last_in_mw, r.last_in_pct])
        for r in result.resources
    ]
    together = [
        Row(["Portfolio ELCC", result.portfolio_mw]),
        Row(["Diversity benefit, or (penalty)", result.diversity_benefit_mw]),
    ]
    heat_map = lolp_heat_map(
        result.system, result.lolp, "When load is at risk, with all resources and load raised to the target"
    )
    return Exhibit(
        "Effective Load Carrying Capability",
        [
            Table(
                "ELCC of each resource",
                ["Resource", "Nameplate (MW)", "First-in (MW)", "First-in share", "Last-in (MW)", "Last-in share"],
                rows,
            ),
            Table("ELCC of the resources together", ["", "MW"], together),
            replace(heat_map, confidential=inputs.provenance.confidential),
            system_table(inputs["system"]),
        ],
        [
            Text(
                f"The target is {name} of {display(target) if target else 0.1} {unit}.",
                bool(target and target.confidential),
            ),
            "Headroom is the largest flat load addition that keeps the system within the target, and ELCC is headroom "
            "with a resource less headroom without it, in MW of perfect capacity. First-in has the other studied "
            "resources absent, and last-in has them present.",
            *method_notes(result.system),
        ],
        inputs.provenance,
    )


CALCULATION = Calculation(
    name="elcc",
    title="Find a resource's ELCC",
    summary="Effective load carrying capability: the perfect capacity that each resource is worth, first-in and "
    "last-in.",
    inputs=ElccInputs,
    compute=compute,
    exhibit=exhibit,
    example=examples.wind_study,
    offers=lambda data: {"study": resource_names(data.get("system"))},
    releasable={
        "portfolio_mw": "The portfolio ELCC",
        "resources.*.last_in_mw": "Each last-in ELCC",
        "resources.*.first_in_mw": "Each first-in ELCC",
    },
)
