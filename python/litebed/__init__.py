"""litebed in Python: write handlers, policies and applications, and run jobs from a script or a notebook."""

try:
    from litebed._sdk import Catalog, ContentStore, Network, Packet, Params, Queue, Random, Report, Router
except ModuleNotFoundError:
    raise ImportError("this litebed was built for another version of Python; install it with this one's pip") from None
from litebed._sdk import version as __version__
from litebed.commands import ClusterJob, check, predict, run, submit
from litebed.coroutine import CoroutineApplication, recv, sleep
from litebed.errors import Error, InputError, RunError, Unreachable
from litebed.parts import AdmissionPolicy, Application, CacheGuide, Handler, ObjectStore, QueuePolicy, ReplacementPolicy
from litebed.results import Results, load
from litebed.values import (Bitrate, Bytes, Capacity, Fraction, Hop, ObjectList, PacketKind, PerObject, Reason,
                            RouterList, RouterName, Time, Traits, Verdict)

__all__ = [
    "AdmissionPolicy", "Application", "Bitrate", "Bytes", "CacheGuide", "Capacity", "Catalog", "ClusterJob",
    "ContentStore", "CoroutineApplication", "Error", "Fraction", "Handler", "Hop", "InputError", "Network",
    "ObjectList", "ObjectStore", "Packet", "PacketKind", "Params", "PerObject", "Queue", "QueuePolicy", "Random",
    "Reason", "ReplacementPolicy", "Report", "Results", "Router", "RouterList", "RouterName", "RunError", "Time",
    "Traits", "Unreachable", "Verdict", "__version__", "check", "load", "predict", "recv", "run", "sleep", "submit",
]
