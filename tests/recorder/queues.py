"""Run real job frameworks, follow all of ttlscope's advice about their servers, and see that no job is lost.

Each framework is tried in three states, each on a server of its own that is about 70% full under noeviction:
  stopped    The worker has stopped, and the producer goes on. Only this state must get the finding stalled-queue.
  running    The worker keeps up with the producer.
  draining   The worker slowly works off a backlog.

It needs redis-cli, Debian's ruby-sidekiq, python3-rq, python3-celery and python3-redis, and Node.js with npm, which
installs BullMQ into the user's cache folder. It exits with 1 if a verdict is wrong or a remedy puts a job at risk.
"""
import argparse
import contextlib
import json
import math
import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from server import Connection, RecordingError, running

APPS = Path(__file__).resolve().parent / "queue_apps"
NODE_PACKAGES = ["bullmq@6.9.0", "ioredis@5.11.1"]
NODE_FOLDER = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "ttlscope", "+".join(NODE_PACKAGES))
# Debian's packages are visible only to the system's Python.
PYTHON = "/usr/bin/python3"

STATES = ("stopped", "running", "draining")
EARLY_JOBS = 300
FAILING_JOBS = 10
BACKLOG_JOBS = 3000
SCHEDULED_JOBS = 1000
PAYLOAD_BYTES = 4000
TRICKLE_SECONDS = 0.1
SLOW_JOB_SECONDS = 0.1
FULL_SHARE = 0.68
PATIENCE_SECONDS = 45
COMMAND_SECONDS = 180
TRIALS_AT_ONCE = 2

# In `try`, these are not settings of the server. Only a backfill acts on stored keys, so the trial follows no other.
WHAT_IFS = ("backfill", "ttl", "traffic", "value-size")
UNIT_SECONDS = {"ms": 0.001, "s": 1, "m": 60, "h": 3600, "d": 86400}

# A remedy may mix shell and Redis commands. Bash finds no program for the latter, and hands them to this function.
SHELL_PRELUDE = """command_not_found_handle() {
  if [[ $1 =~ ^[A-Z]+$ ]]; then redis-cli -h YOUR_HOST -p YOUR_PORT "$@"; else echo "ERR bash has no $1"; fi
}
"""


@dataclass(frozen=True)
class Framework:
    """An application in queue_apps. It runs in the trial's folder, with REDIS_URL and PAYLOAD_BYTES in its environment.

    With `work`, it runs jobs until SIGTERM. A job sleeps for the seconds in the file `pace`, and appends its number to
    the file `done`. With `produce`, it reads orders and answers each with `ok`. An order is `promote`, which makes the
    scheduled jobs due, or `KIND FIRST COUNT DELAY`, which enqueues jobs. Those of the kind `failing` raise an error.
    """

    name: str
    interpreter: str
    app: str
    holders: tuple[str, ...]  # These keys hold the work that is still to be done.
    record_prefix: str = ""  # If the holders have only ids, then this and an id name a job's record.
    arguments: tuple[str, ...] = ()
    delay_seconds: int = 6 * 3600


def celery(name: str, queue: str) -> Framework:
    holders = (queue, "unacked", "unacked_index", f"_kombu.binding.{queue}")
    return Framework(name, PYTHON, "celery_app.py", holders, arguments=(queue,), delay_seconds=35)


FRAMEWORKS = (
    Framework("sidekiq", "ruby", "sidekiq_app.rb", ("queue:default", "schedule", "retry")),
    Framework("rq", PYTHON, "rq_app.py", ("rq:queue:default", "rq:scheduled:default"), "rq:job:"),
    celery("celery", "celery"),
    celery("celery-emails", "emails"),
    Framework("bullmq", "node", "bullmq_app.js", ("bull:orders:wait", "bull:orders:delayed"), "bull:orders:"),
)


@contextlib.contextmanager
def process_group(command: list[str], **options: Any) -> Iterator["subprocess.Popen[str]"]:
    """Ends the process and its children, as the workers of Celery and RQ have some."""
    with subprocess.Popen(command, text=True, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@dataclass
class Trial:
    ttlscope: str
    framework: Framework
    state: str
    folder: Path
    port: int
    connection: Connection
    stack: contextlib.ExitStack
    problems: list[str]
    kinds: list[str] = field(default_factory=list)  # A job's number is its place in this list.
    worker: "subprocess.Popen[str]" = field(init=False)

    def __post_init__(self) -> None:
        self.address = f"redis://127.0.0.1:{self.port}"
        # The frameworks' own tools, which a remedy may call, find the trial's server by these variables.
        addresses = dict.fromkeys(("REDIS_URL", "RQ_REDIS_URL", "CELERY_BROKER_URL"), self.address)
        self.environment = {**os.environ, **addresses, "PAYLOAD_BYTES": str(PAYLOAD_BYTES), "APPLY": "1",
                            "NODE_PATH": str(NODE_FOLDER / "node_modules"), "PYTHONDONTWRITEBYTECODE": "1"}
        (self.folder / "done").touch()
        self.set_pace(0)
        self.producer = self.start("produce", stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def ask(self, command: str) -> str:
        return self.connection.call([command.encode()])[0].decode().strip()

    def memory(self, name: str) -> str:
        return self.ask("INFO memory").partition(f"\n{name}:")[2].split()[0]

    def start(self, role: str, **streams: int) -> "subprocess.Popen[str]":
        command = [self.framework.interpreter, str(APPS / self.framework.app), role, *self.framework.arguments]
        log = self.stack.enter_context((self.folder / f"{role}.log").open("w"))
        options = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log, **streams}
        return self.stack.enter_context(process_group(command, cwd=self.folder, env=self.environment, **options))

    def last_words(self, role: str) -> str:
        return " | ".join((self.folder / f"{role}.log").read_text().strip().splitlines()[-3:])[-400:]

    def set_pace(self, seconds: float) -> None:
        (self.folder / "next-pace").write_text(str(seconds))
        (self.folder / "next-pace").replace(self.folder / "pace")

    def order(self, line: str) -> None:
        assert self.producer.stdin and self.producer.stdout
        with contextlib.suppress(BrokenPipeError):
            os.write(self.producer.stdin.fileno(), f"{line}\n".encode())
        if self.producer.stdout.readline() != "ok\n":
            raise RecordingError(f"the producer failed at '{line}': {self.last_words('produce')}")

    def enqueue(self, kind: str, count: int) -> None:
        self.order(f"{kind} {len(self.kinds)} {count} {self.framework.delay_seconds if kind == 'scheduled' else 0}")
        self.kinds += [kind] * count

    def done(self) -> set[int]:
        return set(map(int, (self.folder / "done").read_text().split("\n")[:-1]))

    def counts(self) -> dict[str, int]:
        """The true numbers come from the jobs themselves, so that counting leaves no trace on the server.
        A job that a worker has taken and not finished counts as waiting."""
        done = self.done()
        counts = dict.fromkeys(("waiting", "scheduled", "finished", "failed"), 0)
        for number, kind in enumerate(self.kinds):
            if number in done:
                counts["failed" if kind == "failing" else "finished"] += 1
            else:
                counts["scheduled" if kind == "scheduled" else "waiting"] += 1
        return counts

    def await_jobs(self, at_most: int = 0) -> None:
        """Waits until no more than so many jobs are left, and gives up once the worker makes no progress."""
        before, give_up = -1, 0.0
        while (left := len(self.kinds) - len(self.done())) > at_most:
            if left != before:
                before, give_up = left, time.monotonic() + PATIENCE_SECONDS
            if self.worker.poll() is not None or time.monotonic() > give_up:
                raise RecordingError(f"{left} jobs never ran: {self.last_words('work')}")
            time.sleep(0.2)

    def start_worker(self) -> None:
        self.worker = self.start("work")

    def stop_worker(self) -> None:
        time.sleep(1)  # The worker records its last job, and Sidekiq's counters are written.
        self.worker.terminate()
        self.worker.wait(PATIENCE_SECONDS)

    def reach_state(self) -> None:
        self.start_worker()
        self.enqueue("failing", FAILING_JOBS)
        self.enqueue("plain", EARLY_JOBS)
        self.await_jobs()
        if self.state == "running":
            for _ in range(BACKLOG_JOBS // EARLY_JOBS):
                self.enqueue("plain", EARLY_JOBS)
                self.await_jobs(at_most=EARLY_JOBS)
            self.await_jobs()
        else:
            self.stop_worker()
            self.enqueue("plain", BACKLOG_JOBS)
        self.enqueue("scheduled", SCHEDULED_JOBS)
        if self.state == "draining":
            self.set_pace(SLOW_JOB_SECONDS)
            self.start_worker()
            self.await_jobs(at_most=BACKLOG_JOBS + SCHEDULED_JOBS - 10)
        elif self.state == "running":
            self.enqueue("plain", 1)  # Celery's worker reaches this job only when it has taken the scheduled ones.
            self.await_jobs(at_most=SCHEDULED_JOBS)
        self.ask(f"CONFIG SET maxmemory {int(int(self.memory('used_memory')) / FULL_SHARE)}")

    def look(self, command: str, *options: str) -> str:
        """Runs ttlscope, while the producer goes on slowly unless a backlog is draining."""
        words = [self.ttlscope, command, self.address, "--wait", "5s", *options]
        give_up = time.monotonic() + COMMAND_SECONDS
        with (self.folder / "answer").open("w") as answer, (self.folder / "ttlscope.log").open("w") as log:
            with process_group(words, stdin=subprocess.DEVNULL, stdout=answer, stderr=log) as process:
                while process.poll() is None and time.monotonic() < give_up:
                    if self.state != "draining":
                        self.enqueue("plain", 1)
                    time.sleep(TRICKLE_SECONDS)
        if process.returncode != 0:
            raise RecordingError(f"{command} ended with {process.returncode}: {self.last_words('ttlscope')}")
        return (self.folder / "answer").read_text()

    def judge(self, findings: list[Any]) -> None:
        severities = [finding["severity"] for finding in findings if finding["id"] == "stalled-queue"]
        if self.state == "stopped" and not {"warning", "critical"} & set(severities):
            self.problems.append("there is no warning of stalled-queue")
        if self.state != "stopped" and severities:
            self.problems.append("stalled-queue is a false alarm")

    def follow(self, finding: Any) -> None:
        # A line with a blank such as <id> is for the reader to complete, and cannot be run as it is.
        lines = [line for line in finding["commands"].splitlines() if not re.fullmatch(r"[A-Z ]+ <\w+>", line)]
        if any(re.search(r"^[^#]*\b(redis|valkey)-cli\b(?!.*YOUR_PORT)", line) for line in lines):
            raise RecordingError(f"a command of {finding['id']} names no port, and would reach some other server")
        for name, value in finding["try"].items():
            if name.partition("[")[0] not in WHAT_IFS:
                lines.append(f"CONFIG SET {name} '{value}'")
        script = re.sub(r"(?m)^APPLY=[^\s;]*", "APPLY=1", SHELL_PRELUDE + "\n".join(lines))
        script = script.replace("YOUR_HOST", "127.0.0.1").replace("YOUR_PORT", str(self.port))
        with process_group(["bash", "-c", script], cwd=self.folder, env=self.environment, stdin=subprocess.DEVNULL,
                           stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as shell:
            output = shell.communicate(timeout=COMMAND_SECONDS)[0]
        error = re.search(r"(?m)^(ERR|OOM|WRONGTYPE|NOSCRIPT|bash:) .*", output)
        if error or shell.returncode != 0:
            self.problems.append(f"the remedy of {finding['id']} failed: {error[0] if error else output[-200:]!r}")
        for name, value in finding["try"].items():
            if name.startswith("backfill["):
                self.backfill(name.removeprefix("backfill[").removesuffix("]"), value)

    def ttls(self, keys: list[str]) -> dict[str, int]:
        replies = self.connection.call([f"TTL {key}".encode() for key in keys])
        return {key: int(reply[1:]) for key, reply in zip(keys, replies)}

    def backfill(self, pattern: str, ttl_range: str) -> None:
        """Gives the longest TTL of the range to the keys that have none."""
        longest = re.findall(r"([\d.]+) ?([a-z]+)", ttl_range.split("..")[-1])
        if not longest or any(unit not in UNIT_SECONDS for _, unit in longest):
            raise RecordingError(f"the TTL {ttl_range} is not understood")
        seconds = math.ceil(sum(float(number) * UNIT_SECONDS[unit] for number, unit in longest))
        lasting = [key for key, ttl in self.ttls(self.ask(f"KEYS {pattern}").split()).items() if ttl == -1]
        self.connection.call([f"EXPIRE {key} {seconds}".encode() for key in lasting])

    def records(self) -> set[str]:
        if not self.framework.record_prefix:
            return set()
        reads = {"+list": "LRANGE", "+zset": "ZRANGE", "+none": "LRANGE"}
        ids = [self.ask(f"{reads[self.ask(f'TYPE {key}')]} {key} 0 -1").split() for key in self.framework.holders]
        return {self.framework.record_prefix + job for some in ids for job in some}

    def check_work_is_safe(self) -> None:
        keys = [*self.framework.holders, *self.records()]
        ttls = self.ttls(keys)
        # A job that the worker has finished meanwhile may have a TTL by right.
        records = self.records()
        if doomed := [key for key in keys if ttls[key] >= 0 and (key in records or key in self.framework.holders)]:
            self.problems.append(f"keys of waiting work have a TTL: {len(doomed)}, such as {doomed[0]}")
        if gone := [key for key in keys if ttls[key] == -2 and key in records]:
            self.problems.append(f"records of waiting jobs are gone: {len(gone)}, such as {gone[0]}")
        if (policy := self.memory("maxmemory_policy")).startswith("allkeys"):
            self.problems.append(f"{policy} can evict waiting work")

    def work_off(self) -> str:
        """The limit is lifted, because RQ's results take so much room that its worker would die of an OOM error.
        The outcome says so if the work would not have fitted."""
        limit = int(self.memory("maxmemory"))
        if 0 < limit <= int(self.memory("used_memory")):
            self.problems.append("the server refuses writes after the remedies")
        self.ask("CONFIG SET maxmemory 0")
        self.set_pace(0)
        if self.state == "stopped":
            self.start_worker()
        try:
            self.order("promote")
            self.await_jobs()
        except RecordingError as error:
            self.problems.append(str(error))
            return "not all jobs ran"
        used = int(self.memory("used_memory"))
        excess = f", but only with {used / limit:.0%} of maxmemory" if 0 < limit < used else ""
        return f"all {len(self.kinds)} jobs ran{excess}"

    def run(self, keep: Path | None) -> str:
        name = f"{self.framework.name}-{self.state}"
        self.reach_state()
        if keep:
            before = self.counts()
            self.look("capture", "--snapshot", "--output", str(keep / name))
            (keep / f"{name}.jobs.json").write_text(json.dumps({"before": before, "after": self.counts()}) + "\n")
        scanned = json.loads(self.look("check", "--scan", "--json"))
        self.judge(scanned["findings"])
        answer = self.look("check", "--snapshot", "--json")
        if keep:
            (keep / f"{name}.check.json").write_text(answer)
        counts, share = self.counts(), int(self.memory("used_memory")) / int(self.memory("maxmemory"))
        if not 0.6 <= share <= 0.85:
            self.problems.append("the server is not as full as the trial needs")
        findings = json.loads(answer)["findings"]
        self.judge(findings)
        scan_error = worst_scan_error(scanned["families"], json.loads(answer)["families"])
        for finding in findings:
            self.follow(finding)
        self.check_work_is_safe()
        said = ", ".join(f"{finding['id']} ({finding['severity']})" for finding in findings)
        jobs = ", ".join(f"{count} {kind}" for kind, count in counts.items())
        return f"{share:.0%} full with {jobs}; {said}; {scan_error}; {self.work_off()}"


def worst_scan_error(scanned: list[Any], counted: list[Any]) -> str:
    """Of the families that hold a fiftieth of the memory. The two are seconds apart, so it is by element."""
    elements = {family["pattern"]: family["elements"] for family in counted if family["keys"] == 1}
    ours = {family["pattern"]: family for family in scanned}
    errors = []
    for family in counted:
        if family["bytes"] >= sum(one["bytes"] for one in counted) / 50:
            own = ours.get(family["pattern"], {"bytes": 0, "keys": 1, "largest": []})
            units = own["keys"] / family["keys"]
            if family["pattern"] in elements and own["largest"] and own["largest"][0]["elements"]:
                units = own["largest"][0]["elements"] / family["elements"]
            errors.append((abs(own["bytes"] / units / family["bytes"] - 1), family["pattern"]))
    return "--scan is off by {:.1%} at most, in {}".format(*max(errors))


def try_out(framework: Framework, state: str, arguments: argparse.Namespace) -> tuple[bool, str]:
    """Gives whether the trial passed, and its line."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = ["--bind", "127.0.0.1", "--port", str(port), "--maxmemory-policy", "noeviction",
               "--repl-diskless-sync-delay", "0"]
    problems: list[str] = []
    outcome = ""
    try:
        with contextlib.ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            connection = Connection(stack.enter_context(running(arguments.server, folder, options)))
            trial = Trial(arguments.program, framework, state, folder, port, connection, stack, problems)
            outcome = trial.run(arguments.keep)
    except (RecordingError, OSError, subprocess.TimeoutExpired) as error:
        problems.append(str(error))
    verdict = f"FAILED: {'; '.join(problems)}." if problems else "ok:"
    return not problems, f"{framework.name + '-' + state:23} {verdict} {outcome}".rstrip()


def install_bullmq() -> None:
    if not (NODE_FOLDER / "node_modules" / ".package-lock.json").exists():
        NODE_FOLDER.mkdir(parents=True, exist_ok=True)
        command = ["npm", "install", "--prefix", str(NODE_FOLDER), "--ignore-scripts", "--no-audit", "--no-fund"]
        try:
            subprocess.run([*command, *NODE_PACKAGES], stdout=subprocess.DEVNULL, check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"BullMQ could not be installed: {error}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", metavar="PROGRAM", help="the ttlscope to try")
    parser.add_argument("--only", metavar="REGEX", default="",
                        help="run the trials whose names, such as rq-stopped, have a match")
    parser.add_argument("--keep", metavar="FOLDER", type=Path,
                        help="leave a capture of each trial here, beside its true numbers of jobs and check's answer")
    parser.add_argument("--server", metavar="PATH", default="redis-server", help="the server to start")
    arguments = parser.parse_args()
    arguments.program = os.path.abspath(arguments.program)
    try:
        only = re.compile(arguments.only)
    except re.error as error:
        parser.error(f"--only: {error}")
    trials = [(one, state) for one in FRAMEWORKS for state in STATES if only.search(f"{one.name}-{state}")]
    if not trials:
        parser.error("no trial matches --only")
    if arguments.keep:
        arguments.keep.mkdir(parents=True, exist_ok=True)
    if any(framework.name == "bullmq" for framework, _ in trials):
        install_bullmq()
    failed = False
    with ThreadPoolExecutor(TRIALS_AT_ONCE) as pool:
        for passed, line in pool.map(lambda trial: try_out(trial[0], trial[1], arguments), trials):
            print(line, flush=True)
            failed |= not passed
    sys.exit(failed)


if __name__ == "__main__":
    main()
