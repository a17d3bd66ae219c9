"""Reading YAML by 1.2's core schema.

Values are built from the parser's events: the library's own would round numbers, and
make dates of strings.
"""

from __future__ import annotations

import importlib
import re
import sys
from decimal import Decimal
from typing import Any, Iterator

from jsonschema_load.json_text import check_number, check_string
from jsonschema_load.problems import Refusal

YAML_TAG = "tag:yaml.org,2002:"
YAML_WORDS = {spelling: value
              for word, value in (("null", None), ("true", True), ("false", False))
              for spelling in (word, word.title(), word.upper())}
YAML_WORDS.update({"": None, "~": None})
YAML_DECIMAL = re.compile(
    r"([-+]?)(?=\.?[0-9])0*([0-9]*)(\.[0-9]*)?([eE][-+]?[0-9]+)?")
YAML_RADIX = re.compile(r"0o[0-7]+|0x[0-9a-fA-F]+")
YAML_NOT_FINITE = re.compile(r"[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN)")
NO_BREAK_SPACE = "a no-break space is no space in YAML; type a plain one"


def read_plain_scalar(text: str, line: int) -> Any:
    if text in YAML_WORDS:
        return YAML_WORDS[text]
    if YAML_NOT_FINITE.fullmatch(text):
        raise Refusal(f"JSON has no {text}", line)
    if YAML_RADIX.fullmatch(text):
        return check_number(str(Decimal(int(text, 0))), line)
    decimal = YAML_DECIMAL.fullmatch(text)
    if decimal is None:
        return check_string(text, line)
    sign, whole, fraction, exponent = decimal.groups("")
    return check_number(sign.strip("+") + (whole or "0")
                        + (".0" if fraction == "." else fraction) + exponent, line)


class YamlReader:
    def __init__(self, events: Iterator[Any]) -> None:
        self.events = events
        self.anchors: dict[str, Any] = {}

    def read_stream(self) -> Any:
        documents: list[Any] = []
        for event in self.events:
            if kind_of(event) != "DocumentStart":
                continue
            first = next(self.events)
            if kind_of(first) == "Scalar" and first.value == "":
                continue
            if documents:
                raise Refusal("the file has a second YAML document", line_of(first))
            documents.append(self.read_value(first))
        if not documents:
            raise Refusal("the file is empty", 1)
        return documents[0]

    def read_value(self, event: Any) -> Any:
        if kind_of(event) == "Alias":
            if event.anchor not in self.anchors:
                raise Refusal(f"alias *{event.anchor} has no anchor before it, "
                              "or is inside it", line_of(event))
            return self.anchors[event.anchor]

        self.anchors.pop(event.anchor, None)
        tag = str(event.tag or "").replace(YAML_TAG, "!!")
        if kind_of(event) == "Scalar":
            value = self.read_scalar(event, tag)
        elif tag not in ("", "!", "!!map", "!!seq"):
            raise Refusal(f"tag {tag} has no meaning in JSON", line_of(event))
        elif kind_of(event) == "SequenceStart":
            value = [self.read_value(item) for item in self.until("SequenceEnd")]
        else:
            value = self.read_mapping()
        if event.anchor is not None:
            self.anchors[event.anchor] = value
        return value

    def until(self, end: str) -> Iterator[Any]:
        while kind_of(event := next(self.events)) != end:
            yield event

    def read_scalar(self, event: Any, tag: str) -> Any:
        if tag in ("!!null", "!!bool", "!!int", "!!float") or not (tag or event.style):
            value = read_plain_scalar(event.value, line_of(event))
            if tag and isinstance(value, str):
                raise Refusal(f"{value!r} is no {tag}", line_of(event))
            return value
        if tag not in ("", "!", "!!str", "!!timestamp", "!!binary"):
            raise Refusal(f"tag {tag} has no meaning in JSON", line_of(event))
        return check_string(event.value, line_of(event))

    def read_key(self, event: Any) -> str:
        """A key is a string in JSON, so 200 and true keep their spelling."""
        key = self.read_value(event)
        if kind_of(event) == "Scalar":
            if not event.style and event.value.startswith("\xa0"):
                raise Refusal(NO_BREAK_SPACE, line_of(event))
            return check_string(event.value, line_of(event))
        if not isinstance(key, str):
            raise Refusal("a key must be a string in JSON", line_of(event))
        return key

    def read_mapping(self) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for event in self.until("MappingEnd"):
            key = self.read_key(event)
            value = self.read_value(next(self.events))

            # The merge key is from YAML 1.1, but nobody means it as a name.
            if key == "<<" and kind_of(event) == "Scalar" and not event.style:
                for source in value if isinstance(value, list) else [value]:
                    if not isinstance(source, dict):
                        raise Refusal("<< merges only mappings", line_of(event))
                    merged = {**source, **merged}
            elif key in own:
                raise Refusal(f"key {key!r} is there twice", line_of(event))
            else:
                own[key] = value
        return {**merged, **own}


def kind_of(event: Any) -> str:
    return type(event).__name__[:-len("Event")]


def line_of(event: Any) -> int:
    return int(event.start_mark.line) + 1


def explain_yaml_error(error: Any, text: str) -> Refusal:
    line = (error.problem_mark or error.context_mark).line + 1

    # The parser notices these a line or two late, or names them obscurely.
    for number, content in list(enumerate(text.split("\n"), 1))[:line][-3:]:
        if re.search(r"(^ *-?|:)\xa0", content):
            return Refusal(NO_BREAK_SPACE, number)
        if number == line and re.match(r" *\t", content):
            return Refusal("YAML is indented with spaces, not tabs", number)
        if number == line and content.startswith("```"):
            return Refusal("YAML has no Markdown fences", number)
    return Refusal(", ".join(filter(None, (error.context, error.problem))), line)


def parse_yaml(parser: Any, text: str) -> Iterator[Any]:
    """The library breaks lines at these too, as YAML 1.1 did, so they are hidden."""
    breaks = "".join(c for c in "\x85\u2028\u2029" if c in text)
    private = (chr(c) for c in range(0x10FFFD, 0xFFFFF, -1) if chr(c) not in text)
    masks = "".join(next(private, c) for c in breaks)
    for event in parser.parse(text.translate(str.maketrans(breaks, masks))):
        if breaks and kind_of(event) == "Scalar":
            event.value = event.value.translate(str.maketrans(masks, breaks))
        yield event


def read_yaml(text: str) -> Any:
    try:
        yaml = importlib.import_module("ruamel.yaml")
    except ImportError:
        raise Refusal(f"reading YAML needs the library ruamel.yaml for "
                      f"{sys.executable} (Debian: python3-ruamel.yaml)")

    # The parser in C is much faster, but refuses some of YAML 1.2.
    try:
        return YamlReader(parse_yaml(yaml.YAML(typ="safe"), text)).read_stream()
    except yaml.YAMLError:
        pass
    try:
        parser = yaml.YAML(typ="safe", pure=True)
        return YamlReader(parse_yaml(parser, text)).read_stream()
    except yaml.reader.ReaderError as error:
        raise Refusal(f"YAML does not allow the character U+{error.character:04X}",
                      text.count("\n", 0, error.position) + 1)
    except yaml.error.MarkedYAMLError as error:
        raise explain_yaml_error(error, text)
    except (AssertionError, ValueError) as error:
        raise Refusal(f"not valid YAML: {error}")
