"""Runs `kelpie`, which KELPIE_PROGRAM names, on free ports of loopback."""

import json
import os
import re
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
KELPIE = os.environ.get("KELPIE_PROGRAM", str(SOURCE / "build/kelpie"))


def eventually(condition, timeout_s=60):
    """Returns the condition's first true result. The time-out only bounds a failing test."""
    deadline_s = time.monotonic() + timeout_s
    while not (result := condition()):
        if time.monotonic() > deadline_s:
            raise AssertionError("it never came true")
        time.sleep(0.1)
    return result


class Program:
    """A server. `address` is what it announces last."""

    def __init__(self, folder, announcement, *arguments):
        with tempfile.NamedTemporaryFile("r", dir=folder) as out:
            self.process = subprocess.Popen([KELPIE, *map(str, arguments)], cwd=folder, stdout=out)

            def announced():
                return re.search(f"{announcement} (.+)\n", Path(out.name).read_text())

            try:
                eventually(lambda: announced() or self.process.poll() is not None)
                self.address = eventually(announced, timeout_s=0)[1]
            except AssertionError:
                self.kill()
                raise

    def kill(self):
        self.process.kill()
        self.process.wait()

    def run(self, *arguments):
        return subprocess.run([KELPIE, *arguments, "--connect", self.address], check=True,
                              stdout=subprocess.PIPE, text=True, timeout=60).stdout

    def buffer(self, name):
        return json.loads(self.run("buffers", "get", name))["value"]

    def mode(self):
        return self.buffer("status")["mode"]


class ProgramTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def start(self, announcement, *arguments):
        program = Program(self.folder, announcement, *arguments)
        self.addCleanup(program.kill)
        return program

    def start_robot(self, *arguments, command="robot"):
        return self.start("Listening on", command, "--listen", "tcp://127.0.0.1:*", *arguments)

    def start_station(self, *robots, options=()):
        connects = [word for robot in robots for word in ("--connect", robot.address)]
        return self.start("Open", "station", "--http", "127.0.0.1:0", *connects, *options)

    def room_with_victim(self):
        """An arena of 5 by 4 m, with a victim straight ahead of the robot."""
        cells = bytes(254 if 2 <= x < 102 and 2 <= y < 82 else 0
                      for y in range(84) for x in range(104))
        (self.folder / "plan.pgm").write_bytes(b"P5 104 84 255\n" + cells)
        (self.folder / "plan.yaml").write_text(
            "{image: plan.pgm, resolution: 0.05, origin: [0, 0, 0], negate: 0,"
            " occupied_thresh: 0.65, free_thresh: 0.196}")
        (self.folder / "room.yaml").write_text(
            "{floor_plan: plan.yaml, start: {x: 3.2, y: 2.1, yaw: 0}, minutes: 10, ambient_c: 20,"
            " victims: [{x: 5.1, y: 2.1, z: 0.6, yaw: 3.1416, size_m: 0.3, temperature_c: 34,"
            " moves: true, breathes: true}]}")
        return self.folder / "room.yaml"
