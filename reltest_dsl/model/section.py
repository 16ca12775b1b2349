"""A block of a test, and a key of a block.

Each key is declared once: what it takes, where it applies and what it means. Validation,
completion, hover, the JSON schema and the reference page all derive from that.
"""

from collections.abc import Callable, Collection, Generator, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, ClassVar, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PrivateAttr,
    SerializerFunctionWrapHandler,
    model_serializer,
)
from pydantic_core import core_schema

from reltest_dsl.core.figures import stated
from reltest_dsl.core.vocabulary import Measure, Word
from reltest_dsl.model.context import Context
from reltest_dsl.model.readers import Reader
from reltest_dsl.model.table import Table

_FIELDS = {"": "label", "from": "from_"}


@dataclass(frozen=True)
class Key:
    """A field that is written as `key = value`."""

    reader: Reader
    purpose: str
    measures: Collection[Measure] | None = None
    """The measures to which it applies, if not all."""
    default: Word | int | Fraction | None = None
    """What holds where it is not written, and the field is None. A share is a `Fraction`."""
    needs: tuple[str, ...] = ()
    """Keys of `constraints` without which it means nothing. `usage` has a default for time."""
    unless: Callable[[Context], str | None] = lambda _: None
    """The sort of test to which it does not apply, if the test is of that sort."""

    @property
    def default_text(self) -> str:
        return stated(self.default) if isinstance(self.default, Fraction) else str(self.default)

    @property
    def meaning(self) -> str:
        if self.default is None:
            return self.purpose
        shown = f"`{self.default}`" if isinstance(self.default, Word) else self.default_text
        return f"{self.purpose} Default: {shown}."

    def __get_pydantic_core_schema__(self, _source: object, _handler: object) -> Any:
        def read(value: object, info: core_schema.ValidationInfo) -> object:
            """For a block that is made alone. In a test it is read again, in the test's units."""
            label = next(iter(info.data.values()), None)
            label = label if isinstance(label, Word) else None
            context = Context(label if isinstance(label, Measure) else None, label=label)
            return self.reader.read((info.field_name or "").rstrip("_"), value, context)

        write = core_schema.plain_serializer_function_ser_schema(self.reader.write)
        schema = core_schema.with_info_plain_validator_function(read, serialization=write)
        return core_schema.nullable_schema(schema)

    def __get_pydantic_json_schema__(self, _schema: object, _handler: object) -> dict[str, Any]:
        description = f"{self.meaning} Takes {self.reader.describe()}."
        return {"anyOf": [self.reader.json_schema(), {"type": "null"}], "description": description}


def label_field(key: str) -> Any:
    return Field(None, validation_alias=key, serialization_alias=key)


def _as_written(value: object) -> object:
    if isinstance(value, Table):
        return [" | ".join(row) for row in value.written] or value
    if type(value) is tuple:
        return list(map(_as_written, value))
    return value if isinstance(value, int) else str(value)


class Section(BaseModel):
    """A block inside a test. Every key is optional here; the rules say which are needed."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        defer_build=True,
        serialize_by_alias=True,
        validate_by_name=True,
    )

    word: ClassVar[str]
    labels: ClassVar[tuple[Word, ...]] = ()
    label_key: ClassVar[str] = ""
    """What Python and JSON call the field `label`, the word after the block's own."""
    same_thing: ClassVar[tuple[tuple[str, str], ...]] = ()
    """Pairs of keys that say one thing in two ways, so that only one may be written."""

    _implied: frozenset[str] = PrivateAttr(frozenset())

    @property
    def implied(self) -> frozenset[str]:
        """The keys whose values a plan's name brought. The label's key is the empty one."""
        # Pydantic reaches a private attribute by a slow path, and the solver asks often.
        keys: frozenset[str] = (self.__pydantic_private__ or {})["_implied"]
        return keys

    def implying(self, values: Mapping[str, object]) -> Self:
        copy = self.model_copy(update={self.field_of(key): at for key, at in values.items()})
        copy._implied = self._implied.union(values)
        return copy

    def changed(self, key: str, value: object) -> Self:
        """With one value written, or with None removed, and no check."""
        copy = self.model_copy(update={self.field_of(key): value})
        if key in self._implied:
            copy._implied = self._implied - {key}
        return copy

    def __iter__(self) -> Generator[tuple[str, Any], None, None]:
        """As it was given, so that a name brings its values anew when it is read again."""
        implied = set(map(self.field_of, self._implied))
        return ((name, None if name in implied else at) for name, at in super().__iter__())

    @model_serializer(mode="wrap")
    def _as_given(self, serialise: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        # With a return type, pydantic would drop the fields from the schema of the output.
        return serialise(self.model_copy(update=dict(self)) if self._implied else self)

    def __repr_args__(self) -> Iterator[tuple[str, object]]:
        """Only what is given, and as it would be written."""
        for name, value in self:
            if value is not None and value != ():
                shown = value if name == "clauses" else _as_written(value)
                yield self.label_key if name == "label" else name, shown

    def header(self) -> str:
        return f"{self.word} {getattr(self, 'label', None) or ''}".strip()

    @classmethod
    @cache
    def declared(cls) -> dict[str, Key]:
        return {
            field.alias or name: key
            for name, field in cls.model_fields.items()
            for key in field.metadata
            if isinstance(key, Key)
        }

    @classmethod
    def names_for(cls, key: str) -> tuple[str, ...]:
        """The key, and any other that says the same thing."""
        return key, *(at for pair in cls.same_thing if key in pair for at in pair if at != key)

    @classmethod
    def labels_taking(cls, key: str) -> Collection[Word | None]:
        """The labels under which a key may be written. None stands for no label."""
        return (None, *cls.labels)

    @classmethod
    def applies(cls, key: str, context: Context) -> bool:
        declared = cls.declared()[key]
        by_measure = declared.measures is None or context.measure in (*declared.measures, None)
        by_label = context.label in cls.labels_taking(key)
        return by_measure and by_label and not declared.unless(context)

    @classmethod
    @cache
    def empty(cls) -> Self:
        return cls.model_construct()

    @classmethod
    def field_of(cls, key: str) -> str:
        """The field that holds a key, or with no key the label."""
        return _FIELDS.get(key, key)

    def get(self, key: str) -> Any:
        return getattr(self, _FIELDS.get(key, key))

    def written(self) -> dict[str, Any]:
        """The keys that have a value, implied ones too."""
        fields = vars(self)
        return {
            key: value
            for key in self.declared()
            if (value := fields[_FIELDS.get(key, key)]) is not None
        }
