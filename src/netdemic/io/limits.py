"""How much a file may ask of the machine. Each limit is far above real use."""

from netdemic.errors import InputError

MAX_BYTES = 2_000_000_000  # Positions in the text are counted in 32 bits.
ANY_RATIO_BYTES = 250_000_000  # Up to this size, it does not matter how well a file packs.
MAX_RATIO = 200
MAX_PACKINGS = 3
MAX_LINE_BYTES = 10_000_000
MAX_PEOPLE = 50_000_000
MAX_NESTING = 100
MAX_ATTRIBUTE_VALUES = 200_000_000
MAX_IMPLIED = 2_000_000


def check_unpacked(size: int, packed: int | None = None) -> None:
    """Refuse content that is too large, alone or for the size of its archive."""
    if size > MAX_BYTES:
        raise InputError(
            f"it holds more than the limit of {MAX_BYTES:,} bytes. Leave out the columns that "
            "you do not need, or pass arrays to Network.from_edges."
        )
    if packed is not None and size > max(ANY_RATIO_BYTES, MAX_RATIO * packed):
        raise InputError(
            f"it unpacks to more than the limit of {MAX_RATIO} times its size. "
            "If you trust it, unpack it yourself."
        )


def check_people(count: int) -> int:
    """Refuse too many people, before any memory is set aside for them."""
    if count > MAX_PEOPLE:
        raise InputError(
            f"it has {count:,} people, above the limit of {MAX_PEOPLE:,}. Check that count."
        )
    return count


def check_attributes(people: int, attributes: int) -> None:
    """Refuse a table of people that would be huge, however few of its cells the file fills."""
    if people * attributes > MAX_ATTRIBUTE_VALUES:
        raise InputError(
            f"{attributes:,} attributes for {people:,} people are above the limit of "
            f"{MAX_ATTRIBUTE_VALUES:,} values. Leave out those that you do not need."
        )


def check_nesting(depth: int, line: int) -> None:
    """Refuse elements or lists that lie too deep within each other."""
    if depth > MAX_NESTING:
        raise InputError(
            f"line {line:,} is nested deeper than the limit of {MAX_NESTING} levels. "
            "Export the graph again."
        )


def check_implied(count: int, size: int) -> None:
    """Refuse shorthand that stands for far more people, edges or values than a file spells out."""
    if count > MAX_IMPLIED + size:
        raise InputError(
            f"its shorthand stands for more than the limit of {MAX_IMPLIED:,} people, edges and "
            "values beyond its size in bytes. Save it as a list of edges."
        )
