"""What every reader hands over: pairs of indexes, before loops and repeats are dealt with."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Bools, Floats, Ints
from netdemic._support.files import Record
from netdemic.errors import InputError
from netdemic.io.options import Column, Options, spelled

CONTACTS = "contacts"  # The weight that counts how often each pair is listed.
TIMED_ADVICE = "To use the contacts as they happened, give --timed (read_timed)."


@dataclass
class Contacts:
    """The pairs in a file. They have weights only if the options need them."""

    format: str
    pairs: Ints
    labels: Sequence[Hashable]
    rows: int
    weights: Floats | None = None
    weight: Column | None = None  # The weight that was read, or else the one that is on offer.
    directed: bool = False  # The file shows that its edges have a direction.
    parts: int = 1  # The columns that one ID takes.
    attributes: dict[str, Sequence[Hashable]] = field(default_factory=dict)
    details: Record = field(default_factory=dict)


def counts_contacts(weight: Column | None) -> bool:
    """Whether a name that is not in the file asks for the number of contacts."""
    return str(weight).lower() in (CONTACTS, "count")


def with_values(contacts: Contacts, values: Floats | None, options: Options) -> Contacts:
    """Settle the weights for a format that has at most one number per edge, without a name."""
    contacts.weight = None if values is None else "weight"
    if not options.needs_weights:
        return contacts
    if values is None:
        raise no_such_weight(options.weight, [])
    if str(options.weight).lower() not in ("none", "weight", "value", "3"):
        raise no_such_weight(options.weight, ["weight"])
    contacts.weights = values
    return contacts


def no_such_weight(weight: Column | None, offered: Sequence[Column]) -> InputError:
    """The error for weights that were asked for, but are not there or not clear."""
    if not offered:
        return InputError("it has no weights. Leave out weight / --weight and min_weight.")
    if weight is None:
        return InputError(
            "it is unclear which weight the minimum applies to. Name one of "
            f"{checks.brief(list(offered), 200)}, as in {spelled('weight', offered[0])}."
        )
    return InputError(f"it has no weight {checks.brief(weight)}. {checks.choices(weight, offered)}")


def both_ways(contacts: Contacts, undirected: Bools | bool, options: Options) -> Contacts:
    """Where direction is kept, add the reverse of each pair that the file says has none."""
    which = np.broadcast_to(undirected, len(contacts.pairs))
    if not (options.directed and which.any()):
        return contacts
    if which.all():
        raise InputError(
            "it says that its edges have no direction. Leave out directed / --directed."
        )
    contacts.pairs = np.concatenate([contacts.pairs, contacts.pairs[which, ::-1]])
    if contacts.weights is not None:
        contacts.weights = np.concatenate([contacts.weights, contacts.weights[which]])
    return contacts


def sides_apart(contacts: Contacts, side: Column, notes: list[str]) -> None:
    """Make the second ends other people than the first, although they are numbered alike."""
    pairs, labels = contacts.pairs, contacts.labels
    left, one = np.unique(pairs[:, 0], return_inverse=True)
    right, other = np.unique(pairs[:, 1], return_inverse=True)
    lone = np.setdiff1d(np.arange(len(labels)), pairs)
    contacts.pairs = np.column_stack([one, other + len(left) + len(lone)])
    contacts.labels = two_sides(
        [labels[u] for u in (*left.tolist(), *lone.tolist())],
        [labels[v] for v in right.tolist()],
        side,
        notes,
    )


def two_sides(
    left: Sequence[Hashable], right: Sequence[Hashable], side: Column, notes: list[str]
) -> tuple[Hashable, ...]:
    """The labels of both sides. If they clash, those of the second get its name as a prefix."""
    if (taken := set(left)).isdisjoint(right):
        return (*left, *right)
    renamed = [f"{side}:{label}" for label in right]
    if not taken.isdisjoint(renamed):
        raise InputError(
            f"labels that start with {side}: clash with the second side's. Rename them."
        )
    notes.append(f"The two sides are different people; the second has labels like {renamed[0]!r}.")
    return (*left, *renamed)


def blank_out(contacts: Contacts, gone: Sequence[int]) -> None:
    """Take out these people, and leave −1 for them in the pairs."""
    stays = np.ones(len(contacts.labels), dtype=bool)
    stays[list(gone)] = False
    contacts.pairs = np.append(np.where(stays, np.cumsum(stays) - 1, -1), -1)[contacts.pairs]
    contacts.labels = tuple(compress(contacts.labels, stays))
    contacts.attributes = {
        name: tuple(compress(values, stays)) for name, values in contacts.attributes.items()
    }


def drop_people(contacts: Contacts, gone: Sequence[int]) -> None:
    """Take out these people and their pairs."""
    blank_out(contacts, gone)
    kept = (contacts.pairs >= 0).all(axis=1)
    contacts.pairs = contacts.pairs[kept]
    contacts.weights = None if contacts.weights is None else contacts.weights[kept]
