"""Use ttlscope as an operator would, on real servers of this script's own: hourly records, several servers, and a Prometheus.

usage: habit.py PATH/TO/ttlscope [TRIAL...]
"""
import base64
import contextlib
import http.server
import json
import math
import os
import random
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "recorder"))
from server import Connection, running
from skipping_server import skipping

PROGRAM = str(Path(sys.argv[1]).resolve())
EXAMPLES = Path(__file__).resolve().parents[2] / "resources" / "examples"
MONDAY, HOUR, DAY = 1_793_577_600, 3600, 86_400


def ttlscope(*words: object, status: int = 0, **variables: str) -> str:
    done = subprocess.run([PROGRAM, *map(str, words)], capture_output=True, text=True, env=os.environ | variables)
    assert done.returncode == status, f"{words}: status {done.returncode}\n{done.stdout}{done.stderr}"
    return done.stdout if status in (0, 3) else done.stdout + done.stderr


def check(*words: object, **variables: str) -> dict[str, Any]:
    answer: dict[str, Any] = json.loads(ttlscope("check", *words, "--json", status=0, **variables))
    return answer


@contextlib.contextmanager
def filled(folder: Path, name: str, keys: int, *options: str) -> Iterator[str]:
    (folder / name).mkdir()
    with running("redis-server", folder / name, ["--port", "0", *options]) as path:
        Connection(path).call([b"SET config:%d %s" % (key, b"x" * 10_000) for key in range(keys)])
        yield f"unix://{path}"


def leak_is_named_with_its_start(folder: Path) -> None:
    """Sessions follow a daily wave. From day 10, 60 receipts of 2 KB an hour get no TTL: about 3 MB a day."""
    draw = random.Random(1)
    with skipping("redis-server", folder, MONDAY) as server:
        server.call([b"CONFIG SET hz 1 maxmemory 40mb"])
        for step in range(1, 12 * 24 * 3 + 1):
            server.live_until(MONDAY + 1200 * step)
            count = round(100 * (1 + 0.5 * math.sin(2 * math.pi * step / 72)) * draw.uniform(0.9, 1.1))
            server.call([b"SET session:%016x %s EX 43200" % (draw.getrandbits(64), b"s" * 1000) for _ in range(count)])
            if step > 10 * 72:
                server.call([b"SET receipt:%d %s" % (20 * step + key, b"secret" * 330) for key in range(20)])
            if step % 3 == 0:
                ttlscope("capture", f"unix://{folder}/socket", "--append", "--scan", "--output", folder / "records")
            if step == 10 * 72:
                calm = check(folder / "records")
                assert calm["severity"] == "note" and not any(one["grows"] for one in calm["changes"]), calm["findings"]
    answer = check(folder / "records")
    verdict, change = answer["findings"][0], answer["changes"][0]
    assert (verdict["id"], verdict["family"]) == ("filling-up", "receipt:*"), verdict
    assert change["pattern"] == "receipt:*" and 2.8e6 < change["since_yesterday"] < 3.3e6, change
    assert "2026-11-11T21" < change["growth_began"] < "2026-11-12T03", change
    assert "began to grow on" in verdict["evidence"] and 6 * DAY < answer["full_in_s"] < 12 * DAY, verdict
    for record in (folder / "records").iterdir():
        assert record.stat().st_size <= 30_000 and not re.search(r"secret|receipt:\d|session:[0-9a-f]", record.read_text())
    if kept := os.environ.get("KEEP_RECORDS"):
        shutil.copytree(folder / "records", kept)


def records_survive_mishaps(folder: Path) -> None:
    records = folder / "records"
    with filled(folder, "a", 10, "--databases", "3000") as url, filled(folder, "b", 1) as other:
        client = Connection(url.removeprefix("unix://"))
        client.call([word for db in range(3000) for word in (b"SELECT %d" % db, b"SET key:1 x EX 9999")])
        append = [PROGRAM, "capture", url, "--append", "--scan", "--output", str(records)]
        runs = [subprocess.Popen(append, stdout=subprocess.DEVNULL) for _ in range(4)]
        assert [run.wait() for run in runs] == [0] * 4
        before = {path: path.read_bytes() for path in records.iterdir()}
        assert len(before) == 4 and max(map(len, before.values())) <= 30_000
        # A limit on the size of files fails the write, as a full disk does.
        assert subprocess.run(["sh", "-c", 'ulimit -f 1; exec "$@"', "-", *append], capture_output=True).returncode != 0
        assert {path: path.read_bytes() for path in records.iterdir()} == before
        assert "folder of its own" in ttlscope("capture", other, "--append", "--output", records, status=2)
    (records / "record-20990101T000000Z-1.txt").write_bytes(next(iter(before.values()))[:200])
    (records / "record-20990102T000000Z-1.txt").write_text("ttlscope-record:2\n")
    for path, text in before.items():  # as an editor or a copy to Windows may leave them
        path.unlink()
        path.with_suffix(".TXT").write_bytes(text.replace(b"\n", b" \r\n"))
    answer = check(records)
    assert "later release" in " ".join(answer["taken_for"]) and answer["memory"]["used"] > 0, answer["taken_for"]


def several_servers_get_a_row_each(folder: Path) -> None:
    with filled(folder, "calm", 10) as calm, filled(folder, "full", 2000, "--maxmemory", "21mb") as full:
        silent = f"unix://{folder}/nobody"
        gauges = folder / "gauges.prom"
        answer = check(calm, silent, full, "--wait", "0s", "--scan", "--prometheus", gauges)
        assert [Path(node["name"]).parent.name for node in answer["nodes"]] == ["full", folder.name, "calm"], answer["nodes"]
        text = gauges.read_text()
        assert f'ttlscope_up{{server="{folder}/nobody"}} 0' in text and len(re.findall(r"^ttlscope_up.* 1$", text, re.M)) == 2
        assert re.search(r'ttlscope_family_bytes\{db="0",family="config:\*",server=".*full/socket"\} 2\d{7}$', text, re.M), text
        if shutil.which("promtool"):
            subprocess.run(["promtool", "check", "metrics"], input=text.encode(), check=True)
        ttlscope("check", silent, "--prometheus", gauges, status=1)
        assert re.findall(r"^ttlscope.*", gauges.read_text(), re.M) == [f'ttlscope_up{{server="{folder}/nobody"}} 0']

        for url in (calm, full):
            ttlscope("capture", url, "--wait", "0s", "--scan", "--output", folder / "all" / Path(url).parent.name)
    assert [node["name"] for node in check(folder / "all")["nodes"]] == ["full", "calm"]
    ids = {one["id"] for one in check(folder / "all")["findings"] if one["severity"] != "note"}
    assert "never-expire" in ids, ids
    others = [word for name in ids - {"never-expire"} for word in ("--ignore", name)]
    ttlscope("check", folder / "all", "--fail-on", "warning", *others, "--ignore", "never-expire:cart:*", status=3)
    assert "ignored" in ttlscope("check", folder / "all", "--fail-on", "warning", *others, "--ignore", "never-expire:config:*")


def prometheus_gets_its_login_and_small_queries(folder: Path) -> None:
    """A stand-in, whose server grows by 1,000 bytes a second."""
    logins: list[str] = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            start, end, step = map(int, re.findall(r"(?:start|end|step)=(\d+)", self.path))
            logins.append(self.headers.get("Authorization", ""))
            values = [[moment, str(1000 * (moment - began))] for moment in range(start, end + 1, step)]
            result = [{"metric": {"__name__": "redis_memory_used_bytes", "instance": "a"}, "values": values}]
            self.send_response(401 if not logins[-1] else 200 if len(values) <= 1000 else 400)
            self.end_headers()
            if logins[-1]:
                self.wfile.write(json.dumps({"status": "success", "data": {"resultType": "matrix", "result": result}}).encode())

        def log_message(self, format: str, *words: object) -> None:
            pass

    began = int(time.time()) - 20 * DAY
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        assert "TTLSCOPE_PROMETHEUS_TOKEN" in ttlscope("check", url, status=1)
        forecast = check(url, TTLSCOPE_PROMETHEUS_TOKEN="t0ken")["forecast"]
        assert logins[-1] == "Bearer t0ken" and 335 <= forecast["covered_hours"] <= 337, forecast["covered_hours"]
        assert 0.95 < forecast["growth_bytes_per_day"] / 86.4e6 < 1.05
        assert "s3cret" not in ttlscope("check", url.replace("//", "//me:s3cret@"), "--since", "2d", "--explain")
        assert logins[-1] == "Basic " + base64.b64encode(b"me:s3cret").decode()
        server.shutdown()


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port: int = listener.getsockname()[1]
    return port


def real_prometheus_and_examples(folder: Path) -> None:
    """It waits for real scrapes, so it runs only when it is named: see ./dev trial."""
    subprocess.run(["promtool", "check", "rules", EXAMPLES / "alerts.yml"], check=True)
    subprocess.run(["systemd-analyze", "verify", EXAMPLES / "ttlscope.service", EXAMPLES / "ttlscope.timer"], check=True)
    exporter, prometheus = f"127.0.0.1:{free_port()}", f"127.0.0.1:{free_port()}"
    settings = {"scrape_configs": [{"job_name": "redis", "scrape_interval": "1s", "static_configs": [{"targets": [exporter]}]}]}
    (folder / "prometheus.yml").write_text(json.dumps(settings))
    with filled(folder, "a", 500) as url, contextlib.ExitStack() as stack:
        for command in (["prometheus-redis-exporter", "-redis.addr", url, "-web.listen-address", exporter],
                        ["prometheus", "--config.file=prometheus.yml", "--storage.tsdb.path=data", f"--web.listen-address={prometheus}"]):
            stack.callback(stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)).kill)
        scrapes, deadline = 0, time.time() + 120
        while scrapes < 10 and time.time() < deadline:
            with contextlib.suppress(OSError, IndexError):
                reply = json.load(urllib.request.urlopen(f"http://{prometheus}/api/v1/query?query=count_over_time(redis_db_keys[1m])"))
                scrapes = int(reply["data"]["result"][0]["value"][1])
            time.sleep(0.5)
        scenario = ttlscope("import", url, f"http://{prometheus}", "--wait", "0s", "--since", "5m", "--instance", exporter)
        assert "used memory, resident memory, maxmemory, keys, keys with a TTL, expired keys" in " ".join(scenario.replace("#", "").split()), scenario
        assert 5e6 < check(f"http://{prometheus}", "--since", "5m")["memory"]["used"] < 8e6
        assert "has no metrics" in ttlscope("check", f"http://{prometheus}", "--instance", "other", status=1)


def main() -> None:
    quick: list[Callable[[Path], None]] = [leak_is_named_with_its_start, records_survive_mishaps, several_servers_get_a_row_each,
                                           prometheus_gets_its_login_and_small_queries]
    for trial in [globals()[name] for name in sys.argv[2:]] or quick:
        with tempfile.TemporaryDirectory() as scratch:
            trial(Path(scratch))
        print("ok  ", trial.__name__)


if __name__ == "__main__":
    main()
