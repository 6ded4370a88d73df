"""What the engine passes to a part. Times are seconds, sizes are bytes, and routers and items are their ids.

A part may keep the router, and what it gets from it, and use them in later calls. It may not keep a packet.
"""

from collections.abc import Callable, Sequence
from typing import Any, NoReturn, TypeVar, overload

from litebed.parts import CacheGuide, ReplacementPolicy
from litebed.values import Capacity, FutureRequest, Hop, LinkUse, PacketKind, Reason, SizeSummary, Verdict

_T = TypeVar("_T")

version: str
own_cache: ContentStore

class Packet:
    """It is valid during the call that it came with, or while a handler holds it. A copy is the part's own."""

    kind: PacketKind
    object: int
    """Of a request or response: its item."""
    source: int | None
    """Of a response: the router that served it."""
    destination: int | None
    previous_hop: int | None
    """The neighbor that it came from; None where it was injected."""
    next_hop: int | None
    """Set this to a neighbor to redirect the packet for one hop."""
    hops: int
    """Links crossed so far. A response counts from 0 again."""
    size: int
    """The whole packet, as links see it. The payload may be shorter."""
    payload: bytes
    path: Sequence[Hop]
    """Of a request: the routers that it has passed. Of a response: those that it has yet to pass, the next last."""
    offers: int
    """Of a response: how many caches it has been offered to."""
    aggregated: bool
    """Set this before answering a request that waited for another's response, so that it is no hit."""
    searching: bool
    """Of a request: a search strategy has sent it off its route."""
    produced: float | None
    """Of a response: when the origin sent this copy. A cache of your own sets it on a request before it answers."""
    ipv4: bool
    """Of a data packet: its payload is an IPv4 packet, whose time to live the routers lower."""
    reason: Reason
    """Of a refusal. Set it on the request, before refusing that."""
    def __init__(self, **fields: Any) -> None: ...
    def is_answer(self) -> bool:
        """Whether it is a response or a refusal."""
    def reopen(self) -> None:
        """Turns a refusal back into its request, so that a strategy can try another next hop."""
    def copy(self) -> Packet: ...
    def measured(self) -> bool:
        """Whether this request or its response comes after the warm-up."""
    def request_id(self) -> int:
        """The request's place in the workload, which its retries and its response share."""
    def field(self, name: str, fallback: int = 0) -> int:
        """A header field of a handler's own. It adds nothing to `size`; a response inherits its request's."""
    def set_field(self, name: str, value: int) -> None: ...
    def resize(self, to: int) -> None: ...

class Random:
    """A stream of random numbers, the same as in C++."""

    def __init__(self, seed: int, owner: int, purpose: str) -> None:
        """With `network.seed()` and one `owner`, every router gets the same numbers."""
    def bits(self) -> int:
        """64 random bits, such as for the seed of a NumPy generator."""
    def uniform(self) -> float:
        """From 0 up to 1."""
    def below(self, bound: int) -> int: ...
    def chance(self, probability: float) -> bool: ...
    def exponential(self, rate: float) -> float: ...

class Network:
    """The topology, and what the job runs at each router. It never changes."""

    def seed(self) -> int: ...
    def routers(self) -> int:
        """How many there are. Their ids count from 0."""
    def vid(self, router: int) -> str:
        """Its name in the topology."""
    def find(self, vid: str) -> int | None: ...
    def neighbors(self, router: int) -> list[int]: ...
    def runs(self, router: int, handler: str) -> bool: ...
    def peers(self, router: int, handler: str) -> list[int]:
        """All routers that run the handler in the same group as this one, itself included."""
    def cache_room(self, router: int) -> int:
        """The total capacity of its caches, in their own unit."""
    def has_client(self, router: int) -> bool: ...
    def betweenness(self, router: int) -> float: ...
    def hops_from(self, sources: Sequence[int]) -> dict[int, int]:
        """A breadth-first search: the hop count of each router from the nearest source, nearest first."""

class Catalog:
    """The job's objects and their origins. It never changes. With `content.segment`, each segment is an item."""

    def objects(self) -> int:
        """How many there are. Their ids count from 0."""
    def name(self, item: int) -> str: ...
    def size(self, item: int) -> int: ...
    def origins(self) -> list[int]: ...
    def origins_of(self, item: int) -> list[int]: ...
    def origin(self, item: int) -> int: ...
    def popularity(self, item: int) -> float:
        """Its share of all requests."""
    def whole(self) -> Catalog:
        """The catalog of the objects before they were cut into segments."""
    def whole_of(self, segment: int) -> int:
        """The id in whole() of the object that a segment is part of."""
    def freshness(self) -> float:
        """How long a copy may be served, counted from the packet's `produced`. It may be infinite."""
    def copies_age(self) -> bool:
        """Whether copies expire or objects change, so that a cache has to keep `produced`."""
    def has_tables(self) -> bool:
        """False if the catalog is too large for a loop over it."""
    def sizes(self) -> SizeSummary: ...

class StoreView:
    """What another handler holds."""

    def holds(self, item: int) -> bool: ...
    def can_serve(self, item: int, now: float) -> bool:
        """Whether it holds a copy that is still fresh at that time."""
    def contents(self) -> list[int]: ...

class ContentStore:
    """A `cache` handler of this router."""

    def holds(self, item: int) -> bool: ...
    def contents(self) -> list[int]: ...
    def can_serve(self, item: int, now: float) -> bool: ...
    def capacity(self) -> Capacity: ...
    def used(self) -> int:
        """In the capacity's unit."""
    def room_for(self, item: int, router: Router) -> int: ...
    def insert(self, item: int, router: Router) -> None:
        """For the cache's own policies. It asks no admission policy."""
    def erase(self, item: int, router: Router) -> None: ...
    def follow(self, guide: CacheGuide) -> None:
        """A handler calls this with itself, in on_start."""

class Router:
    """The router that a part runs on."""

    def id(self) -> int: ...
    def vid(self) -> str: ...
    def neighbors(self) -> list[int]: ...
    def network(self) -> Network: ...
    def catalog(self) -> Catalog: ...
    def now(self) -> float:
        """When the current event was due. This is the time to compute with, under both clocks."""
    def now_ns(self) -> int:
        """The same in nanoseconds, for exact arithmetic."""
    def wall_clock(self) -> float: ...
    @overload
    def next_hops(self, destination: int) -> list[int]:
        """The neighbors on the route: several with multipath, and none if there is no route or it ends here."""
    @overload
    def next_hops(self, start: int, destination: int) -> list[int]: ...
    @overload
    def next_hop(self, destination: int) -> int | None: ...
    @overload
    def next_hop(self, start: int, destination: int) -> int | None: ...
    @overload
    def distance(self, destination: int) -> float:
        """The route's hop count; negative if there is none."""
    @overload
    def distance(self, start: int, destination: int) -> float: ...
    @overload
    def nearest_origin(self, item: int) -> int: ...
    @overload
    def nearest_origin(self, start: int, item: int) -> int: ...
    def flood_hops(self, start: int, source: int, radius: int) -> list[int]:
        """Where `start` passes on a message that is to reach all routers within `radius` of `source`, once each."""
    def link_use(self, neighbor: int) -> LinkUse: ...
    def set_route(self, destination: int, neighbor: int | None) -> None:
        """From now on, this router forwards the packets for `destination` to that neighbor. None removes the route."""
    def take_shortest_path(self, response: Packet) -> None: ...
    def send(self, packet: Packet) -> None:
        """Injects a copy here, once the current call has returned. It passes this router's chain."""
    def request(self, item: int) -> None:
        """For applications: fetches an item of `catalog().whole()`. on_receive gets its response, or a refusal."""
    def resume(self, held: Packet, verdict: Verdict = ..., delay: float = 0) -> None:
        """Gives the verdict on a held packet, by default PASS. To delay a packet, call it and return HOLD."""
    def set_timer(self, delay: float, tag: int = 0) -> int:
        """Calls on_timer(tag) later. An application's timers keep the run going; a handler's do not."""
    def cancel_timer(self, timer: int) -> None: ...
    def watch(self, descriptor: int, hold_run: bool) -> None:
        """For applications under the real clock: calls on_readable while the descriptor has input."""
    def unwatch(self, descriptor: int) -> None: ...
    def request_timeout(self) -> float: ...
    def future_requests(self) -> list[FutureRequest]:
        """All requests of this router's client. Needs the trait `foresees`."""
    def store_at(self, router: int) -> StoreView | None:
        """That router's first cache. Needs the trait `oracle`, and is not for on_start."""
    def shared(self, name: str, variant: int, make: Callable[[], _T]) -> _T:
        """A table that many routers read and none changes. `make` is called once in each partition."""
    def random(self) -> Random:
        """This handler's or application's own stream. Use no other, or runs will not repeat."""
    def count(self, counter: str, amount: int = 1) -> None: ...
    def log(self, text: object) -> None: ...
    def count_lookup(self, request: Packet) -> None:
        """Tells the metrics that a cache was searched for this request."""
    def answered(self, response: Packet) -> bool:
        """Whether this very handler served the response."""
    def chain_length(self) -> int: ...
    def handler(self, position: int) -> Any:
        """A handler in Python, a view of one in C++ that holds objects, or else None."""
    def find(self, wanted: type[_T]) -> _T | None:
        """The first handler that is a `wanted`: a class of your own, ContentStore or ObjectStore."""
    def caches(self) -> list[ContentStore]: ...

class Queue:
    """The packets that wait for a link or a router. The one being sent is not among them."""

    def now(self) -> float: ...
    def now_ns(self) -> int: ...
    def packets(self) -> int: ...
    def bytes(self) -> int: ...
    def limit(self) -> int:
        """In packets."""
    def byte_limit(self) -> int: ...
    def at(self, position: int) -> Packet:
        """Position 0 has waited longest."""
    def idle_time(self) -> float: ...
    def service_time(self) -> float:
        """How long the latest packet took to send."""
    def random(self) -> Random: ...

class Report:
    """Collects a part's figures at the end of a run."""

    def add(self, figure: str, amount: int) -> None:
        """A count, summed over the routers."""
    def set(self, figure: str, value: float | None) -> None:
        """A measurement, averaged over the routers that have one."""
    def mean(self, figure: str, total: float, count: float) -> None:
        """All routers' totals, divided by all routers' counts."""
    def peak(self, figure: str, value: float) -> None: ...
    def set_for(self, item: int, figure: str, value: float) -> None:
        """It goes into router_objects.csv alone."""
    def warn(self, text: str) -> None: ...

class Params:
    """A constructor gets it for an argument of this type, and may use it until it returns."""

    def has(self, key: str) -> bool: ...
    def refuse(self, key: str, expected: str) -> NoReturn:
        """Rejects the job, as in `refuse("n", "at least 1")`."""
    def duration(self) -> float: ...
    def in_real_time(self) -> bool: ...
    def job_folder(self) -> str:
        """Where the job's files are on this host."""
    def program_folder(self) -> str: ...
    def _declare(self, key: object) -> None: ...
    def _read(self, key: str, type: str, depth: int) -> Any: ...
    def _each(self, key: str, help: str, read_entry: Callable[[Params], _T]) -> list[_T]: ...

class TestRouter(Router):
    """One router of a line, with objects of 1 kB at the last router. It records what a part does."""

    def __init__(self, id: int = 1, routers: int = 3, objects: int = 100) -> None: ...
    def request_for(self, item: int) -> Packet:
        """A measured request of this router's client."""
    def advance(self, span: float, part: Any) -> None:
        """Lets time pass, and calls the part's on_timer for each timer that falls due."""
    @property
    def sent(self) -> list[Packet]: ...
    @property
    def requested(self) -> list[int]: ...
    @property
    def resumed(self) -> list[tuple[Verdict, float]]:
        """Each verdict, and when it takes effect."""
    @property
    def routes(self) -> dict[int, int]:
        """What set_route has set, by destination."""
    @property
    def counters(self) -> dict[str, int]: ...
    @property
    def lines(self) -> list[str]: ...
    @property
    def lookups(self) -> int: ...

class TestCache:
    """A cache of so many objects that runs the replacement policy, and admits everything."""

    def __init__(self, objects: int, policy: ReplacementPolicy, router: TestRouter) -> None: ...
    def request(self, item: int) -> bool:
        """Whether it hit. After a miss, the item comes at once."""
    def holds(self, item: int) -> bool: ...
    def contents(self) -> list[int]: ...
    def advance(self, span: float) -> None:
        """Lets time pass for the policy's timers."""
