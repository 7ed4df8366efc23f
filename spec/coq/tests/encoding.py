"""The CBOR and the packed numbers of spec/format.md."""

from collections.abc import Iterable
from typing import TypeAlias

# A text may hold any bytes, as surrogate escapes, so that a test can write one that is not UTF-8.
Item: TypeAlias = "int | bytes | str | list[Item]"


def head(major_type: int, argument: int) -> bytes:
    if argument < 24:
        return bytes([major_type << 5 | argument])
    size = next(size for size in range(4) if argument < 256 ** (1 << size))
    return bytes([major_type << 5 | 24 + size]) + argument.to_bytes(1 << size, "big")


def encode(item: Item) -> bytes:
    if isinstance(item, int):
        return head(0, item)
    if isinstance(item, bytes):
        return head(2, len(item)) + item
    if isinstance(item, str):
        text = item.encode(errors="surrogateescape")
        return head(3, len(text)) + text
    return head(4, len(item)) + b"".join(map(encode, item))


def decode(data: bytes, start: int = 0) -> tuple[Item, int]:
    """The item at `start` and its end. The data must be well formed."""
    major_type, argument = divmod(data[start], 32)
    at = start + 1
    if argument >= 24:
        width = 1 << argument - 24
        argument, at = int.from_bytes(data[at : at + width], "big"), at + width
    if major_type == 0:
        return argument, at
    if major_type == 4:
        members: list[Item] = []
        for _ in range(argument):
            member, at = decode(data, at)
            members.append(member)
        return members, at
    content = data[at : at + argument]
    return content if major_type == 2 else content.decode(), at + argument


def folded(number: int) -> int:
    """The `nat` that stands for an `int`."""
    return 2 * number if number >= 0 else -2 * number - 1


def unfolded(number: int) -> int:
    return ~(number // 2) if number % 2 else number // 2


def pack(numbers: Iterable[int]) -> bytes:
    stream = bytearray()
    for number in numbers:
        while number >= 128:
            stream.append(number & 127 | 128)
            number >>= 7
        stream.append(number)
    return bytes(stream)


def unpack(stream: bytes) -> list[int]:
    numbers, number, shift = [], 0, 0
    for byte in stream:
        number, shift = number | (byte & 127) << shift, shift + 7
        if byte < 128:
            numbers.append(number)
            number, shift = 0, 0
    return numbers
