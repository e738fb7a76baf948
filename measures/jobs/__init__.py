"""Slow work in other processes, so that it holds up no page and can be stopped."""

from measures.jobs.job import Job, JobError, Limits, Task
from measures.jobs.pool import Pool

__all__ = ["Job", "JobError", "Limits", "Pool", "Task"]
