"""What the applications in Python share. queues.py describes the orders and the environment."""
import base64
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path


def perform(number: int, fails: bool, payload: str) -> int:
    time.sleep(float(Path("pace").read_text()))
    if len(payload) != int(os.environ["PAYLOAD_BYTES"]):
        raise ValueError("the payload is damaged")
    with open("done", "a") as done:
        done.write(f"{number}\n")
    if fails:
        raise RuntimeError("this job is meant to fail")
    return number


def produce(enqueue: Callable[[tuple[int, bool, str], int], None], promote: Callable[[], None]) -> None:
    """`enqueue` takes the arguments of a job and its delay in seconds."""
    size = int(os.environ["PAYLOAD_BYTES"])
    for line in sys.stdin:
        kind, *numbers = line.split()
        if kind == "promote":
            promote()
        else:
            first, count, delay = map(int, numbers)
            for number in range(first, first + count):
                enqueue((number, kind == "failing", base64.b64encode(os.urandom(size)).decode()[:size]), delay)
        print("ok", flush=True)
