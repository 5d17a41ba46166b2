"""Load generated data sets into real newer releases, and compare used_memory with what `inspect` says of an upgrade.

usage: upgrades.py PATH/TO/ttlscope OLD_SERVER STRATEGY=NEW_SERVER...
"""
import json
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from server import Connection, running

DRAW = random.Random(1)


def text(least: int, most: int) -> bytes:
    return DRAW.randbytes(most).hex()[: DRAW.randint(least, most)].encode() + b"z"


DATA_SETS: dict[str, Callable[[int], list[bytes]]] = {
    "counters": lambda i: [b"SET hits:%d %d" % (i, DRAW.randrange(10 ** DRAW.randint(1, 13))), b"SET rate:%d %d EX 90000" % (i, i % 50)],
    "strings": lambda i: [b"SET user:%d:token %s EX 90000" % (i, text(8, 120)), b"SET page:%x %s" % (i, text(200, 900))],
    "small collections": lambda i: [b"SADD tags:%d %s" % (i // 6, text(4, 12)), b"RPUSH feed:%d %s" % (i // 9, text(10, 40)),
                                    b"HSET cart:%d f%d %s" % (i // 5, i % 5, text(3, 30)), b"ZADD top:%d %d %s" % (i // 20, i, text(5, 15))],
    "large collections": lambda i: [b"SADD seen:%d %s" % (i % 37, text(20, 30)), b"HSET map:%d %s %s" % (i % 23, text(10, 14), text(20, 90)),
                                    b"ZADD rank:%d %d %s" % (i % 11, i, text(10, 30)), b"XADD log:%d * a %s" % (i % 3, text(30, 60))],
}


def used_by(client: Connection) -> int:
    while b"\nloading:0" not in (info := client.call([b"INFO"])[0]):
        pass
    return int(re.findall(rb"used_memory:(\d+)", info)[0])


def main() -> None:
    program, old, *newer = sys.argv[1:]
    worst = 0.0
    for name, commands_for in DATA_SETS.items():
        with tempfile.TemporaryDirectory() as scratch:
            with running(old, Path(scratch), ["--port", "0"]) as path:
                client = Connection(path)
                for first in range(0, 70_000, 100):
                    client.call([command for i in range(first, first + 100) for command in commands_for(i)])
                client.call([b"SAVE"])
                line = f"{name:18} {used_by(client) / 1e6:5.1f} million bytes"
            said = json.loads(subprocess.check_output([program, "inspect", f"{scratch}/dump.rdb", "--json"]))["upgrades"]
            for strategy, server in (one.split("=") for one in newer):
                folder = Path(scratch) / strategy
                folder.mkdir()
                shutil.copy(f"{scratch}/dump.rdb", folder)
                with running(server, folder, ["--port", "0"]) as path:
                    real = used_by(Connection(path))
                error = 100 * (next(one["bytes"] for one in said if one["name"] == strategy) / real - 1)
                worst = max(worst, abs(error))
                line += f"  {strategy} {real / 1e6:5.1f}, off by {error:+.1f}%"
            print(line)
    sys.exit(worst > 5)


if __name__ == "__main__":
    main()
