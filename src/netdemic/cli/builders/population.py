"""The population that the settings describe."""

import os
import re
from collections.abc import Callable, Hashable, Sequence

import netdemic as nd
from netdemic._support import checks
from netdemic._support.files import Record
from netdemic.cli import values
from netdemic.cli.builders.start import label
from netdemic.cli.settings import Section
from netdemic.errors import InputError
from netdemic.io import read_contact_matrix, read_groups
from netdemic.populations.base import Population
from netdemic.populations.graph.factors import FACTORS
from netdemic.populations.network import Network

_Builder = Callable[[Section, Network | None], Population]

_LAYOUT = ("header", "separator", "decimal", "encoding", "sheet")
_FAMILIES: dict[str, Callable[..., nd.Degrees]] = {
    "poisson": nd.Degrees.poisson,
    "regular": nd.Degrees.regular,
    "negative-binomial": nd.Degrees.negative_binomial,
    "power-law": nd.Degrees.power_law,
}
# A setting that only one kind has says which is meant.
_IMPLIED = {
    "assortativity": "correlated",
    "joint": "correlated",
    "contact_matrix": "groups",
    "shares": "groups",
    "weights": "weighted",
    "triangles": "clustered",
    "motifs": "clustered",
    "rate": "swapping",
    "forming_rate": "dormant",
    "contacts": "well-mixed",
}


def build_population(settings: Section) -> Population:
    """A network, or a description."""
    kind = settings.take("kind") or next(
        (k for key, k in _IMPLIED.items() if key in settings), None
    )
    if kind is not None and str(kind) not in _KINDS:
        raise InputError(f"There is no kind {checks.brief(kind)}. {checks.choices(kind, _KINDS)}")
    network = _network(settings) if "file" in settings else None
    if network is None and kind is None and "degrees" not in settings:
        raise InputError("Give a file of contacts, or a description such as --degrees poisson:5.")
    if network is None and kind is None and "groups" in settings and _is_survey(settings):
        kind = "groups"
    made = network if network and kind is None else _KINDS[kind or "degrees"](settings, network)
    settings.finish(repr(made))
    return made


def degrees(name: str, value: object, settings: Section | None = None) -> nd.Degrees:
    """A named family, a table, or a survey file."""
    if settings is not None and isinstance(value, str) and _is_file(value):
        return nd.read_degrees(value, **_survey_options(settings))
    if isinstance(value, str) and value[:1].isalpha():
        return values.family(name, value, _FAMILIES)
    return nd.Degrees(values.table(name, value))


def _is_file(value: str) -> bool:
    looks_like_one = re.fullmatch(r"-|[^:=]*(\.[A-Za-z]\w*|/[^:=]*)", value)
    return bool(looks_like_one) or os.path.isfile(value)  # noqa: PTH113 (never raises)


def _is_survey(settings: Section) -> bool:
    return isinstance(given := settings.peek("degrees"), str) and _is_file(given)


def position(value: object) -> object:
    """A column's number, or else its name."""
    return int(value) if isinstance(value, str) and value.isdecimal() else value


def by_position(settings: Section, *keys: str) -> Record:
    """Those of these settings that are given, each of which may be a column's number."""
    return {key: position(value) for key, value in settings.take_given(*keys).items()}


def reading_options(settings: Section) -> Record:
    """What files of contacts and surveys have in common."""
    options = by_position(settings, "weight", "node_columns", *_LAYOUT)
    options |= settings.take_given("nodes", "min_weight", "missing")
    if isinstance(codes := options.get("missing"), str) and codes not in ("none", ""):
        options["missing"] = values.items("--missing", codes)
    return options


def _survey_options(settings: Section) -> Record:
    options = by_position(settings, "column", "counts") | settings.take_given("diary")
    return reading_options(settings) | options


def _network(settings: Section) -> Network:
    options = reading_options(settings) | settings.take_given(
        "format", "comments", "two_sided", "directed"
    )
    if "columns" in settings:
        options["columns"] = [*map(position, values.items("--columns", settings.take("columns")))]
    network = nd.read_network(settings.take("file"), **options)
    if settings.take("unweighted"):
        network = network.without_weights()
    if "groups" in settings:
        network = network.grouped_by(attribute_of(network, settings.take("groups")))
    return with_people(network, settings)


def with_people(network: Network, settings: Section) -> Network:
    """With any personal factors. A table is by group if there are groups, and else by person."""
    by = network.group_attribute
    for what, given in settings.take_given(*FACTORS).items():
        if values.is_table(given) and str(given) not in network.attributes:
            table = _named(what, given, network.cohorts().group_names if by else network.labels)
            if not by and network.attributes and set(table).isdisjoint(network.labels):
                raise InputError(
                    f"--{what} names no person. For a factor by group, add --groups ATTRIBUTE."
                )
            network = network.with_people(**{what: table}, by=by)
        else:
            network = network.with_people(
                **{what: given if isinstance(given, list) else str(given)}, by=None
            )
    return network


def _named(key: str, given: object, names: Sequence[Hashable]) -> dict[Hashable, float]:
    return values.table(f"--{key}", given, lambda _, typed: label(names, typed))


def _per_group(
    key: str, given: object, names: Sequence[Hashable]
) -> dict[Hashable, float] | list[float]:
    """A table by name, or numbers in the order of the groups."""
    if values.is_table(given):
        return _named(key, given, names)
    return [values.number(f"--{key}", item) for item in values.items(f"--{key}", given)]


def attribute_of(network: Network, given: object) -> str:
    """Roles in a file of contacts may also be named by one or both of their columns."""
    named = {str(item) for item in values.items("--groups", given)}
    for name, columns in network.reading.get("roles", {}).items():
        if str(given) not in network.attributes and named and named <= set(map(str, columns)):
            return str(name)
    return str(given)


def _degrees(settings: Section, network: Network | None) -> nd.Degrees:
    if network is None:
        return degrees("--degrees", settings.need("degrees", "This population"), settings)
    return nd.Degrees.from_network(_plain(network))


def _plain(network: Network) -> Network:
    if network.weights is not None:
        raise InputError("This kind of population cannot use weights. Add --unweighted.")
    return network


def _correlated(settings: Section, network: Network | None) -> Population:
    if "joint" in settings:
        joint = values.table("joint", settings.take("joint"), values.pair)
        return nd.Correlated(joint, **settings.take_given("isolated"))
    if network and "assortativity" not in settings:
        return nd.Correlated.from_network(_plain(network))
    wanted = settings.need("assortativity", "A correlated population")
    return nd.Correlated.with_assortativity(_degrees(settings, network), wanted)


def _groups(settings: Section, network: Network | None) -> Population:
    if network:
        return nd.Groups.from_network(_plain(network))
    groups = _contact_matrix(settings) if "contact_matrix" in settings else _by_degrees(settings)
    given = settings.take_given(*FACTORS).items()
    return groups.with_people(
        **{what: _per_group(what, each, groups.names) for what, each in given}
    )


def _contact_matrix(settings: Section) -> nd.Groups:
    shares = settings.need("shares", "A contact matrix")
    if not (isinstance(shares, str) and _is_file(shares)):
        shares = _per_group("shares", shares, ())
    options = by_position(settings, "column", "separator", "decimal", "encoding", "sheet")
    options |= settings.take_given("transposed", "dispersion")
    if "select" in settings:
        options["select"] = values.items("--select", settings.take("select"))
    return read_contact_matrix(settings.take("contact_matrix"), shares, **options)


def _by_degrees(settings: Section) -> nd.Groups:
    if "groups" in settings and _is_survey(settings):
        options = _survey_options(settings) | by_position(settings, "groups")
        read = read_groups(settings.take("degrees"), **options)
        return nd.Groups(read.shares, read.degrees, **settings.take_given("mixing", "balance"))
    if isinstance(settings.peek("shares"), str):
        raise InputError("--shares are those of a contact matrix. Give --contact-matrix FILE too.")
    shares, each = (settings.need(key, "A population of groups") for key in ("shares", "degrees"))
    checks.mapping("degrees", each, '{young = "poisson:8", old = "poisson:3"}')
    by_group = {name: degrees(f"degrees of {name}", value) for name, value in each.items()}
    return nd.Groups(shares, by_group, **settings.take_given("mixing", "balance"))


def _weighted(settings: Section, network: Network | None) -> Population:
    if network and "weights" not in settings:
        return nd.Weighted.from_network(network)
    weights = values.table("--weights", settings.need("weights", "A weighted population"))
    return nd.Weighted(_degrees(settings, network), weights)


def _clustered(settings: Section, network: Network | None) -> Population:
    if network:
        return nd.Clustered.from_network(_plain(network))
    if "motifs" in settings:
        return nd.Clustered(values.table("motifs", settings.take("motifs"), values.pair))
    triangles = degrees("--triangles", settings.need("triangles", "A clustered population"))
    return nd.Clustered.independent(_degrees(settings, None), triangles)


def _changing(kind: Callable[..., Population], *needed: str) -> _Builder:
    def make(settings: Section, network: Network | None) -> Population:
        rates = {key: settings.need(key, f"A {kind.__name__.lower()} population") for key in needed}
        return kind(_degrees(settings, network), **rates)

    return make


def _activity(settings: Section, network: Network | None) -> Population:
    rates = {"ending_rate": settings.need("ending_rate", "An activity population")}
    rates |= settings.take_given("discordant_forming", "discordant_ending")
    given = settings.peek("degrees")
    if values.is_table(given) and not (isinstance(given, str) and given[:1].isalpha()):
        return nd.Activity(values.table("--degrees", settings.take("degrees")), **rates)
    each = _degrees(settings, network)
    return nd.Activity(dict(zip(each.values.tolist(), each.probabilities, strict=True)), **rates)


_KINDS: dict[str, _Builder] = {
    "degrees": _degrees,
    "correlated": _correlated,
    "groups": _groups,
    "weighted": _weighted,
    "clustered": _clustered,
    "swapping": _changing(nd.Swapping, "rate"),
    "dormant": _changing(nd.Dormant, "forming_rate", "ending_rate"),
    "activity": _activity,
    "fleeting": _changing(nd.Fleeting),
    "well-mixed": lambda settings, network: nd.WellMixed(
        _degrees(settings, network).mean
        if network
        else settings.need("contacts", "A well-mixed population")
    ),
}
