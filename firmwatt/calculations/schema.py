"""Inputs that hold other inputs."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, reduce
from operator import or_
from typing import Any, ClassVar

from rest_framework import serializers

from firmwatt.calculations.fields import Input, JsonSchema, Name, check_each, inside, object_schema
from firmwatt.calculations.marking import check_keys, marks_in
from firmwatt.calculations.scope import Scope, current
from firmwatt.errors import InputError, Problem, listed, quoted
from firmwatt.figures import Provenance, Text
from firmwatt.reading import Column


class Values(dict[str, Any]):
    """A schema's checked inputs, with None for an optional one that was left out."""

    #: Of every number and series among them, however deep.
    provenance: Provenance

    def __init__(self) -> None:
        self.provenances: dict[str, Provenance] = {}

    def provenance_of(self, *names: str) -> Provenance:
        """Of some of the inputs alone."""
        return reduce(or_, (self.provenances[name] for name in names if name in self.provenances), Provenance())


class Schema(serializers.Serializer):
    """A table of named inputs. Subclasses declare them, and `build` makes what the calculation is given."""

    widget = "group"
    carries_marks = True
    #: Inputs whose values later inputs, at any depth, may read from `current().marks.shared`.
    shares: ClassVar[tuple[str, ...]] = ()
    #: Inputs that come before the inherited ones.
    first: ClassVar[tuple[str, ...]] = ()
    #: Whether a form asks for one source for the whole table.
    cited: ClassVar[bool] = False

    def __init__(
        self,
        label: str = "",
        *,
        help: str = "",
        default: Any = None,
        optional: bool = False,
        advanced: bool = False,
        **options: Any,
    ) -> None:
        super().__init__(
            label=label or None, help_text=help or None, required=default is None and not optional, **options
        )
        self.preset, self.advanced = default, advanced

    @classmethod
    @cache
    def inputs(cls) -> dict[str, Any]:
        """The inputs hold no state, so one set serves every case."""
        found = dict(cls().fields)
        return {name: found[name] for name in cls.first} | found

    def tidy(self, data: dict[str, Any]) -> dict[str, Any]:
        """Rewrite other accepted spellings before the inputs are checked."""
        return data

    def build(self, values: Values) -> Any:
        return values

    def shared_as(self, name: str, value: Any) -> dict[str, Any]:
        """What one of `shares` passes on."""
        return {name: value}

    def check(self, data: Any) -> Any:
        scope, inputs = current(), self.inputs()
        given = self.tidy(dict(data)) if isinstance(data, Mapping) else data
        check_keys(given, inputs)
        for name, field in inputs.items():
            if given.get(name) is None and field.preset is not None:
                given[name] = field.preset
        with scope.marked(**marks_in(given, inputs)), scope.gathering() as gathered:
            values = self._check_inputs(given, scope)
            values.provenance = gathered()
            built = self.build(values)
        scope.resolve(data, lambda: self.written_out(given, built))
        return built

    def written_out(self, given: dict[str, Any], built: Any) -> Any:
        """What a saved run keeps in place of this table. A schema that looks something up keeps what it found."""
        return given

    def _check_inputs(self, given: dict[str, Any], scope: Scope) -> Values:
        inputs, columns = self.inputs(), scope.marks.columns
        plain = {name: _unwrapped(given.get(name), name) for name, field in inputs.items() if not field.carries_marks}
        whole = any(secret or (name in columns and raw is not None) for name, (raw, secret) in plain.items())
        scope.marks = scope.marks._replace(columns=frozenset(), confidential=scope.marks.confidential or whole)
        if scope.marks.confidential:
            scope.gather(Provenance(confidential=True))
        values, problems = Values(), []
        for name, field in inputs.items():
            raw = plain[name][0] if name in plain else given.get(name)
            values[name] = None
            try:
                if raw is not None:
                    values[name], values.provenances[name] = scope.check(field, raw, confidential=name in columns)
                    self._pass_on(name, field, values[name], bool(given.get("source")), scope)
                elif field.required:
                    what = f"At least one {field.noun}" if isinstance(field, Rows) else field.label
                    raise InputError(f"{what} is required.")
            except InputError as error:
                problems += inside(name, error)
        if problems:
            raise InputError(problems)
        return values

    def _pass_on(self, name: str, field: Any, value: Any, has_own_source: bool, scope: Scope) -> None:
        """Let the inputs that follow see a row's name, and the values that the schema shares."""
        marks = scope.marks
        if isinstance(field, Name) and field.alias:
            hide = value.confidential and has_own_source and marks.source
            source = Text(hide.value, confidential=True) if hide else marks.source
            marks = marks._replace(
                subject=f"{value}{marks.shared.get('after_names', '')}",
                discreet=marks.discreet or value.confidential,
                source=source,
            )
        scope.marks = (
            marks._replace(shared={**marks.shared, **self.shared_as(name, value)}) if name in self.shares else marks
        )

    def to_internal_value(self, data: Any) -> Any:
        """For use as an ordinary DRF serializer."""
        try:
            with self.context.get("scope", Scope()).active():
                return self.check(data)
        except InputError as error:
            raise serializers.ValidationError({p.field or "case": [p.message] for p in error.problems}) from error

    def json_schema(self, describe: Callable[[Any], JsonSchema]) -> JsonSchema:
        inputs = self.inputs()
        columns = {"anyOf": [{"type": "boolean"}, {"type": "array", "items": {"enum": list(inputs)}}]}
        properties = {"confidential": columns} | {name: describe(field) for name, field in inputs.items()}
        return object_schema(properties, [name for name, field in inputs.items() if field.required])

    def columns(self) -> list[Column]:
        """Its inputs as the columns of a file."""
        single = {name: field for name, field in self.inputs().items() if isinstance(field, Input)}
        found = [field.column(name) for name, field in single.items() if field.widget in (*SINGLE_WIDGETS, "series")]
        marks = [Column("source", headers=("Citation", "Reference")), Column("confidential")]
        return found + [column for column in marks if column.name not in single]


SINGLE_WIDGETS = ("text", "name", "number", "whole", "flag", "moment")


def _unwrapped(raw: Any, name: str) -> tuple[Any, bool]:
    """An option written as a marked cell, `{value, confidential}`, and whether it is confidential."""
    if not isinstance(raw, Mapping) or "value" not in raw:
        return raw, False
    try:
        check_keys(raw, ("value",))
        return raw["value"], marks_in(raw).get("confidential", False)
    except InputError as error:
        raise InputError(inside(name, error)) from error


class Rows(Input):
    """A list of tables of one kind."""

    widget = "rows"
    carries_marks = True

    def __init__(
        self,
        label: str,
        row: Any,
        *,
        noun: str = "row",
        least: int = 1,
        most: int = 200,
        starters: Mapping[str, Mapping[str, Any]] | None = None,
        **options: Any,
    ) -> None:
        """`starters` are ready-made rows that a form offers to add, by the words on their buttons."""
        super().__init__(label, **options)
        self.row, self.noun, self.least, self.most, self.starters = row, noun, least, most, starters or {}

    def check(self, data: Any) -> list[Any]:
        if not isinstance(data, list):
            raise InputError(f"Give a list, with one table for each {self.noun}.")
        for name, field in self.row.inputs().items() if isinstance(self.row, Schema) else ():
            if field.widget == "series":  # one query, not one for each row
                cells = [row.get(name) for row in data[: self.most] if isinstance(row, Mapping)]
                current().fetch("dockets.StoredSeries", [cell.get("id") for cell in cells if isinstance(cell, Mapping)])
        return check_each(self.row, data, self.least if self.required else 0, self.most)

    def json_schema(self, describe: Callable[[Any], JsonSchema]) -> JsonSchema:
        return {"type": "array", "items": describe(self.row), "maxItems": self.most}


class Either(Input):
    """One of several schemas, told apart by a key that only it has."""

    widget = "either"
    carries_marks = True

    def __init__(self, label: str, forms: Mapping[str, Schema], **options: Any) -> None:
        super().__init__(label, **options)
        self.forms = forms

    def tidy(self, data: Any) -> Any:
        """Rewrite other accepted spellings before the form is told."""
        return data

    def form_of(self, data: Any) -> str | None:
        return next((key for key in self.forms if key in data), None) if isinstance(data, Mapping) else None

    def blank(self, form: str) -> dict[str, Any]:
        return {form: self.forms[form].inputs()[form].preset}

    def check(self, data: Any) -> Any:
        form = self.form_of(self.tidy(data))
        if form is None:
            shapes = [
                f"{{{', '.join(n for n, f in s.inputs().items() if f.required or n == key)}}}"
                for key, s in self.forms.items()
            ]
            raise InputError(f"Give {listed(shapes)}.")
        return self.forms[form].check(data)

    def json_schema(self, describe: Callable[[Any], JsonSchema]) -> JsonSchema:
        return {"anyOf": [describe(form) for form in self.forms.values()]}


class Kinds(Either):
    """One of several schemas, named by `kind`."""

    def __init__(self, label: str, forms: Mapping[str, Schema], *, usual: str | None = None, **options: Any) -> None:
        super().__init__(label, forms, **options)
        self.usual = usual

    def form_of(self, data: Any) -> str | None:
        kind = (
            str(data.get("kind") or self.usual).strip().lower().replace(" ", "-") if isinstance(data, Mapping) else None
        )
        return kind if kind in self.forms else None

    def blank(self, form: str) -> dict[str, Any]:
        return {"kind": form}

    def check(self, data: Any) -> Any:
        form = self.form_of(data)
        if form is None:
            raise InputError([Problem(f"Use {listed(map(quoted, self.forms), most=30)}.", "kind")])
        scope = current()
        rest = {key: value for key, value in data.items() if key != "kind"}
        value = self.forms[form].check(rest)
        scope.resolve(data, lambda: {"kind": form, **scope.resolved(rest)})
        return value

    def json_schema(self, describe: Callable[[Any], JsonSchema]) -> JsonSchema:
        schemas = [(kind, form.json_schema(describe)) for kind, form in self.forms.items()]
        return {"anyOf": [s | {"properties": {"kind": {"const": kind}} | s["properties"]} for kind, s in schemas]}

    def columns(self) -> list[Column]:
        """The columns of every kind. Only those that all kinds require are required."""
        every = [{column.name: column for column in form.columns()} for form in self.forms.values()]
        merged = {name: column for columns in reversed(every) for name, column in columns.items()}
        needed = {name for name in merged if all(name in columns and columns[name].required for columns in every)}
        kind = Column("kind", headers=("Type", "Resource type"), required=self.usual is None)
        return [kind, *(replace(column, required=name in needed) for name, column in merged.items())]


class Stored(Input):
    """An input that may also be a stored record, `{id}`. Other keys beside `id` take the place of the record's."""

    widget = "stored"
    carries_marks = True
    #: Ready-made values that a form offers to start from, by key. A subclass that has some gives `template(key)`.
    templates: Mapping[str, str] = {}

    def __init__(self, inline: Any, model: str, **options: Any) -> None:
        super().__init__(options.pop("label", inline.label), **options)
        self.inline, self.model = inline, model

    def opened(self, key: Any) -> dict[str, Any]:
        return current().record(self.model, key).as_reference()

    def check(self, data: Any) -> Any:
        if not isinstance(data, Mapping) or "id" not in data:
            return self.inline.check(data)
        scope = current()
        stored = self.opened(data["id"])
        changes = {key: value for key, value in data.items() if key != "id"}
        merged = stored | changes
        if stored.get("confidential") and changes.get("confidential") is not True:  # a reference cannot unmark it
            both = [
                marked for marked in (stored["confidential"], changes.get("confidential")) if isinstance(marked, list)
            ]
            merged["confidential"] = stored["confidential"] is True or [name for names in both for name in names]
        value = self.inline.check(merged)
        scope.resolve(data, lambda: merged)
        return value

    def json_schema(self, describe: Callable[[Any], JsonSchema]) -> JsonSchema:
        reference = {"type": "object", "properties": {"id": {"type": "integer"}}, "required": ["id"]}
        return {"anyOf": [reference, describe(self.inline)]}

    def columns(self) -> list[Column]:
        return self.inline.columns()
