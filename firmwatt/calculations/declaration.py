"""What a calculation declares, and the inputs that all calculations share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from firmwatt.calculations.fields import Flag, Several, Words
from firmwatt.calculations.schema import Schema, Values
from firmwatt.exhibits import Block, Exhibit

#: Metadata for a field of a result that the exhibit needs and the JSON does not.
EXHIBIT_ONLY = {"exhibit_only": True}

#: File names and their contents, with the case in ``case.toml``.
ExampleFiles = Mapping[str, str]


class FilingSchema(Schema):
    utility = Words("Utility or party", optional=True)
    case_number = Words("Case number", longest=80, optional=True)
    attachment = Words("Attachment label", longest=120, optional=True, example="Attachment 5 to Response 2-3a")
    witness = Words("Witness", longest=120, optional=True)


class ResultPaths(Several):
    widget = "release"


class Inputs(Schema):
    """The base of every calculation's inputs."""

    #: The model of a stored record whose `id` a case may give in place of its own inputs.
    stored_as: ClassVar[str] = ""

    title = Words("Exhibit title", optional=True)
    filing = FilingSchema("Filing", optional=True)
    release = ResultPaths(
        Words("Release in the public version"),
        least=0,
        optional=True,
        help="Results computed from confidential inputs that you choose to publish, as rounded on the exhibit.",
    )
    attach_linked = Flag("Include the exhibits that inputs were taken from")


@dataclass(frozen=True)
class Demo:
    """A PDF that `firmwatt demo` writes."""

    name: str
    files: Callable[[], ExampleFiles]
    public: bool = False


@dataclass(frozen=True)
class SavedRun:
    key: int
    inputs: Mapping[str, Any]
    #: As plain values. Take a number by `link`, which keeps its source and its confidentiality.
    results: Mapping[str, Any]

    def link(self, result: str) -> dict[str, Any]:
        return {"run": self.key, "result": result}


@dataclass(frozen=True)
class NextStep:
    """A calculation that a saved run offers to start."""

    label: str
    calculation: str
    #: Gives its first inputs.
    inputs: Callable[[SavedRun], Mapping[str, Any]]


@dataclass(frozen=True, kw_only=True)
class Calculation:
    """A module in an app's `calculations` package declares one of these as `CALCULATION`."""

    name: str
    title: str
    summary: str
    inputs: type[Inputs]
    #: Gives a dataclass, whose fields are the results. Every number in it is a figure or a public count.
    compute: Callable[[Values], Any]
    exhibit: Callable[[Values, Any], Exhibit]
    example: Callable[[], ExampleFiles]
    #: What a new form starts with.
    starter: Mapping[str, Any] = field(default_factory=dict)
    #: Whether it is quick enough for its page to update as the user types.
    live: bool = False
    #: The aggregates that its page offers to release, by result path.
    releasable: Mapping[str, str] = field(default_factory=dict)
    #: Choices for its form that depend on what is filled in so far, by input path.
    offers: Callable[[Mapping[str, Any]], Mapping[str, Mapping[str, str]]] = lambda data: {}
    #: What its page shows beside the form, if it is not `live`. This takes the form's data, and may refuse it.
    glance: Callable[[Mapping[str, Any]], Sequence[Block]] | None = None
    #: Values by month and hour to show behind a window that is painted. This too takes the form's data.
    backdrop: Callable[[Mapping[str, Any]], Any] = lambda data: None
    #: Whether the server should run these inputs in the background.
    is_long: Callable[[Values], bool] = lambda inputs: False
    next_steps: Sequence[NextStep] = ()
    demos: Sequence[Demo] = ()
