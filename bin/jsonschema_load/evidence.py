"""What a report shows of the document that proves a break."""

from __future__ import annotations

import json
import re
from typing import Any, Callable

from jsonschema_load.changes import Effect
from jsonschema_load.json_text import Number

LONGEST_EXAMPLE = 100
LONGEST_PART = 200

OF_REQUIRED = re.compile(r'(".*?) is (?:now|no longer) required(?: when .*)?')


def outline(value: Any, is_nested: bool = False) -> str:
    """One level, as in {"a": 1, "b": {...}}."""
    if isinstance(value, Number):
        return value.text
    if not (value and isinstance(value, (dict, list))):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, list):
        items = ["..."] if is_nested else [outline(item, True) for item in value]
        return f"[{', '.join(items)}]"
    members = ["..."] if is_nested else [f"{outline(key)}: {outline(member, True)}"
                                         for key, member in value.items()]
    return f"{{{', '.join(members)}}}"


def follow(value: Any, path: str) -> tuple[Any, str]:
    """The value and its pointer. Stops at a "*" that could be any of several."""
    pointer = ""
    for token in path.split("/")[1:]:
        if isinstance(value, list):
            children = {str(index): item for index, item in enumerate(value)}
        elif isinstance(value, dict):
            children = {key.replace("~", "~0").replace("/", "~1"): member
                        for key, member in value.items()}
        else:
            break
        if token == "*" and len(children) == 1:
            [token] = children
        if token not in children:
            break
        value, pointer = children[token], f"{pointer}/{token}"
    return value, pointer


def describe_example(effect: Effect, show: Callable[[str], str]) -> str:
    """A short example whole, and of a long one the part at the change's path."""
    example = effect.example or ""
    if len(example) <= LONGEST_EXAMPLE:
        return show(example)
    value, pointer = follow(json.loads(example, parse_int=Number, parse_float=Number),
                            effect.instance_path)
    place = f" at {show(pointer)}" if pointer else ""
    required = OF_REQUIRED.fullmatch(effect.message)
    if required and pointer.count("/") == effect.instance_path.count("/"):
        return f"a document with no {show(required[1])}{place}"
    text = outline(value)
    part = show(text if len(text) <= LONGEST_PART else f"{text[:LONGEST_PART]}...")
    return f"a document with {part}{place}" if pointer else part
