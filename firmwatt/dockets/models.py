"""Dockets, and the records that every app shares."""

import hashlib
import secrets
import weakref
import zlib
from datetime import timedelta
from typing import Any, Self

import numpy as np
from django.contrib.auth.models import User
from django.db import IntegrityError, models, transaction
from django.urls import reverse
from django.utils import timezone

from firmwatt.errors import InputError, Problem
from firmwatt.exhibits import archive
from firmwatt.exhibits.redaction import public_version
from firmwatt.exhibits.report import Report
from firmwatt.figures import Provenance, Text
from firmwatt.reading import File
from firmwatt.series import Series, pack, unpack


class Role(models.IntegerChoices):
    """Each role may do all that those before it may."""

    PUBLIC = 1, "Public reader"
    READER = 2, "Confidential reader"
    EDITOR = 3, "Editor"
    OWNER = 4, "Owner"


class DocketQuerySet(models.QuerySet["Docket"]):
    def visible_to(self, user: User, role: int = Role.READER) -> Self:
        """Who sees what is decided here alone. An administrator is no exception: parties share an installation."""
        return self.filter(memberships__user=user, memberships__role__gte=role)

    def start(self, user: User, **fields: Any) -> "Docket":
        """A new docket with its first member."""
        with transaction.atomic():
            docket = self.create(**fields)
            Membership.objects.create(docket=docket, user=user, role=Role.OWNER)
        return docket

    def personal(self, user: User) -> "Docket":
        """The docket for work that names no other. Nobody else can be let into it."""
        if docket := self.filter(personal_to=user).first():
            return docket
        try:
            return self.start(user, name="My workspace", personal_to=user)
        except IntegrityError:  # another request has just made it
            return self.get(personal_to=user)


class Docket(models.Model):
    """One party's work on one proceeding."""

    name = models.CharField(max_length=200)
    utility = models.CharField("utility or party", max_length=200, blank=True)
    case_number = models.CharField(max_length=80, blank=True)
    members = models.ManyToManyField(User, through="Membership", related_name="dockets")
    personal_to = models.OneToOneField(User, models.PROTECT, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    objects = DocketQuerySet.as_manager()

    class Meta:
        ordering = ("name", "pk")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("docket", args=[self.pk])

    @property
    def is_personal(self) -> bool:
        return self.personal_to_id is not None

    def role_of(self, user: Any) -> int:
        """0 for an outsider."""
        return self.memberships.filter(user=user).values_list("role", flat=True).first() or 0

    def set_role(self, user: User, role: int | None) -> None:
        with transaction.atomic():
            Docket.objects.select_for_update().get(pk=self.pk)
            if role is None:
                self.memberships.filter(user=user).delete()
            else:
                self.memberships.update_or_create(user=user, defaults={"role": role})
            if role != Role.OWNER:
                self.invitations.filter(created_by=user).delete()
            if not self.memberships.filter(role=Role.OWNER).exists():
                raise InputError("A docket must keep an owner. Make someone else one first.")


class Membership(models.Model):
    docket = models.ForeignKey(Docket, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    role = models.PositiveSmallIntegerField(choices=Role.choices)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("docket", "user"), name="one_role_in_a_docket"),)

    def __str__(self) -> str:
        return f"{self.user} as {self.get_role_display().lower()}"


class RecordQuerySet(models.QuerySet[Any]):
    """A record is seen by those cleared for its docket. One with no docket, a published price, is common to all."""

    def visible_to(self, user: User) -> Self:
        return self.filter(models.Q(docket__in=Docket.objects.visible_to(user)) | self._common())

    def published_to(self, user: User) -> Self:
        """The runs or packages whose public versions this user may see. A public reader sees no other record."""
        finished = models.Q(status=Run.DONE) if self.model is Run else models.Q()
        return self.filter(
            models.Q(docket__in=Docket.objects.visible_to(user))
            | models.Q(finished, docket__in=Docket.objects.visible_to(user, Role.PUBLIC))
        )

    def usable_in(self, docket: Docket | None) -> Self:
        return self.filter(models.Q(docket=docket) | self._common())

    def _common(self) -> models.Q:
        return models.Q(docket__isnull=True) if self.model._meta.get_field("docket").null else models.Q()


class Record(models.Model):
    docket = models.ForeignKey(Docket, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    #: Raised by each edit, so that an edit of an earlier one can be refused.
    revision = models.PositiveIntegerField(default=1)

    objects = RecordQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        self.revision += not self._state.adding
        with transaction.atomic():  # with its entry in the audit log
            super().save(**options)


class Definition(Record):
    """A named part of a case, kept as it would be written inline: a fleet, a resource, a system."""

    name = models.CharField(max_length=200)
    definition = models.JSONField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    def as_input(self) -> dict[str, Any]:
        """The record as the API and its form show it."""
        return dict(self.definition)

    def as_reference(self) -> dict[str, Any]:
        """What `{id}` stands for in a case."""
        return self.as_input()


class Upload(Record):
    """A file exactly as it was uploaded, kept beside what was read from it."""

    name = models.CharField(max_length=255)
    deflated = models.BinaryField()
    #: False while its preview waits to be confirmed.
    kept = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def of(cls, file: File, docket: Docket, *, kept: bool) -> "Upload":
        return cls.objects.create(
            docket=docket, name=file.name[:255], deflated=zlib.compress(file.content, 1), kept=kept
        )

    def file(self) -> File:
        return File(self.name, zlib.decompress(self.deflated))


class StoredSeries(Record):
    """A series that never changes. An edit is a new row, which `replaces` the old."""

    name = models.CharField(max_length=200)
    version = models.PositiveIntegerField(default=1)
    replaces = models.OneToOneField("self", models.SET_NULL, null=True, related_name="replaced_by")
    upload = models.ForeignKey(Upload, models.RESTRICT, null=True, related_name="+")
    #: How the upload was read.
    options = models.JSONField(default=dict)
    packed = models.BinaryField()
    #: As `Series.start`: ISO text, in UTC if there is a zone.
    start = models.CharField(max_length=16)
    interval_minutes = models.PositiveSmallIntegerField()
    timezone = models.CharField(max_length=64, blank=True)
    unit = models.CharField(max_length=10, blank=True)
    intervals = models.PositiveIntegerField()
    gaps = models.PositiveIntegerField()
    missing = models.CharField(max_length=12, default="refuse")
    source = models.TextField(blank=True)
    confidential = models.BooleanField(default=False)
    flags = models.JSONField(default=list)

    _opened: Any = type(None)

    class Meta:
        verbose_name = "series"
        verbose_name_plural = "series"

    def __str__(self) -> str:
        return self.name if self.version == 1 else f"{self.name} (version {self.version})"

    def save(self, **options: Any) -> None:
        if not self._state.adding:
            raise TypeError("a stored series never changes")
        super().save(**options)

    def hold(self, series: Series) -> None:
        self.packed, self.start, self.interval_minutes = pack(series.values), str(series.start), series.interval_minutes
        self.timezone, self.unit = series.timezone or "", series.unit
        self.intervals, self.gaps = len(series), int(np.isnan(series.values).sum())

    def series(self) -> Series:
        """Its values are opened once for as long as anything holds them."""
        values = self._opened()
        if values is None:
            values = unpack(bytes(self.packed))
            self._opened = weakref.ref(values)
        cited = Text(f"{self}: {self.source}" if self.source else str(self))
        provenance = Provenance(self.confidential, (cited,), tuple(map(Text, self.flags))).sealed()
        start, zone = np.datetime64(self.start), self.timezone or None
        return Series(values, start, self.interval_minutes, zone, self.unit, self.missing, provenance)


class Run(Record):
    """A calculation as it was run. Nothing that is edited later changes it."""

    calculation = models.CharField(max_length=60)
    title = models.CharField(max_length=200)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    #: The case as it was given.
    inputs = models.JSONField()
    #: The case with its defaults, rule parameters and references written out.
    resolved_inputs = models.JSONField()
    #: The figures and the exhibit, in the format of `firmwatt.exhibits.archive`.
    archived_report = models.JSONField(null=True)
    #: The path, title and unit of its main results, and whether each is a series, for forms to offer.
    outputs = models.JSONField(default=list)
    confidential = models.BooleanField(default=False)
    version = models.CharField(max_length=40)

    QUEUED, RUNNING, DONE, FAILED, CANCELLED = "queued", "running", "done", "failed", "cancelled"
    UNFINISHED = (QUEUED, RUNNING)
    status = models.CharField(max_length=10, default=DONE, db_index=True)
    #: The runs that it took results from.
    linked_runs = models.JSONField(default=list)
    #: For a run in the background: see `firmwatt.dockets.jobs`.
    attempt = models.PositiveSmallIntegerField(default=0)
    heartbeat = models.DateTimeField(null=True)
    stage = models.CharField(max_length=100, blank=True)
    progress = models.FloatField(default=0)
    #: Why it failed, as messages with their fields.
    problems = models.JSONField(default=list)

    #: The fields that a list leaves in the database.
    BULKY = ("inputs", "resolved_inputs", "archived_report", "outputs")

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    def report(self) -> Report:
        if self.archived_report is None:
            raise InputError(f"Run {self.pk} has no results: its status is {self.status}.")
        return archive.load(self.archived_report)

    def is_open_to(self, user: Any) -> bool:
        return self.docket.role_of(user) >= Role.READER

    def report_for(self, user: Any) -> Report:
        return self.report() if self.is_open_to(user) else public_version(self.report())

    def error(self) -> InputError:
        return InputError(Problem(*problem) for problem in self.problems)


class Use(models.Model):
    """A stored record that a run used, which therefore cannot be deleted."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="uses")
    model = models.CharField(max_length=60)
    key = models.BigIntegerField()

    class Meta:
        indexes = (models.Index(fields=("model", "key")),)

    def __str__(self) -> str:
        return f"{self.model} {self.key}"


class RunPart(models.Model):
    """See `firmwatt.dockets.parts`."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="+")
    key = models.CharField(max_length=80)
    worker = models.CharField(max_length=32, blank=True)
    heartbeat = models.DateTimeField()
    result = models.BinaryField(null=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("run", "key"), name="one_of_each_part"),)

    def __str__(self) -> str:
        return self.key


class Package(Record):
    """A filing as it was issued."""

    title = models.CharField(max_length=200)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    #: Each run's id and its label, in order.
    exhibits = models.JSONField()
    confidential = models.BooleanField(default=False)
    #: The two ZIP files. The second is empty if nothing is withheld from the first.
    public = models.BinaryField()
    whole = models.BinaryField()

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return self.title

    def save(self, **options: Any) -> None:
        if not self._state.adding:
            raise TypeError("an issued package never changes")
        super().save(**options)


class AuditEntry(models.Model):
    DOWNLOADED, REFUSED = "downloaded", "login refused"

    at = models.DateTimeField(auto_now_add=True)
    #: None for the command line, or for someone who is not logged in.
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    docket = models.ForeignKey(Docket, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=20)
    what = models.CharField(max_length=300)
    model = models.CharField(max_length=60, blank=True)
    key = models.BigIntegerField(null=True)
    before = models.JSONField(null=True)
    after = models.JSONField(null=True)

    class Meta:
        indexes = (models.Index(fields=("model", "key")), models.Index(fields=("action", "at")))

    def __str__(self) -> str:
        return f"{self.action} {self.what}"


class Invitation(models.Model):
    """A link that works once, within a week. Only its digest is kept."""

    LASTS = timedelta(days=7)

    digest = models.CharField(max_length=64, unique=True)
    created_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    docket = models.ForeignKey(Docket, models.CASCADE, null=True, related_name="invitations")
    role = models.PositiveSmallIntegerField(choices=Role.choices, default=Role.PUBLIC)
    #: The user whose password it sets.
    resets = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")

    def __str__(self) -> str:
        return (
            f"new password for {self.resets}"
            if self.resets
            else self.get_role_display().lower()
            if self.docket_id
            else "new user"
        )

    @classmethod
    def open(cls) -> "models.QuerySet[Invitation]":
        return cls.objects.filter(created_at__gt=timezone.now() - cls.LASTS, created_by__is_active=True)

    @classmethod
    def issue(cls, user: User, **fields: Any) -> str:
        token = secrets.token_hex(24)
        if fields.get("resets"):
            cls.objects.filter(resets=fields["resets"]).delete()
        cls.objects.create(created_by=user, digest=ApiToken.digest_of(token), **fields)
        return token


class ApiToken(models.Model):
    """Only a token's digest is kept, so the database cannot give the token away."""

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=100, default="Command line")
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Token of {self.user}"

    @staticmethod
    def digest_of(token: str) -> str:
        return hashlib.sha256(token.encode()).hexdigest()

    @classmethod
    def issue(cls, user: User, name: str = "Command line") -> str:
        token = secrets.token_hex(24)
        cls.objects.create(user=user, name=name, digest=cls.digest_of(token))
        return token
