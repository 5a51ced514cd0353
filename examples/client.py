#!/usr/bin/env python3
"""Screens a calls file on a board's Ethernet port. docs/ethernet.md has the format.

usage: client.py HOST PORT CALLS.jsonl
"""

import json
import socket
import sys
from collections.abc import Iterator

MAX_PAYLOAD = 1470
VERDICT_BYTES = 12
# Any other code means "ask the host": code 10 does, and later gateware may add more.
VERDICTS = {0: "allow", 7: "malformed", 8: "handled", 9: "pass"}
REASONS = {
    1: "sna_not_subscribed",
    2: "sna_not_defined",
    3: "barred_outside_group",
    4: "barred_service",
    5: "barred_address",
    6: "outside_area",
    11: "suspended",
    12: "not_listed",
    13: "not_accepted",
}
AREAS = [None, "none", "deferred", "not_subscribed", "not_defined", "inside", "outside"]


def request(caller: int, site: int | None, bits: str) -> bytes:
    """Packs one PDU, given as 0s and 1s. The tag stays 0, since verdicts come in order."""
    if not (0 <= caller < 1 << 24 and 0 <= (site or 0) < 1 << 13 and len(bits) < 1 << 12):
        raise ValueError("the caller, the site or the PDU is too large")
    header = len(bits) | (site is not None) << 12 | (site or 0) << 13 | caller << 26
    pdu = bytes(int(bits[i : i + 8].ljust(8, "0"), 2) for i in range(0, len(bits), 8))
    return header.to_bytes(8, "little") + pdu.ljust(8, b"\0")


def verdict(data: bytes) -> dict[str, object]:
    word = int.from_bytes(data, "little")

    def field(first: int, width: int) -> int:
        return word >> first & ((1 << width) - 1)

    outcome = field(36, 4)
    name = "reject" if outcome in REASONS else VERDICTS.get(outcome, "ask_host")
    result: dict[str, object] = {"verdict": name, "generation": field(13, 16)}
    if outcome in REASONS:
        result["reason"] = REASONS[outcome]
    if outcome in (0, 3, 4, 5, 6, 11, 12, 13):
        result["called"] = {"mcc": field(72, 10), "mnc": field(82, 14), "ssi": field(48, 24)}
        result["area"] = AREAS[field(40, 3)]
    return result


def exchange(board: socket.socket, number: int, payload: bytes) -> bytes:
    """Sends a datagram until its reply comes. Screening changes nothing, so repeats are safe."""
    identifier = (number % 65536).to_bytes(2, "little")
    for _ in range(3):
        board.send(identifier + payload)
        try:
            while (reply := board.recv(2048))[:2] != identifier:
                pass
            return reply[2:]
        except TimeoutError:
            continue
    raise TimeoutError("the board does not answer; check its address and its allow-list")


def payloads(path: str) -> Iterator[bytes]:
    """The file's requests, as many to a datagram as fit."""
    payload = b""
    with open(path, encoding="utf-8-sig") as lines:
        for call in map(json.loads, filter(str.strip, lines)):
            packed = request(call["from"], call.get("site"), call["bits"].replace(" ", ""))
            if len(payload) + len(packed) > MAX_PAYLOAD:
                yield payload
                payload = b""
            payload += packed
    if payload:
        yield payload


def main(host: str, port: str, path: str) -> None:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as board:
        board.connect((host, int(port)))
        board.settimeout(2)
        for number, payload in enumerate(payloads(path)):
            reply = exchange(board, number, payload)
            for start in range(0, len(reply), VERDICT_BYTES):
                print(json.dumps(verdict(reply[start : start + VERDICT_BYTES])))


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except (OSError, ValueError, KeyError) as error:
        sys.exit(f"error: {error!r}")
