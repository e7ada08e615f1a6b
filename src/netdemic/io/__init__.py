"""Files of contacts and of degrees."""

from netdemic.io.contact_matrices import read_contact_matrix
from netdemic.io.degrees import read_degrees, read_groups
from netdemic.io.labels import parse_label
from netdemic.io.networks import read_network
from netdemic.io.writing import check_network_output, write_network

__all__ = [
    "check_network_output",
    "parse_label",
    "read_contact_matrix",
    "read_degrees",
    "read_groups",
    "read_network",
    "write_network",
]
