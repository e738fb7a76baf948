"""The server's one pool of worker processes."""

from measures.jobs import Limits, Pool, tasks

POOL = Pool(Limits.from_environment(), tasks.prepare)
