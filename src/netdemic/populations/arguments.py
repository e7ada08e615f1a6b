"""Check what a verb is given as its population."""

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.populations.base import Population
from netdemic.populations.graph import converting
from netdemic.populations.network import Network


def as_population(value: object) -> Population:
    """The verbs' first argument, which may also be a networkx graph."""
    if converting.is_networkx(value):
        return Network.from_networkx(value)
    example = 'read_network("contacts.csv") or Degrees.poisson(5)'
    return checks.instance("The population", value, Population, example)  # type: ignore[type-abstract]


def as_network(value: object) -> Network:
    """An argument that must be one real graph."""
    if isinstance(value, Population) and hasattr(value, "summed"):
        raise InputError(
            "This needs one fixed network, and these contacts are timed. Use .summed() (--summed), "
            "the network of the shares of time in contact."
        )
    example = 'read_network("contacts.csv") or Degrees.poisson(5).sample(10_000)'
    graph = as_population(value) if converting.is_networkx(value) else value
    return checks.instance("The network", graph, Network, example)


def as_symmetric(value: object, user: str) -> Network:
    """A real graph for a `user` that would lose its direction or its personal factors."""
    network = as_network(value)
    if network.directed:
        raise InputError(
            f"{user} takes every partnership to transmit both ways, and this network is directed. "
            "Use the network itself, or leave out directed / --directed."
        )
    if network.factors:
        raise InputError(
            f"{user} cannot hold each person's {' and '.join(network.factors)}. Use the network "
            "itself, or leave that out."
        )
    return network
