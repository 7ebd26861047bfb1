"""The documented example client, the commands that reach a robot, and who is let in."""

import itertools
import json
import os
import subprocess
import sys
import time
import urllib.parse
from http.client import HTTPConnection

import websocket

from programs import KELPIE, SOURCE, ProgramTest, eventually


class ExampleTest(ProgramTest):
    def test_the_python_example_reads_the_pose_and_pins_a_note_there(self):
        schemas = sorted((SOURCE / "schemas/messages").glob("*.fbs"))
        subprocess.run(["flatc", "--python", "--gen-object-api", "-o", self.folder, *schemas],
                       check=True)
        robot = self.start_robot()
        robot.run("send", "goto", "1", "0")
        eventually(lambda: robot.buffer("pose")["x"] > 0.3)
        robot.run("send", "stop")
        eventually(lambda: robot.buffer("status")["speed_mps"] == 0)
        subprocess.run([sys.executable, SOURCE / "docs/pin_note.py", robot.address, "gas"],
                       env=os.environ | {"PYTHONPATH": str(self.folder)}, check=True, timeout=60)
        [note] = robot.buffer("annotations")["notes"]
        self.assertEqual(note["text"], "gas")
        self.assertAlmostEqual(note["position"]["x"], robot.buffer("pose")["x"], delta=0.1)


class CommandsTest(ProgramTest):
    def kelpie(self, *arguments):
        return subprocess.run([KELPIE, *arguments], cwd=self.folder, capture_output=True,
                              text=True, timeout=60)

    def test_keys_decide_who_may_command_who_may_stop_and_who_stays_out(self):
        public = {name: self.kelpie("keygen", name).stdout.strip()
                  for name in ["robot", "pilot", "watcher", "stranger"]}
        self.assertEqual(self.kelpie("keygen", "robot").returncode, 2)
        pilot = self.folder / "pilot"
        pilot.write_bytes(b"\xef\xbb\xbf" + pilot.read_bytes().replace(b"\n", b"\r\n"))
        (self.folder / "link.yaml").write_text(
            "link: {{key_file: robot, operators: [{pilot}], watchers: [{watcher}]}}"
            .format(**public))
        robot = self.start_robot("--config", "link.yaml")
        for key, order, status, words in [("stranger", "stop", 1, "does not list our key"),
                                          ("watcher", "home", 1, "may only stop"),
                                          ("watcher", "stop", 0, "stopped"),
                                          ("watcher", "release", 1, "may only stop"),
                                          ("pilot", "release", 0, "released")]:
            sent = self.kelpie("send", order, "--connect", robot.address, "--key", key,
                               "--robot-key", public["robot"])
            self.assertIn(words, sent.stdout + sent.stderr)
            self.assertEqual(sent.returncode, status)

    def test_send_drive_drives_until_its_process_dies(self):
        robot = self.start_robot()
        driver = subprocess.Popen([KELPIE, "send", "drive", "0", "0.5", "--connect", robot.address])
        self.addCleanup(driver.wait)
        self.addCleanup(driver.kill)
        eventually(lambda: robot.buffer("status")["commanded"]["turn_radps"] == 0.5)
        driver.kill()
        eventually(lambda: robot.mode() == "idle")
        self.assertEqual(robot.buffer("status")["commanded"]["turn_radps"], 0)

    def test_buffers_are_listed_and_watched_as_lines_of_json(self):
        robot = self.start_robot()
        listed = [json.loads(line)["name"] for line in robot.run("buffers", "list").splitlines()]
        self.assertLessEqual({"pose", "status", "map"}, set(listed))
        lines = robot.run("buffers", "watch", "pose", "--count", "2").splitlines()
        first, second = map(json.loads, lines)
        self.assertLess(first["sequence"], second["sequence"])
        missing = self.kelpie("buffers", "get", "poes", "--connect", robot.address)
        self.assertEqual(missing.returncode, 2)
        self.assertIn("no buffer named 'poes'", missing.stderr)


class WebServerTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.robot = self.start_robot("--set", "drive.on_link_loss=home")
        self.station = self.start_station(self.robot)
        self.url = urllib.parse.urlsplit(self.station.address)

    def status_of(self, target, **headers):
        connection = HTTPConnection(self.url.netloc, timeout=30)
        self.addCleanup(connection.close)
        connection.request("GET", target, headers=headers)
        return connection.getresponse().status

    def open_socket(self, query, **options):
        socket = websocket.create_connection(f"ws://{self.url.netloc}/socket?{query}", timeout=30,
                                             http_no_proxy=["127.0.0.1"], **options)
        self.addCleanup(socket.shutdown)
        return socket

    def test_a_new_page_gets_into_a_crowd_and_the_first_goes_on(self) -> None:
        first = self.open_socket(self.url.query)
        for _ in range(70):
            self.open_socket(self.url.query)
        for _ in range(20):
            idle = HTTPConnection(self.url.netloc, timeout=30)
            self.addCleanup(idle.close)
            idle.connect()
        self.assertEqual(self.status_of(f"/?{self.url.query}"), 200)
        self.assertIn("robots", json.loads(self.open_socket(self.url.query).recv()))
        first.ping()
        while first.recv_data(control_frame=True)[0] != websocket.ABNF.OPCODE_PONG:
            pass

    def test_only_the_stations_own_page_with_its_token_gets_in(self):
        page = f"/?{self.url.query}"
        self.assertEqual(self.status_of(page), 200)
        self.assertEqual(self.status_of("/"), 403)
        self.assertEqual(self.status_of("/?token=" + "0" * 32), 403)
        self.assertEqual(self.status_of(page, Host="other.example"), 403)
        self.assertEqual(self.status_of(page, Origin="http://other.example"), 403)
        self.assertEqual(self.status_of("/missing.js"), 404)

        self.assertIn("robots", json.loads(self.open_socket(self.url.query).recv()))
        for query, options in [("", {}),
                               (self.url.query, {"origin": "http://other.example"}),
                               (self.url.query, {"origin": "http://127.0.0.1:1"}),
                               (self.url.query, {"suppress_origin": True})]:
            with self.assertRaisesRegex(websocket.WebSocketBadStatusException, "403"):
                self.open_socket(query, **options)

    def act_as_page(self, socket, messages_for):
        """Answers each frame with these messages, until there are none."""
        for _ in range(1200):
            frame = json.loads(socket.recv())
            status = frame["robots"][0]["values"].get("status") or {}
            messages = messages_for(status.get("value") or {})
            for message in [*(messages or []), {"type": "next"}]:
                socket.send(json.dumps({"robot": 0, "echo_s": frame["now_s"]} | message))
            if messages is None:
                return
        self.fail("it never came true")

    def test_a_page_that_freezes_at_full_stick_halts_the_robot(self):
        rest = dict(type="stick", dead_man=False, speed=0, turn=0, pan=0, tilt=0, flippers=0)
        grip = itertools.cycle([rest] + 10 * [rest | {"dead_man": True, "turn": 1}])
        self.act_as_page(self.open_socket(self.url.query),
                         lambda status: None if status.get("turn_radps", 0) > 0 else [next(grip)])
        eventually(lambda: self.robot.buffer("status")["commanded"]["turn_radps"] == 0)

    def test_autonomy_turns_home_when_its_station_dies_where_so_configured(self):
        search = [{"type": "order", "order": "autonomy_on"}]
        self.act_as_page(self.open_socket(self.url.query),
                         lambda status: None if status.get("speed_mps", 0) > 0.4 else search)
        self.station.kill()
        eventually(lambda: "home" in self.robot.buffer("mission_status")["reason"])

    def test_a_malformed_or_old_message_commands_nothing_but_an_old_stop_stops(self):
        socket = self.open_socket(self.url.query)
        old = {"robot": 0, "echo_s": json.loads(socket.recv())["now_s"] - 10}

        def notice_for(message):
            socket.send(message if isinstance(message, str) else json.dumps(old | message))
            for _ in range(600):
                socket.send(json.dumps(old | {"type": "next"}))
                if notices := json.loads(socket.recv())["notices"]:
                    return notices[0]["text"]
                time.sleep(0.05)

        for message in ["{", "[]", {"type": "fly"}, {"type": "order", "order": "stop", "robot": 1}]:
            self.assertIn("Not sent", notice_for(message))
        self.assertIn("out of date", notice_for({"type": "order", "order": "autonomy_on"}))
        from_the_future = {"type": "order", "order": "autonomy_on", "echo_s": 1e12}
        self.assertIn("out of date", notice_for(from_the_future))
        self.assertEqual(self.robot.mode(), "idle")
        self.assertIn("stopped", notice_for({"type": "order", "order": "stop"}))
        self.assertEqual(self.robot.mode(), "stopped")


class UsageTest(ProgramTest):
    def test_a_bad_address_or_mapping_is_named_with_exit_status_2(self):
        for arguments, cause in [(["--http", "8750"], "HOST:PORT"),
                                 (["--http", "station.invalid:8750"], "loopback only"),
                                 (["--set", "joystick.stop=[red]"], "names 'red'")]:
            ended = subprocess.run([KELPIE, "station", "--connect", f"ipc://{self.folder}/none",
                                    *arguments], capture_output=True, text=True, timeout=60)
            self.assertEqual(ended.returncode, 2)
            self.assertIn(cause, ended.stderr)
