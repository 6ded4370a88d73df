"""Applications written as straight-line code."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Coroutine, Generator
from typing import Any

from litebed._sdk import Packet, Router
from litebed.parts import Application


class _Wait:
    def __init__(self, is_receiving: bool, longest: float) -> None:
        self.is_receiving, self.longest = is_receiving, longest

    def __await__(self) -> Generator[_Wait, Packet | None, Packet | None]:
        return (yield self)


async def recv(timeout: float = math.inf) -> Packet | None:
    """The next packet, valid until the next `await`, or None after `timeout` seconds."""
    return await _Wait(True, timeout)


async def sleep(delay: float) -> None:
    """Waits for so many seconds of emulated time."""
    await _Wait(False, delay)


class CoroutineApplication(Application):
    """Override `async def run`, and wait in it with `await litebed.recv()` and `await litebed.sleep()`.

    Packets that arrive in between wait in the cqueue. A recv() without a time-out does not keep the run going.
    Its router cannot migrate until `run` has returned.
    """

    __task: Coroutine[Any, Any, None] | None = None
    __timer: int | None = None
    __is_receiving = False
    __TAG = 2**64 - 1

    recv = staticmethod(recv)
    sleep = staticmethod(sleep)

    def __init_subclass__(cls, **keywords: Any) -> None:
        for hook in ["on_start", "on_receive", "on_timer", "ready_to_receive"]:
            if getattr(cls, hook) is not getattr(CoroutineApplication, hook):
                raise TypeError(f"{cls.__name__} is a coroutine, and so cannot have its own {hook}")
        super().__init_subclass__(**keywords)

    @abstractmethod
    async def run(self, router: Router) -> None: ...

    def on_start(self, router: Router) -> None:
        self.__task = self.run(router)
        if not isinstance(self.__task, Coroutine):
            raise TypeError(f"{type(self).__name__}.run has to be `async def`")
        self.__wake(None, router)

    def on_receive(self, packet: Packet, router: Router) -> None:
        if self.__timer is not None:
            router.cancel_timer(self.__timer)
        self.__wake(packet, router)

    def on_timer(self, tag: int, router: Router) -> None:
        if tag != self.__TAG:
            raise RuntimeError("a coroutine uses sleep(), not set_timer()")
        self.__wake(None, router)

    def ready_to_receive(self) -> bool:
        return self.__is_receiving

    def __wake(self, packet: Packet | None, router: Router) -> None:
        assert self.__task is not None
        self.__is_receiving, self.__timer = False, None
        try:
            wait = self.__task.send(packet)
            while not isinstance(wait, _Wait):
                wait = self.__task.throw(TypeError("only litebed.recv() and litebed.sleep() can be awaited here"))
        except StopIteration:
            self.__task = None
            return
        self.__is_receiving = wait.is_receiving
        if wait.longest != math.inf:
            self.__timer = router.set_timer(wait.longest, self.__TAG)
