"""Measure what --scan does to another client of a real server, in the states that are hardest for it.

usage: scanning.py PATH/TO/ttlscope [SERVER...]

Each trial starts its own servers. One client sends PING after PING, and its longest wait is taken during a scan, and
during as long a time without one. The slow log gives the longest command. It exits with 1 if one took 10 ms.
"""
import contextlib
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from server import Connection, RecordingError, running

KEYS = 200_000
LONGEST_COMMAND_MS = 10
SLEEPER = [sys.executable, "-c", "import sys, time; time.sleep(float(sys.argv[1]))"]


def repeat(client: Connection, command: str, count: int) -> None:
    for first in range(0, count, 1000):
        client.call([command.format(number).encode() for number in range(first, min(count, first + 1000))])


@contextlib.contextmanager
def server(program: str, *options: str) -> Iterator[tuple[str, Connection]]:
    with tempfile.TemporaryDirectory() as folder:
        with running(program, Path(folder), ["--port", "0", "--bind", "127.0.0.1", *options]) as path:
            yield path, Connection(path)


@contextlib.contextmanager
def after_mass_expiry(program: str) -> Iterator[str]:
    """Expiry cycles are off, so that the dead keys are all there for the scan, and no cycle hides its effect."""
    version = subprocess.run([program, "--version"], capture_output=True, text=True, check=True).stdout
    with server(program, *([] if "v=6." in version else ["--enable-debug-command", "yes"])) as (path, client):
        client.call([b"DEBUG SET-ACTIVE-EXPIRE 0"])
        repeat(client, "SET page:{} x PX 1", 5 * KEYS)
        repeat(client, "SET user:{} x", 1000)
        yield path


@contextlib.contextmanager
def while_paused(program: str) -> Iterator[str]:
    with server(program) as (path, client):
        repeat(client, "SET page:{} x PX 4000", KEYS)
        client.call([b"CLIENT PAUSE 600000 WRITE"])
        time.sleep(4)
        yield path


@contextlib.contextmanager
def on_a_replica(program: str) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = str(holder.getsockname()[1])
    with server(program, "--port", port, "--repl-diskless-sync-delay", "0") as (_, primary):
        repeat(primary, "SET page:{} x EX 9000", KEYS)
        with server(program, "--replicaof", "127.0.0.1", port) as (path, client):
            while b"master_link_status:up" not in client.call([b"INFO replication"])[0]:
                time.sleep(0.1)
            yield path


@contextlib.contextmanager
def with_a_huge_list(program: str) -> Iterator[str]:
    with server(program) as (path, client):
        repeat(client, "RPUSH log" + " entry-{0}" * 1000, 10_000)
        repeat(client, "SET page:{} x EX 9000", KEYS)
        yield path


def longest_wait(path: str, command: list[str]) -> tuple[float, float]:
    """In milliseconds, while the command runs; and the seconds for which it did."""
    client = Connection(path)
    longest, start = 0.0, time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            sent = time.perf_counter()
            client.call([b"PING"])
            longest = max(longest, time.perf_counter() - sent)
            time.sleep(0.0005)
    if process.returncode != 0:
        raise RecordingError(f"{command[0]} exited with {process.returncode}")
    return 1000 * longest, time.perf_counter() - start


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    states: list[Callable[[str], contextlib.AbstractContextManager[str]]] = [
        after_mass_expiry, while_paused, on_a_replica, with_a_huge_list]
    slow_commands = 0
    for program in sys.argv[2:] or ["redis-server"]:
        print(subprocess.run([program, "--version"], capture_output=True, text=True, check=True).stdout.split(" sha")[0])
        for state in states:
            with state(program) as path:
                client = Connection(path)
                client.call([b"CONFIG SET slowlog-log-slower-than %d" % (1000 * LONGEST_COMMAND_MS), b"SLOWLOG RESET"])
                scanned, seconds = longest_wait(path, [sys.argv[1], "inspect", f"unix://{path}", "--scan"])
                slow = int(client.call([b"SLOWLOG LEN"])[0][1:])
                idle, _ = longest_wait(path, [*SLEEPER, str(seconds)])
            slow_commands += slow
            print(f"  {state.__name__:18} {scanned:4.1f} ms during a scan of {seconds:.1f} s, {idle:4.1f} ms without; "
                  f"{slow} commands took {LONGEST_COMMAND_MS} ms", flush=True)
    sys.exit(slow_commands > 0)


if __name__ == "__main__":
    main()
