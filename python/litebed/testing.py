"""Test doubles with which a part can be unit-tested, without a network. Construct the part as any other object."""

from litebed._sdk import TestCache, TestRouter

__all__ = ["TestCache", "TestRouter"]
