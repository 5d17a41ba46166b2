"""An application of Celery for queues.py. Its arguments are `work` or `produce`, and then the name of its queue."""
import importlib
import os
import sys

from python_jobs import perform, produce

# It is imported by name, so that the type check gives the same result whether or not it is installed.
celery = importlib.import_module("celery")

app = celery.Celery("shop", broker=os.environ["REDIS_URL"], backend=os.environ["REDIS_URL"])
task = app.task(name="shop.perform")(perform)


def enqueue(arguments: tuple[int, bool, str], delay: int) -> None:
    task.apply_async(arguments, countdown=delay or None)


def promote() -> None:
    """Celery cannot bring a task forward, so the trial gives it a short delay and waits."""


if __name__ == "__main__":
    app.conf.task_default_queue = sys.argv[2]
    if sys.argv[1] == "work":
        app.worker_main(["worker", "--concurrency=1", "--loglevel=WARNING"])
    else:
        produce(enqueue, promote)
