# SPDX-License-Identifier: GPL-2.0
"""Device-tree nodes, and their source text."""
from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Union


class Cells:
    """One <...> group of numbers and references: Cells(controller, 3, 0)."""

    def __init__(self, *items: int | Node):
        self.items = items


# True is a property with no value, and False is none at all.
Value = Union[bool, int, str, "Node", Cells, Sequence[str], Sequence[Cells]]


def quote(text: str) -> str:
    """A string literal that holds any text."""
    plain = set(range(0x20, 0x7f)) - set(b'"\\')
    data = text.encode(errors="surrogateescape")
    return '"' + "".join(chr(b) if b in plain else f"\\x{b:02x}" for b in data) + '"'


def _source(value: Value) -> str:
    if isinstance(value, str):
        return quote(value)
    if isinstance(value, (int, Node)):
        return _source(Cells(value))
    if isinstance(value, Cells):
        return "<" + " ".join(_cell(item) for item in value.items) + ">"
    return ", ".join(_source(item) for item in value)


def _cell(item: int | Node) -> str:
    if isinstance(item, Node):
        return f"&{item.label}"
    return f"({item})" if item < 0 else str(item)


class Node:
    """A node. Set a property with node["name"] = value."""

    def __init__(self, name: str, label: str = "", props: Mapping[str, Value] | None = None):
        self.name = name
        self.label = label
        self.props: dict[str, Value] = dict(props or {})
        self.children: list[Node | str] = []

    def __setitem__(self, name: str, value: Value) -> None:
        self.props[name] = value

    def add(self, name: str, label: str = "", props: Mapping[str, Value] | None = None) -> Node:
        """Add a child, and return it."""
        child = Node(name, label, props)
        self.children.append(child)
        return child

    def add_source(self, text: str) -> None:
        """Add children in source form, such as an #include line."""
        self.children.append(text)

    def lines(self) -> Iterator[str]:
        yield f"{self.label}: {self.name} {{" if self.label else f"{self.name} {{"
        for name, value in self.props.items():
            if value is True:
                yield f"\t{name};"
            elif value is not False and value != []:
                yield f"\t{name} = {_source(value)};"
        for child in self.children:
            if isinstance(child, str):
                yield child
            else:
                yield from (line if line.startswith("#") else f"\t{line}" for line in child.lines())
        yield "};"
