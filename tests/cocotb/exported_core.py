"""Drives the exported Verilog with cocotbext-axi, as docs/core.md tells a user to. scripts/test-core runs it.

usage: exported_core.py VERILOG IMAGE CASES.jsonl BUILD_FOLDER
"""

import itertools
import json
import logging
import os
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cocotb  # type: ignore
from cocotb.clock import Clock  # type: ignore
from cocotb.handle import HierarchyObject  # type: ignore
from cocotb.runner import get_results, get_runner  # type: ignore
from cocotb.triggers import ClockCycles  # type: ignore
from cocotbext import axi  # type: ignore

sys.path.append(str(Path(__file__).resolve().parents[2] / "examples"))
from client import request, verdict  # noqa: E402

Case = dict[str, Any]
STREAMS = ["s_axis_request", "m_axis_verdict", "s_axis_link", "m_axis_link"]
AXI_SIGNALS = ["data", "keep", "last", "valid", "ready"]


class Core:
    """The core, with a cocotbext-axi source or sink on each of its four streams."""

    def __init__(self, dut: HierarchyObject) -> None:
        # cocotbext-axi lists the module's signals, and under Verilator that gives copies of the ports, which
        # cannot be driven. A port that was first looked up by name stays the real one.
        streams = [f"{prefix}_t{signal}" for prefix in STREAMS for signal in AXI_SIGNALS]
        for port in "clk", "rst", *streams:
            hasattr(dut, port)

        def stream(kind: type, prefix: str) -> Any:  # noqa: ANN401
            end = kind(axi.AxiStreamBus.from_prefix(dut, prefix), dut.clk, dut.rst)
            end.log.setLevel(logging.WARNING)
            return end

        self.dut: Any = dut
        self.requests = stream(axi.AxiStreamSource, "s_axis_request")
        self.verdicts = stream(axi.AxiStreamSink, "m_axis_verdict")
        self.commands = stream(axi.AxiStreamSource, "s_axis_link")
        self.replies = stream(axi.AxiStreamSink, "m_axis_link")

    async def reset(self) -> None:
        self.dut.rst.value = 1
        await ClockCycles(self.dut.clk, 1)
        self.dut.rst.value = 0
        await ClockCycles(self.dut.clk, 1)

    async def load(self, image: bytes) -> None:
        await self.commands.send(image)
        for _ in filter(None, image.split(b"\0")):
            await self.replies.recv()

    async def screen(self, packets: list[bytes]) -> list[dict[str, object]]:
        for packet in packets:
            await self.requests.send(packet)
        frames = [bytes(await self.verdicts.recv()) for _ in packets]
        assert all(len(frame) == 12 for frame in frames)
        return [verdict(frame) for frame in frames]


def pauses(seed: int, share: float) -> Iterator[bool]:
    """Pauses on `share` of the clocks, in runs of up to 8."""
    generator = random.Random(seed)
    while True:
        yield from [generator.random() < share] * generator.randint(1, 8)


def read_cases() -> list[Case]:
    """The cases before the first that goes to the control plane, which may change a definition."""
    cases = map(json.loads, Path(os.environ["CASES"]).read_text().splitlines())
    return list(itertools.takewhile(lambda case: case["expect"]["verdict"] != "handled", cases))


def check(cases: list[Case], results: list[dict[str, object]]) -> None:
    decided = [pair for pair in zip(cases, results, strict=True) if pair[1]["verdict"] != "ask_host"]
    cocotb.log.info("the core decided %d of %d cases", len(decided), len(cases))
    assert len(decided) >= 0.85 * len(cases)
    for case, result in decided:
        expected = {
            key: case["expect"][key] for key in ("verdict", "reason", "area") if key in case["expect"]
        }
        if called := case["expect"].get("called"):
            expected["called"] = {key: called[key] for key in ("mcc", "mnc", "ssi")}
        assert {key: result.get(key) for key in expected} == expected, case


@cocotb.test(timeout_time=800, timeout_unit="us")  # type: ignore
async def conformance(dut: HierarchyObject) -> None:
    """One test, because loading the tables takes most of its time."""
    cases = read_cases()
    packets = [request(case["from"], case.get("site"), case["bits"]) for case in cases]
    core = Core(dut)
    cocotb.start_soon(Clock(core.dut.clk, 8, units="ns").start(start_high=False))
    await core.reset()
    assert [result["verdict"] for result in await core.screen(packets[:2])] == ["ask_host"] * 2

    await core.load(Path(os.environ["IMAGE"]).read_bytes())
    assert core.dut.in_force.value == 1
    check(cases, await core.screen(packets))

    # The second round's back-pressure fills the verdict FIFO.
    for gaps, back_pressure in (0.5, 0.3), (0.1, 0.85):
        core.requests.set_pause_generator(pauses(1, gaps))
        core.verdicts.set_pause_generator(pauses(2, back_pressure))
        check(cases * 2, await core.screen(packets * 2))

    cut_short = [packets[0][:length] for length in range(1, 15)]
    assert {result["verdict"] for result in await core.screen(cut_short)} == {"malformed"}
    check(cases[:1], await core.screen([packets[0] + bytes(600)]))

    await core.reset()
    assert (await core.screen(packets[:1]))[0]["verdict"] == "ask_host"
    assert core.verdicts.empty()


def main(verilog: str, image: str, cases: str, folder: str) -> None:
    runner = get_runner("verilator")
    top = "tetrascreen_core"
    # cocotb makes every signal visible, which stops Verilator from optimising. Only the ports need to be.
    ports = Path(folder, "ports.vlt")
    ports.write_text(f'`verilator_config\npublic_flat_rw -module "{top}" -var "*"\n')
    options = ["--no-public-flat-rw", str(ports), "--timescale", "1ns/1ns", "-Wno-lint", "-Wno-style"]
    options += ["--default-language", "1364-2005", "--inline-mult", "0", "--output-split", "0"]
    # Python takes most of the time, so optimising the C++ would not repay its build.
    os.environ["MAKEFLAGS"] = "OPT_FAST=-O0"
    runner.build(sources=[verilog], hdl_toplevel=top, build_dir=folder, build_args=options)
    files = {"IMAGE": os.path.abspath(image), "CASES": os.path.abspath(cases)}
    tests, failures = get_results(runner.test(Path(__file__).stem, top, extra_env=files))
    if failures or not tests:
        sys.exit("error: the exported core failed")


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    main(*sys.argv[1:])
