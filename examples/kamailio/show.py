"""An emergency group call that outlives a node. `run` builds what it needs, and starts it."""
import json
import signal
import sys
import time
from pathlib import Path

from cluster import HERE, Client, Cluster, Failure, wait_for

GROUP = "sip:fireground@mcptt.example.org"
START = time.monotonic()


def tell(text: str) -> None:
    print(f"{time.monotonic() - START:5.1f} s  {text}", flush=True)


def play(cluster: Cluster) -> None:
    cluster.start()
    tell(f"Redis, a dispatcher at 127.0.0.1:{cluster.outer} and two nodes are up.")
    dispatch, engine = clients = [Client(cluster, f"sip:{name}@mcptt.example.org")
                                  for name in ("dispatch", "engine1")]
    for client in clients:
        client.say(f"affiliate {GROUP}")
        client.sees("affiliation", affiliation="active")
    tell("dispatch and engine1 have registered with a digest, signed on and affiliated.")

    engine.say(f"emergency {GROUP}")
    dispatch.sees("emergency")
    for client in clients:
        client.sees("call-established")
    tell("engine1 has made an emergency group call, and dispatch is shown the emergency.")

    logs = [node.log() for node in cluster.nodes]
    first = 0 if "[10.1.1.4.2]" in logs[0] else 1
    cluster.nodes[first].kill()
    tell(f"Node {first + 1}, which set the call up, is killed with SIGKILL.")

    dispatch.say(f"cancel-emergency {GROUP}")
    engine.sees("emergency-cancelled")
    if any(client.shown("call-ended") for client in clients):
        raise Failure("the call has ended")
    tell(f"dispatch has cancelled the emergency, and engine1 is shown that. Node {2 - first} did:")
    for line in cluster.nodes[1 - first].log()[len(logs[1 - first]):].splitlines():
        if "INFO: mcptt " in line and not line.endswith(" noted"):
            print("          ", line.partition("(): ")[2])

    for client in clients:
        client.finish()
    wait_for(lambda: not cluster.leftovers(), "Redis to hold no dialog and no timer")
    tell("Both have hung up and signed off. Redis holds no dialog and no timer.")


def main(build: Path) -> int:
    for number in signal.SIGTERM, signal.SIGHUP:
        signal.signal(number, lambda *_: sys.exit(1))
    with Cluster(build, json.loads((HERE / "world.json").read_text())) as cluster:
        try:
            play(cluster)
        except Failure as failure:
            for path in sorted(cluster.directory.glob("*.log")):
                print(f"--- {path.name}\n{path.read_text(errors='replace')[-3000:]}",
                      file=sys.stderr)
            print(f"FAILED: {failure}", file=sys.stderr)
            return 1
    tell("All is stopped.")
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
