"""Redis, a dispatcher and two nodes on free loopback ports, for show.py and the tests."""
import json
import os
import random
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, TypeVar

HERE = Path(__file__).resolve().parent
LOOPBACK = "127.0.0.1"
PATIENCE_S = 30
T = TypeVar("T")


class Failure(AssertionError):
    pass


def wait_for(condition: Callable[[], T], what: str, seconds: float = PATIENCE_S) -> T:
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise Failure(f"gave up waiting for {what}")
        time.sleep(0.01)
    return result


def reserve_ports(stack: ExitStack) -> int:
    """The first of eight free ports. They lie below those that the kernel hands out, and a socket
    name keeps other runs off them until `stack` is closed."""
    while True:
        first = random.randrange(10000, 20000, 8)
        with suppress(OSError):
            stack.enter_context(socket.socket(socket.AF_UNIX)).bind(f"\0mcptt-test-{first}")
            for port in range(first, first + 8):
                for kind in socket.SOCK_DGRAM, socket.SOCK_STREAM:
                    with socket.socket(type=kind) as probe:
                        probe.bind((LOOPBACK, port))
            return first


class Daemon:
    """A program in a process group of its own, which is what kill() ends."""

    def __init__(self, command: Sequence[object], log: Path, is_up: Callable[[], object]) -> None:
        self.command, self.path, self.is_up = list(map(str, command)), log, is_up
        self.process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        with self.path.open("a") as log:
            process = self.process = subprocess.Popen(
                self.command, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                cwd=self.path.parent, start_new_session=True)
        wait_for(lambda: process.poll() is not None or self.is_up(), self.path.stem)
        if process.poll() is not None:
            raise Failure(f"{self.path.stem} has not started:\n{self.log()[-2000:]}")

    def kill(self) -> None:
        if self.process:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
            wait_for(lambda: not self.members(), f"the end of {self.path.stem}")
        self.process = None

    def signal(self, number: int) -> None:
        assert self.process
        os.killpg(self.process.pid, number)

    def members(self) -> list[Path]:
        found = []
        for path in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                state, _, group = (path / "stat").read_text().rpartition(")")[2].split()[:3]
                if self.process and int(group) == self.process.pid and state != "Z":
                    found.append(path)
        return found

    def processor_seconds(self) -> float:
        tasks = [task for member in self.members() for task in member.glob("task/*/schedstat")]
        return sum(int(task.read_text().split()[0]) for task in tasks) / 1e9

    def log(self) -> str:
        return self.path.read_text(errors="replace")


def answers_options(port: int) -> bool:
    with socket.socket(type=socket.SOCK_DGRAM) as probe, suppress(OSError):
        probe.settimeout(0.1)
        probe.connect((LOOPBACK, port))
        probe.send(f"OPTIONS sip:{LOOPBACK} SIP/2.0\r\n"
                   f"Via: SIP/2.0/UDP {LOOPBACK};rport;branch=z9hG4bK{random.getrandbits(60)}\r\n"
                   f"From: <sip:probe@{LOOPBACK}>;tag=1\r\nTo: <sip:{LOOPBACK}>\r\n"
                   "Call-ID: probe\r\nCSeq: 1 OPTIONS\r\nMax-Forwards: 0\r\n\r\n".encode())
        return bool(probe.recv(2000))
    return False


class Cluster(ExitStack):
    """Use it in a `with` statement, and call start(). `defines` are for Kamailio's -A."""

    def __init__(self, build: Path, world: dict[str, Any], defines: Sequence[str] = ()) -> None:
        super().__init__()
        self.build, self.defines = build.resolve(), defines
        self.directory = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="mcptt-")))
        first = reserve_ports(self)
        self.outer, self.inner, self.redis_port, *self.node_ports = range(first, first + 5)
        self.spare_ports = range(first + 5, first + 8)
        self.write_files(world)
        self.redis = Daemon(["redis-server", "--bind", LOOPBACK, "--port", self.redis_port,
                             "--appendonly", "yes", "--save", ""],
                            self.directory / "redis.log", self.redis_is_up)
        self.dispatcher = self.kamailio("dispatcher", "dispatcher.cfg", self.outer)
        self.nodes = [self.kamailio(f"node{number}", "node.cfg", port, f"-ludp:{LOOPBACK}:{port}",
                                    f"--substdef=!NODE_SET!{100 + number}!g")
                      for number, port in enumerate(self.node_ports, 1)]
        self.callback(self.redis.kill)

    def write_files(self, world: dict[str, Any]) -> None:
        (self.directory / "world.json").write_text(json.dumps(world))
        (self.directory / "nodes.list").write_text(
            "".join(f"{of_set} sip:{LOOPBACK}:{port}\n"
                    for number, port in enumerate(self.node_ports, 101) for of_set in (1, number)))
        shutil.copy(self.build / "examples/kamailio/mcptt.so", self.directory)
        site = (HERE / "site.cfg").read_text()
        for name, value in {"OUTER_ADDRESS": f"{LOOPBACK}:{self.outer}",
                            "INNER_ADDRESS": f"{LOOPBACK}:{self.inner}",
                            "REDIS_ADDRESS": f"{LOOPBACK}:{self.redis_port}",
                            "WORLD_FILE": "./world.json", "NODES_FILE": "./nodes.list",
                            "MODULE_FILE": "./mcptt.so"}.items():
            site = re.sub(f"!{name}![^!]*", f"!{name}!{value}", site)
        (self.directory / "site.cfg").write_text(site)
        for name in "dispatcher.cfg", "node.cfg":
            shutil.copy(HERE / name, self.directory)

    def kamailio(self, name: str, file: str, port: int, *options: str) -> Daemon:
        program = shutil.which("kamailio", path=f"{os.environ['PATH']}:/usr/sbin") or "kamailio"
        daemon = Daemon([program, "-DD", "-E", "-m", 256, "-x", "tlsf", "-f", file,
                         "-w", self.directory, "-Y", self.directory, *options,
                         *(f"-A{define}" for define in self.defines)],
                        self.directory / f"{name}.log", lambda: answers_options(port))
        self.callback(daemon.kill)
        return daemon

    def start(self, with_dispatcher: bool = True) -> None:
        for daemon in [self.redis, *self.nodes] + [self.dispatcher] * with_dispatcher:
            daemon.start()

    def ask_redis(self, *words: str) -> str:
        command = ["redis-cli", "-h", LOOPBACK, "-p", str(self.redis_port), *words]
        return subprocess.run(command, capture_output=True, text=True, errors="replace").stdout

    def redis_is_up(self) -> bool:
        return self.ask_redis("PING") == "PONG\n"

    def leftovers(self) -> list[str]:
        """Dialogs, ports, timers and transactions. Not the keys to rejoin by, nor their ends."""
        due = self.ask_redis("ZRANGE", "mcptt:due", "0", "-1").splitlines()
        held = [*self.ask_redis("KEYS", "mcptt:k:[cd] *").splitlines(),
                *self.ask_redis("KEYS", "mcptt:[pmaw]:*").splitlines()]
        return [name for name in due + held if name and not name.startswith("mcptt:y:")]


class Client:
    """`mcptt client`, through the dispatcher."""

    def __init__(self, cluster: Cluster, user: str, *options: str) -> None:
        self.path = Path(cluster.enter_context(
            tempfile.NamedTemporaryFile(dir=cluster.directory)).name)
        self.user = user
        with self.path.open("w") as output:
            self.process = cluster.enter_context(subprocess.Popen(
                [cluster.build / "examples/mcptt/mcptt", "client", "--json", "--user", user,
                 "--world", cluster.directory / "world.json",
                 "--server", f"{LOOPBACK}:{cluster.outer}", *options],
                stdin=subprocess.PIPE, stdout=output, text=True))
        cluster.callback(self.process.kill)

    def say(self, line: str) -> None:
        print(line, file=self.process.stdin, flush=True)

    def shown(self, kind: str, **fields: object) -> list[dict[str, Any]]:
        fields["type"] = kind
        return [each for each in map(json.loads, self.path.read_text().split("\n")[:-1])
                if fields.items() <= each.items()]

    def sees(self, kind: str, **fields: object) -> None:
        try:
            wait_for(lambda: self.shown(kind, **fields), f"{self.user} to be shown {kind}")
        except Failure as failure:
            raise Failure(f"{failure}, after:\n{self.path.read_text()}") from None

    def finish(self) -> None:
        self.process.communicate(timeout=PATIENCE_S)
        if self.process.returncode:
            raise Failure(f"the client of {self.user} has failed")
