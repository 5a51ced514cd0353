#!/usr/bin/env python3
"""Plays the switches and radios of two neighbouring networks. docs/operating.md walks through it.

usage: switch.py start               start a service for each network, with its files in ./neighbours
       switch.py metro|railway CALL  screen a line of a calls file there, and carry what follows
       switch.py carry               carry the PDUs and messages that wait, until there are none
       switch.py stop                stop both services, and delete ./neighbours
"""

import json
import shlex
import shutil
import subprocess
import sys
import time
import urllib.error
import urllib.request
from pathlib import Path
from typing import Any

Json = dict[str, Any]

NETWORKS = {"metro": "901-4001", "railway": "901-4002"}
# Every other radio acknowledges what it is sent.
REFUSES = 2004
# This one is in a tunnel, and hears a PDU only the second time.
SILENT = 2003

SCRIPT = Path(__file__).absolute()
FOLDER = Path("neighbours").absolute()
# The services run for as long as this file is there.
STATE = FOLDER / "state.json"


def request(url: str, body: str | None = None) -> Json:
    """Sends a GET, or with a body a POST. A refusal ends the program, in the service's words."""
    data = None if body is None else body.encode()
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(urllib.request.Request(url, data, {"Content-Type": "application/json"})) as reply:
            return dict(json.loads(reply.read() or "{}"))
    except urllib.error.HTTPError as refusal:
        sys.exit(f"error: {json.load(refusal)['error']}")
    except urllib.error.URLError as error:
        sys.exit(f"error: no reply from {url}: {error.reason}. Stop the example, and start it again")


def acknowledgement(notice: Json, accepts: bool) -> Json | None:
    """What a radio answers to an SS PDU, if that asks for an answer."""
    kind = notice["type"]
    if kind != "ap_define2" and not (kind.endswith(("assign", "inform_user")) and notice.get("acknowledge")):
        return None
    if "users" in notice:
        return {
            "type": f"{kind}_ack",
            "users": notice["users"],
            "result": "accepted" if accepts else "failed",
        }
    numbers = {"numbers": [entry["number"] for entry in notice["numbers"]]} if "numbers" in notice else {}
    return {"type": f"{kind}_ack", "successful": accepts, **numbers}


class Switch:
    """The client of both services."""

    def __init__(self, state: Json) -> None:
        self.urls: dict[str, str] = state["urls"]
        self.cursors: dict[str, str] = state.setdefault("cursors", {})
        self.missed: list[str] = state.setdefault("missed", [])

    def screen(self, network: str, call: str) -> None:
        result = request(f"{self.urls[network]}/v1/screen", call)
        if result["verdict"] != "handled":
            print(f"{network}:", result["verdict"], *filter(None, [result.get("reason")]))
        for reply in result.get("replies", []):
            self.transmit(network, reply)

    def transmit(self, network: str, pdu: Json) -> None:
        """A real switch would send `bits`. These radios read `meaning`."""
        radio = pdu["to"]
        if radio == SILENT and pdu["bits"] not in self.missed:
            self.missed.append(pdu["bits"])
            print(
                f"{network} to {radio}:", *(ss["type"] for ss in pdu["meaning"].get("ss", [])), "(no answer)"
            )
            return
        for ss in pdu["meaning"].get("ss", []):
            answer = acknowledgement(ss, radio != REFUSES)
            if answer is None:
                print(f"{network} to {radio}: {json.dumps(ss)}")
            else:
                reaction = "refused" if radio == REFUSES else "acknowledged"
                print(f"{network} to {radio}: {ss['type']} ({reaction})")
                self.screen(network, json.dumps({"from": radio, "ss": answer}))

    def carry(self) -> None:
        """A real switch would keep a request open at each service, with `wait=30`."""
        while sum(self.act_on_events(network) for network in NETWORKS):
            pass

    def act_on_events(self, network: str) -> int:
        after = f"?after={self.cursors[network]}" if network in self.cursors else ""
        page = request(f"{self.urls[network]}/v1/events{after}")
        self.cursors[network] = page["cursor"]
        for event in page["events"]:
            if event["type"] == "transmit":
                self.transmit(network, event)
            elif event["type"] == "isi":
                [peer] = (name for name in NETWORKS if NETWORKS[name] == f"{event['mcc']}-{event['mnc']}")
                print(f"{network} to {peer}: {event['message']['body']['type']}")
                request(f"{self.urls[peer]}/v1/isi/{NETWORKS[network]}", json.dumps(event["message"]))
        return len(page["events"])


def supervise() -> None:
    """Runs the services, on free ports."""
    services, urls = [], {}
    try:
        for name in NETWORKS:
            db = ["--db", str(FOLDER / f"{name}.db")]
            load = ["tetrascreen", "import", *db, str(SCRIPT.with_name(f"{name}.toml"))]
            subprocess.run(load, check=True)
            serve = ["tetrascreen", "serve", *db, "--isi", "--listen", "127.0.0.1:0"]
            service = subprocess.Popen(serve, stdout=subprocess.PIPE, text=True)
            services.append(service)
            assert service.stdout
            urls[name] = service.stdout.readline().split()[-1]
        variables = "".join(f"{name.upper()}={url}\n" for name, url in urls.items())
        (FOLDER / "env").write_text(f'{variables}switch() {{ {shlex.quote(str(SCRIPT))} "$@"; }}\n')
        save({"urls": urls})
        while STATE.exists():
            time.sleep(0.2)
    finally:
        for service in services:
            service.terminate()
            service.wait()


def save(state: Json) -> None:
    STATE.with_suffix(".new").write_text(json.dumps(state))
    STATE.with_suffix(".new").replace(STATE)


def start() -> None:
    if not shutil.which("tetrascreen"):
        sys.exit("error: tetrascreen is not on the PATH")
    if FOLDER.exists():
        sys.exit(f"error: {FOLDER} is there already: stop the example first")
    FOLDER.mkdir()
    with (FOLDER / "log").open("w") as log:
        command = [sys.executable, str(SCRIPT), "supervise"]
        supervisor = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True)
    while not STATE.exists():
        if supervisor.poll() is not None:
            sys.exit(f"error: the services did not start: see {FOLDER / 'log'}")
        time.sleep(0.05)


def stop() -> None:
    if not (FOLDER / "log").exists() or not (FOLDER / "metro.db").exists():
        sys.exit(f"error: {FOLDER} is not this example's folder")
    STATE.unlink(missing_ok=True)
    time.sleep(0.5)
    shutil.rmtree(FOLDER)


def operate(*call: str) -> None:
    if not STATE.exists():
        sys.exit("error: the example is not running in this folder: start it first")
    state = json.loads(STATE.read_text())
    switch = Switch(state)
    try:
        switch.carry()
        if call:
            switch.screen(*call)
            switch.carry()
    finally:
        save(state)


def main() -> None:
    match sys.argv[1:]:
        case ["start"]:
            start()
        case ["supervise"]:
            supervise()
        case ["stop"]:
            stop()
        case ["carry"]:
            operate()
        case [network, call] if network in NETWORKS:
            operate(network, call)
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
