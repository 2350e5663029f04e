"""The spec: a YAML file that names a model, its instances and settings. See docs/spec.md."""

import difflib
import re
from typing import Annotated, Any, Literal, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from pynoodle._formats.instances import FORMATS
from pynoodle._formats.yaml_document import YamlDocument
from pynoodle._model.errors import InputError

MAX_SIZES = 1000


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) or value is None else [value]


def _numbers(value: Any) -> Any:
    if isinstance(value, str) and (ends := re.fullmatch(r"(\d{1,9}) *\.\. *(\d{1,9})", value)):
        return list(range(int(ends[1]), int(ends[2]) + 1)[: MAX_SIZES + 1])
    return _listed(value)


def _known_format(value: Any) -> Any:
    value = value.lower() if isinstance(value, str) else value
    if value is not None and value not in FORMATS:
        raise ValueError(f"expected one of {', '.join(FORMATS)}")
    return value


Sizes = Annotated[list[int], BeforeValidator(_numbers), Field(min_length=1, max_length=MAX_SIZES)]
Names = Annotated[list[str] | None, BeforeValidator(_listed)]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _tidy(cls, given: Any) -> Any:
        """Keys may come in any case, and a key with nothing after it takes its default."""
        if not isinstance(given, dict):
            return given
        folded = {key.lower() if isinstance(key, str) else key: v for key, v in given.items()}
        if len(folded) < len(given):
            raise ValueError("a key is given twice, in different cases")
        return {k: v for k, v in folded.items() if v is not None or k not in cls.model_fields}


class Source(_Section):
    """Instances: a file or pattern, data to add to it, and sizes to cut it to."""

    file: str | None = None
    data: dict[str, Any] = {}
    sizes: dict[str, Sizes] = {}


def _sources(value: Any) -> Any:
    return [{"file": item} if isinstance(item, str) else item for item in _listed(value)]


Sources = Annotated[list[Source], BeforeValidator(_sources)]


class GrammarSettings(_Section):
    local_scopes: bool = True
    symmetry_breaking: bool = True
    limited_depth: bool = True
    global_names: int = Field(default=3, ge=2, le=20)
    local_names: int = Field(default=2, ge=2, le=20)


class EvolutionSettings(_Section):
    population: int = Field(default=1000, ge=2, le=1_000_000)
    generations: int = Field(default=50, ge=0, le=1_000_000)
    elites: int = Field(default=10, ge=0)
    tournament: int = Field(default=2, ge=1, le=1000)
    crossover: float = Field(default=0.75, ge=0, le=1)
    mutations: int = Field(default=2, ge=0, le=100)
    initial_depth: int = Field(default=10, ge=6, le=30)
    max_depth: int = Field(default=90, ge=10, le=200)
    counterexamples: int = Field(default=4, ge=0, le=100)

    @model_validator(mode="after")
    def _consistent(self) -> "EvolutionSettings":
        if self.elites > self.population:
            raise ValueError("there are more elites than the population holds")
        if self.initial_depth > self.max_depth:
            raise ValueError("initial_depth is above max_depth")
        return self


class EnumerationSettings(_Section):
    size: int = Field(default=5, ge=0, le=8)
    effort: int = Field(default=1_500_000_000, ge=1, le=10**15)


class SelectionSettings(_Section):
    candidates: int = Field(default=60, ge=1, le=10_000)
    operators: int = Field(default=3, ge=1, le=20)
    effort: int = Field(default=3_000_000, ge=1000, le=10**15)


class LearningSettings(_Section):
    effort: int | None = Field(default=None, ge=1000, le=10**15)


class Spec(_Section):
    version: Literal[1] = 1
    model: str
    format: Annotated[str | None, BeforeValidator(_known_format)] = None
    data: dict[str, Any] = {}
    unrounded: bool = False
    operators: str | None = None
    keep: Names = None
    penalise: Names = None
    training: Sources = []
    configurations: int = Field(default=2, ge=1, le=100)
    verification: Sources = []
    race: Sources = []
    holdout: Sources = []
    fitness: str = "paper-2opt"
    grammar: GrammarSettings = GrammarSettings()
    evolution: EvolutionSettings = EvolutionSettings()
    enumeration: EnumerationSettings = EnumerationSettings()
    selection: SelectionSettings = SelectionSettings()
    learning: LearningSettings = LearningSettings()


def read_spec(document: YamlDocument) -> Spec:
    if not isinstance(document.content, dict):
        raise document.error("expected a spec, with lines such as 'model: my-model.pl'", ())
    try:
        return Spec.model_validate(document.content)
    except ValidationError as failure:
        # A misspelt key also shows as a missing one; the misspelling is the cause.
        faults = sorted(failure.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise _explained(document, faults[0]) from None


def _explained(document: YamlDocument, fault: Any) -> InputError:
    location = tuple(fault["loc"])
    where = ".".join(part for part in location if isinstance(part, str))
    if fault["type"] == "missing":
        return document.error(f"the key {where} is missing", location)
    if fault["type"] == "extra_forbidden":
        keys = list(_section_at(location[:-1]).model_fields)
        close = difflib.get_close_matches(str(location[-1]), keys, 1)
        hint = f"did you mean {close[0]}?" if close else f"expected one of {', '.join(keys)}"
        return document.error(f"unknown key {where}; {hint}", location)
    if fault["type"] == "model_type":
        keys = list(_section_at(location).model_fields)
        return document.error(f"{where}: expected keys among {', '.join(keys)}", location)
    cause = fault["msg"].removeprefix("Value error, ").replace("Input should be", "expected")
    found = "" if isinstance(fault["input"], dict | list) else f", found {fault['input']!r:.60}"
    return document.error(f"{where or 'spec'}: {cause}{found}", location)


def _section_at(location: tuple[Any, ...]) -> type[BaseModel]:
    section: Any = Spec
    for part in location:
        is_key = isinstance(part, str)
        section = section.model_fields[part].annotation if is_key else get_args(section)[0]
    return section  # type: ignore[no-any-return]
