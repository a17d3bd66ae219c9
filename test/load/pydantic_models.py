"""Print a schema that Pydantic writes, and documents that it writes, as JSON."""

import json
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from enum import Enum
from ipaddress import IPv4Address
from typing import Literal
from uuid import UUID

from pydantic import AnyUrl, BaseModel, Field


class Colour(str, Enum):
    RED = "red"
    BLUE = "blue"


class Cat(BaseModel):
    kind: Literal["cat"]
    lives: int = Field(gt=0, le=9)


class Dog(BaseModel):
    kind: Literal["dog"]
    puppies: list["Dog"] = []


class Visit(BaseModel):
    id: UUID
    pet: Cat | Dog = Field(discriminator="kind")
    colour: Colour = Colour.RED
    code: str = Field(min_length=2)
    fee: Decimal
    spot: tuple[int, str]
    tags: set[str]
    scores: dict[str, float]
    site: AnyUrl
    host: IPv4Address
    day: date
    stay: timedelta
    at: datetime
    opens: time


def write_visit(zone: timezone | None) -> object:
    return json.loads(Visit.parse_obj({
        "id": UUID(int=1), "pet": {"kind": "dog", "puppies": [{"kind": "dog"}]},
        "code": "ab", "fee": "19.99", "spot": (1, "a"), "tags": {"a", "b"},
        "scores": {"a": 0.1}, "site": "https://example.com/a", "host": "192.0.2.1",
        "day": date(2024, 2, 29), "stay": timedelta(hours=1),
        "at": datetime(2024, 2, 29, 12, 0, 0, 5, zone),
        "opens": time(9, tzinfo=zone)}).json())


Dog.update_forward_refs()
print(json.dumps({"schema": Visit.schema(), "aware": write_visit(timezone.utc),
                  "naive": write_visit(None)}))
