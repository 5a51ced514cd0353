#!/usr/bin/env python3
"""Sends invented calls to a service that has the network in this folder, until it is stopped.

usage: traffic.py URL DECISIONS.db

So that the overview has something to show, it starts with an hour's calls, and moves them back in the log.
"""

import json
import math
import random
import sqlite3
import sys
import time
import urllib.request
from contextlib import closing

GATEWAY = 16777184
MINUTE_US = 60_000_000
CALLS_A_MINUTE = 90

Call = dict[str, object]

rng = random.Random(1)
# The service is on this machine, whatever proxy the environment names.
opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def post(url: str, body: object) -> None:
    request = urllib.request.Request(url, json.dumps(body).encode(), {"Content-Type": "application/json"})
    opener.open(request).close()


def member(first: int, size: int) -> int:
    """A few radios of each fleet make most of its calls."""
    return first + int(size * rng.random() ** 3) * 37 % size


def invent_call(is_incident: bool) -> Call:
    driver, staff, contractor = member(2003, 590), member(3014, 180), member(7006, 30)
    telephone = rng.choices(["0446681800", "0900555111", "0033142685300", "0049301234567"], [12, 3, 2, 3])[0]
    choices: list[tuple[float, Call]] = [
        (40, {"from": driver, "to": 10 if driver < 2300 else 11, "group": True}),
        (10, {"from": driver, "short": rng.choices([2, 3, 7], [8, 2, 1])[0]}),
        (0.4, {"from": driver, "short": 1}),
        (0.8, {"from": driver, "to": GATEWAY, "external": telephone}),
        (14, {"from": staff, "to": member(5000, 60)}),
        (8, {"from": staff, "to": GATEWAY, "external": telephone}),
        (12, {"from": staff, "to": 20, "group": True, "area": 1, "site": rng.choice([1, 2, 3, 7, 11])}),
        (14 if is_incident else 1, {"from": staff, "to": 20, "group": True, "area": 1, "site": 8}),
        (8, {"from": member(4000, 80), "to": 101, "service": "short_data"}),
        (6, {"from": contractor, "to": member(7000, 40)}),
        (1.5, {"from": contractor, "to": rng.choice([101, 2003, 4000])}),
        (0.7, {"from": 5060, "to": member(5000, 3)}),
    ]
    return rng.choices([call for _, call in choices], [weight for weight, _ in choices])[0]


def invent_an_hour(url: str, log: str) -> None:
    counts = [round(CALLS_A_MINUTE * (1 + 0.2 * math.sin(it / 6)) + rng.gauss(0, 6)) for it in range(60)]
    offsets: list[int] = []
    for minute, count in enumerate(counts):
        post(f"{url}/v1/screen/batch", {"calls": [invent_call(34 <= minute < 43) for _ in range(count)]})
        offsets += (minute * MINUTE_US + it for it in sorted(rng.sample(range(MINUTE_US), count)))

    with closing(sqlite3.connect(log)) as db, db:
        for _ in range(300):
            ids = [row[0] for row in db.execute("SELECT id FROM decisions ORDER BY id")]
            if len(ids) >= len(offsets):
                break
            time.sleep(0.1)
        # A decision's id is its time. The hour ends with the last that was logged.
        times = [ids[-1] - 60 * MINUTE_US + it for it in offsets]
        db.executemany("UPDATE OR IGNORE decisions SET id = ? WHERE id = ?", zip(times, ids, strict=False))
        db.execute("DELETE FROM counts")
        db.execute(
            "INSERT INTO counts SELECT id / ?, verdict, coalesce(reason, ''), decided_by, count(*)"
            " FROM decisions GROUP BY 1, 2, 3, 4",
            [MINUTE_US],
        )


def deliver_a_short_number(url: str) -> None:
    """Most of a fleet acknowledges it, a few radios stay silent, and one refuses."""
    post(f"{url}/v1/deliveries", {"service": "short_number", "identities": "4000-4079", "number": 2})
    # At 100 deliveries a second.
    time.sleep(1.5)
    answers = [
        {"from": ssi, "ss": {"type": "sna_assign_ack", "numbers": 2, "successful": ssi != 4031}}
        for ssi in range(4000, 4080)
        if ssi % 13 != 5
    ]
    post(f"{url}/v1/screen/batch", {"calls": answers})


def main(url: str, log: str) -> None:
    deliver_a_short_number(url)
    invent_an_hour(url, log)
    print(f"The console is at {url}/", flush=True)
    while True:
        time.sleep(rng.expovariate(CALLS_A_MINUTE / 60))
        post(f"{url}/v1/screen", invent_call(is_incident=False))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        pass
    except OSError as error:
        sys.exit(f"error: the service does not answer: {error}")
