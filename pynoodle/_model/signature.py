"""What a model declares, as far as fitting data to it and labelling its results need to know."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from pynoodle._model.labels import NO_LABELS, VALUE, Labelling, Labels, Slot


@dataclass(frozen=True)
class IndexSet:
    """The numbers from `first`. With `count` of them, the parameter `size` is `count + offset`.

    `members` are the names that the model itself gives them.
    """

    name: str
    first: int = 1
    size: str | None = None
    offset: int = 0
    members: tuple[str, ...] = ()


@dataclass(frozen=True)
class Declaration:
    """A parameter or an array of variables. `values` is set where those number something.

    `is_nominal` says that no arithmetic touches the values, so that any names may stand for them.
    `default_name` is the parameter that is all of its default.
    """

    name: str
    axes: tuple[IndexSet, ...]
    values: IndexSet | None = None
    is_parameter: bool = True
    is_required: bool = False
    is_nominal: bool = False
    default_name: str | None = None
    is_text: bool = False

    def index_set(self, axis: int) -> IndexSet | None:
        return self.values if axis == VALUE else self.axes[axis]


@dataclass(frozen=True)
class Signature:
    """Slots of one kind in `kinds` number the same things."""

    declarations: Mapping[str, Declaration]
    kinds: Mapping[Slot, Hashable] = field(default_factory=dict)

    @cached_property
    def positions(self) -> set[Slot]:
        """The axes that count places in an order, though their index set is that of its members."""
        kinds, every = self.kinds, self.declarations.values()
        of_data = {
            kinds.get((p.name, a)): members
            for p in self.parameters
            for a, members in enumerate(p.axes)
        }
        orders = {
            kinds[each.name, 0]
            for each in every
            if len(each.axes) == 1 and of_data.get(kinds.get((each.name, VALUE))) == each.axes[0]
        }
        return {
            slot
            for slot, kind in kinds.items()
            if kind in orders - of_data.keys() and slot[1] != VALUE
        }

    @cached_property
    def index_sets(self) -> list[IndexSet]:
        every = (members for d in self.declarations.values() for members in (*d.axes, d.values))
        return list(dict.fromkeys(filter(None, every)))

    def labels_of(self, index_set: str | None, labels: Labelling) -> Labels:
        for (array, axis), own in labels.items():
            members = self.declarations[array].index_set(axis)
            if members and members.name == index_set:
                return own
        return NO_LABELS

    def axis_titles(self, name: str) -> list[str]:
        """What to call each axis of an array, in a table of its values."""
        titles: list[str] = []
        for axis, members in enumerate(self.declarations[name].axes):
            title = members.name if members.name.isidentifier() else "index"
            title = "position" if (name, axis) in self.positions else title
            titles.append(f"{title}_{axis + 1}" if title in titles else title)
        return titles

    @property
    def parameters(self) -> list[Declaration]:
        return [each for each in self.declarations.values() if each.is_parameter]
