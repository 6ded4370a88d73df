"""The base classes of handlers, policies and applications. Each router, or link, has an instance of its own."""

from __future__ import annotations

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any, ClassVar, TypeVar

from litebed import _sdk
from litebed._sdk import ContentStore, Packet, Queue, Report, Router
from litebed.values import Traits, Verdict

Method = TypeVar("Method", bound=Callable[..., Any])

declared: list[type[Part]] = []
"""The classes that have a name, in the order of their definition."""


def default(method: Method) -> Method:
    """Marks a hook that the engine does not call unless a subclass overrides it."""
    # By identity, since functools.wraps copies the mark to an override.
    setattr(method, "default_of", method)
    return method


def is_default(method: object) -> bool:
    return getattr(method, "default_of", None) is getattr(method, "__func__", method)


def hooks_of(part: type) -> set[str]:
    """The methods that the engine may call on such a part."""
    return {name for base in part.__mro__ if base.__module__ == __name__ for name, member in vars(base).items()
            if is_default(member) or getattr(member, "__isabstractmethod__", False)}


class Part(ABC):
    """The base of everything that a job can name.

    `class Mine(litebed.Handler, name="mine")` gives the name, and `paper="..."` may cite a source. The arguments of
    `__init__` are the part's keys in a job. Its attributes are pickled when its router migrates or is checkpointed.
    """

    __part_kind__: ClassVar[str]
    __part_name__: ClassVar[str]
    __part_paper__: ClassVar[str]

    def __init_subclass__(cls, name: str | None = None, paper: str = "", **others: Any) -> None:
        super().__init_subclass__(**others)
        if sum("__part_kind__" in vars(base) for base in cls.__mro__) > 1:
            raise TypeError(f"{cls.__name__} derives from two kinds of part; make it two classes")
        for hook in hooks_of(cls):
            method = getattr(cls, hook)
            if inspect.iscoroutinefunction(method) or (inspect.isgeneratorfunction(method) and hook != "contents"):
                raise TypeError(f"{cls.__name__}.{hook} has to be a plain method; only the `run` of a "
                                "litebed.CoroutineApplication can wait")
        if name is not None:
            if not isinstance(name, str) or not name or not hasattr(cls, "__part_kind__"):
                raise TypeError(f"{cls.__name__} needs a text as its name, and a base such as litebed.Handler")
            cls.__part_name__, cls.__part_paper__ = name, paper
            declared.append(cls)
        elif "__part_name__" in vars(cls):
            # A decorator has made the class anew, as @dataclass(slots=True) does.
            declared[-1] = cls

    @default
    def traits(self) -> Traits:
        return Traits()


class Handler(Part):
    """One element of a router's chain. It sees every packet that no earlier handler has dropped, held or answered."""

    __part_kind__ = "handler"

    @default
    def on_start(self, router: Router) -> None:
        """Called when every handler of the router exists: at time 0, or for the new handlers of a restart."""

    @abstractmethod
    def on_packet(self, packet: Packet, router: Router) -> Verdict | None:
        """Returning nothing passes the packet on."""

    @default
    def on_timer(self, tag: int, router: Router) -> None:
        """See `router.set_timer`."""

    @default
    def on_link_change(self, neighbor: int, up: bool, router: Router) -> None:
        """The link from this router to a neighbor has gone down, or has come up."""

    @default
    def on_finish(self, router: Router) -> None:
        """Called when the run has ended, or before a restart: the place for last counts and log lines."""

    @default
    def report(self, report: Report, router: Router) -> None:
        """Called after on_finish."""

    @default
    def memory(self, objects: int, responses: float) -> int:
        """Roughly the bytes that it needs once so many responses have passed it, from a catalog of that size."""
        return 0


class ObjectStore(ABC):
    """A handler that holds objects also derives from this, so that other handlers and the metrics can read them."""

    @abstractmethod
    def holds(self, item: int) -> bool: ...

    @abstractmethod
    def contents(self) -> Iterable[int]: ...

    @default
    def can_serve(self, item: int, now: float) -> bool:
        """Whether it holds a copy that is still fresh at that time."""
        return self.holds(item)


ObjectStore.register(ContentStore)
ObjectStore.register(_sdk.StoreView)


class CacheGuide:
    """Lets a handler control a cache before it in the chain, by `cache.follow(self)` in on_start.

    These calls are made on behalf of the cache, so they may send and count, but must not set timers.
    """

    @default
    def may_serve(self, request: Packet, router: Router) -> bool:
        """False lets the request pass without a lookup."""
        return True

    @default
    def on_hit(self, request: Packet, router: Router) -> None:
        """The cache is about to answer."""

    @default
    def may_store(self, response: Packet, router: Router) -> bool:
        """False lets the response pass without asking the admission policy."""
        return True

    @default
    def on_change(self, item: int, held: bool, router: Router) -> None:
        """The item has been stored, or has left the cache."""

    @default
    def has_spares(self) -> bool:
        """Whether there are items that it wants evicted before all others."""
        return False

    @default
    def is_spare(self, item: int) -> bool:
        return False


class CachePolicy(Part):
    """The base of replacement and admission policies."""

    def cache(self) -> ContentStore:
        """The policy's cache, from on_start on."""
        return _sdk.own_cache

    @default
    def on_start(self, router: Router) -> None:
        """Called before anything is stored."""

    @default
    def on_request(self, request: Packet, router: Router) -> None:
        """Called for every request, before its lookup."""

    @default
    def on_hit(self, request: Packet, router: Router) -> None:
        """The cache has found the request's item, and is about to answer."""

    @default
    def report(self, report: Report, router: Router) -> None:
        """Called when the run has ended."""

    @default
    def memory(self, fitting: int, seen: int) -> int:
        """Roughly the bytes that it needs if so many items fit the cache, and so many different ones pass it."""
        return 0


class ReplacementPolicy(CachePolicy):
    """Decides which item leaves a full cache."""

    __part_kind__ = "replacement policy"

    @default
    def on_offer(self, item: int, router: Router) -> bool:
        """An admitted item fits and is not in the cache. False declines it, before anything is evicted."""
        return True

    @abstractmethod
    def on_insert(self, item: int, router: Router) -> None: ...

    @default
    def on_use(self, item: int, router: Router) -> None:
        """The item was requested, or stored again."""

    @abstractmethod
    def evict(self, router: Router) -> int:
        """Returns the item to remove, and removes it from the policy's own state."""

    @default
    def on_timer(self, tag: int, router: Router) -> None:
        """Tags from 2**63 on are the cache's own."""

    @default
    def on_erase(self, item: int, router: Router) -> None:
        """Something else, such as move_copy_down, removes the item. Without this hook, that fails the run."""

    @default
    def first_to_leave(self, eligible: Callable[[int], bool], router: Router) -> int | None:
        """Of the eligible items, the one that would leave first; it stays for now. `coordinated` needs this."""
        return None

    @default
    def needs_capacity(self) -> bool:
        """Whether the job has to state a capacity. A policy that drops items by itself can do without."""
        return True


class AdmissionPolicy(CachePolicy):
    """Decides whether a cache keeps a passing response."""

    __part_kind__ = "admission policy"

    @abstractmethod
    def admit(self, response: Packet, router: Router) -> bool: ...


class QueuePolicy(Part):
    """A queue discipline. Whatever it decides, the queue never exceeds its size."""

    __part_kind__ = "queue policy"

    @default
    def admit(self, packet: Packet, queue: Queue) -> bool:
        """A packet arrives; False drops it."""
        return True

    @default
    def make_room(self, packet: Packet, queue: Queue) -> int | None:
        """An admitted packet finds the queue full. The position of a waiting packet to drop; None drops this one."""
        return None

    @default
    def pick(self, queue: Queue) -> int:
        """The position of the packet to send next. The queue is not empty."""
        return 0

    @default
    def release(self, packet: Packet, waited: float, queue: Queue) -> bool:
        """A packet has left the queue and is about to be sent; False drops it."""
        return True


class Application(Part):
    """An end system. Data packets that it sends reach the same entry's instance at their destination."""

    __part_kind__ = "application"

    def __init_subclass__(cls, **keywords: Any) -> None:
        if inspect.iscoroutinefunction(getattr(cls, "run", None)) and is_default(cls.on_start):
            raise TypeError(f"{cls.__name__} has `async def run`, so derive it from litebed.CoroutineApplication")
        super().__init_subclass__(**keywords)

    @default
    def on_build(self, router: Router) -> None:
        """Called before the clock starts: the place for slow preparations. It must not send or set timers."""

    @default
    def on_start(self, router: Router) -> None:
        """Called at the entry's `start`."""

    @default
    def on_receive(self, packet: Packet, router: Router) -> None:
        """A data packet has arrived, or the outcome of `router.request`."""

    @default
    def on_timer(self, tag: int, router: Router) -> None:
        """See `router.set_timer`."""

    @default
    def on_readable(self, descriptor: int, router: Router) -> None:
        """See `router.watch`."""

    @default
    def report(self, report: Report, router: Router) -> None:
        """Called when the run has ended."""

    @default
    def ready_to_receive(self) -> bool:
        """While this is False, packets wait in the router's cqueue. It is asked again after every call."""
        return True

    @default
    def serves_other_entries(self) -> bool:
        """Whether it also takes the packets of other entries with the same `use` that have no instance here."""
        return False
