"""An application of RQ for queues.py. Its argument is `work` or `produce`."""
import importlib
import os
import sys
from datetime import timedelta

from python_jobs import perform, produce

# These are imported by name, so that the type check gives the same result whether or not they are installed.
redis = importlib.import_module("redis")
rq = importlib.import_module("rq")

queue = rq.Queue(connection=redis.Redis.from_url(os.environ["REDIS_URL"]))


def enqueue(arguments: tuple[int, bool, str], delay: int) -> None:
    if delay:
        queue.enqueue_in(timedelta(seconds=delay), perform, *arguments)
    else:
        queue.enqueue(perform, *arguments)


def promote() -> None:
    registry = queue.scheduled_job_registry
    for job in registry.get_job_ids():
        registry.requeue(job)


if __name__ == "__main__":
    if sys.argv[1] == "work":
        # This worker writes the same keys as the default one, and is much faster, as it does not fork for each job.
        rq.SimpleWorker([queue], connection=queue.connection).work(with_scheduler=True, logging_level="WARNING")
    else:
        produce(enqueue, promote)
