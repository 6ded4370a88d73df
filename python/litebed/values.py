"""The SDK's plain values. Times are seconds, sizes are bytes, and routers and items are their ids."""

from __future__ import annotations

import enum
from dataclasses import dataclass, field
from typing import Annotated, Generic, NamedTuple, TypeVar


class PacketKind(enum.Enum):
    DATA = 0
    """From one application to another."""
    REQUEST = 1
    RESPONSE = 2
    CONTROL = 3
    """Between handlers; counted in `control_bytes`."""
    REFUSAL = 4
    """A negative answer, on its way to the client."""


class Reason(enum.Enum):
    """Why a request was refused."""

    UNSTATED = 0
    NO_ROUTE = 1
    CONGESTION = 2
    TIMEOUT = 3
    """No answer came to an application's request."""


class Verdict(enum.Enum):
    """What becomes of a packet that a handler has seen."""

    PASS = 0
    """On to the next handler."""
    DROP = 1
    HOLD = 2
    """The handler keeps the packet, and later calls `router.resume`."""
    ANSWER = 3
    """The request is served here. It becomes its response, which enters this router's chain."""
    REFUSE = 4
    """The request is not served. It becomes a refusal, which goes back as a response would."""
    CONSUME = 5
    """The handler has taken the packet. It ends here, and is no drop."""


class Hop(NamedTuple):
    """A router that a request has left, and the link it left by."""

    router: int
    link: int


class FutureRequest(NamedTuple):
    id: int
    object: int


class SizeSummary(NamedTuple):
    least: int
    most: int
    mean: float


class LinkUse(NamedTuple):
    """The state and the counts of the link to a neighbor. A bandwidth of 0 stands for no limit."""

    up: bool
    delay: float
    bandwidth: float
    packets_carried: int
    bytes_carried: int
    packets_dropped: int
    packets_queued: int
    cost: int
    """By the job's `routing.metric`: 1 for hops, the weight in millionths, or the delay in nanoseconds."""


class Capacity(NamedTuple):
    """A cache's capacity, in objects or in bytes."""

    amount: int
    in_bytes: bool = False


Each = TypeVar("Each")


@dataclass(frozen=True)
class PerObject(Generic[Each]):
    """A key that is one value, or `{"default": value, "objects": {NAME: value}}`. Index it with an item."""

    usual: Each
    exceptions: dict[int, Each] = field(default_factory=dict)

    def __getitem__(self, item: int) -> Each:
        return self.exceptions.get(item, self.usual)


@dataclass(frozen=True)
class Quantity:
    """In an annotation: how a job writes the key, where Python's type does not say so."""

    name: str


Time = Annotated[float, Quantity("Time")]
Bytes = Annotated[int, Quantity("Bytes")]
Bitrate = Annotated[float, Quantity("Bitrate")]
Fraction = Annotated[float, Quantity("Fraction")]
RouterName = Annotated[int, Quantity("RouterName")]
RouterList = Annotated[list[int], Quantity("RouterList")]
ObjectList = Annotated[list[int], Quantity("ObjectList")]


@dataclass(frozen=True, kw_only=True)
class Traits:
    """What litebed checks of a part before a run. They must depend on its keys alone."""

    capacity: Capacity | int | None = None
    """Of a handler that holds objects."""
    group: str = ""
    """Routers that run a handler with the same group work together; see `Network.peers`."""
    follows_cache: bool = False
    """No cache may come after it in the chain."""
    needs_caches: int = 0
    holds_requests_for: float = 0
    """How long it may keep a request waiting. The default time-out allows for that."""
    oracle: bool = False
    """It calls `router.store_at`, so the run stays in one partition."""
    foresees: bool = False
    """It calls `router.future_requests`."""
    everywhere: bool = False
    """It is refused unless every router runs it."""
    relays_everywhere: bool = False
    """A router that does not run it gets an instance too, at the end of its chain."""
    collects: list[str] | None = None
    """Of an application that starts programs in `params.program_folder()`: the files to keep from there."""
    period: tuple[str, float] | None = None
    """The key that sets its timer's period, and that period."""
    ranks_all_objects: bool = False
    """It loops over all objects, so it is refused for a very large catalog."""
    replaces_routing: bool = False
    """It is a routing protocol, and so is refused unless `routing.use` is "none"."""
    follows_searches: bool = False
    """It picks every request's next hop, so no handler that `follows_cache` may come after it."""
