"""Drives the real page against real robot servers."""

import signal
import subprocess
import zipfile

from selenium.webdriver.common.keys import Keys

from browser import Browser
from programs import KELPIE, ProgramTest, eventually

WALL = (0xdd, 0xe5, 0xee)
UNSEARCHED = (0xff, 0x9f, 0x2e)
PARTICLE = (0xe8, 0x79, 0xf9)
EDGE = (0xe5, 0x48, 0x4d)
LEVEL_VOXEL = (88, 102, 116)
MARKUP = "<img src=x><b>1</b>"


class PageTest(ProgramTest):
    @classmethod
    def setUpClass(cls):
        cls.page = Browser()
        cls.addClassCleanup(cls.page.driver.quit)

    def tearDown(self):
        errors = self.page.errors()
        self.page.driver.get("about:blank")
        self.assertEqual(errors, [])

    def open_station(self, *robots, options=()):
        station = self.start_station(*robots, options=options)
        self.page.driver.get(station.address)
        return station

    def open_robot(self, *arguments):
        robot = self.start_robot("--arena", self.room_with_victim(), *arguments)
        self.open_station(robot)
        self.page.sees(".control", "You have control")
        return robot

    def download_mission_files(self):
        self.page.driver.execute_cdp_cmd("Browser.setDownloadBehavior",
                                         {"behavior": "allow", "downloadPath": str(self.folder)})
        self.page.press("Mission files")
        archive = eventually(lambda: next(self.folder.glob("*.zip"), None))
        return self.enterContext(zipfile.ZipFile(archive))

    def hold_until(self, hold, release, condition):
        """A busy machine may interrupt a drive, which then takes a new grip, as it should."""
        def attempt():
            hold()
            try:
                return eventually(condition, timeout_s=3)
            except AssertionError:
                release()
                return False
        eventually(attempt)

    def test_the_demo_searches_and_the_space_bar_stops_it_until_released(self):
        page = self.page
        page.driver.get(self.start("Open", "demo", "--listen", "tcp://127.0.0.1:*",
                                   "--http", "127.0.0.1:0").address)
        page.sees(".mode", "Autonomous")
        page.sees(".score.winner", "Motion planner")
        page.sees(".thermal_image", "°C")
        page.sees(".color_image", "320 × 240")
        page.sees("[data-gauge=Battery]", "%")
        eventually(lambda: page.count_pixels(".map canvas", *UNSEARCHED) > 50)
        page.press("Hierarchy")
        page.sees(".hierarchy", "Search")
        page.press("Layers")
        page.photograph("searching")
        page.driver.find_element("xpath", "//label[span='Unsearched']").click()
        eventually(lambda: page.count_pixels(".map canvas", *UNSEARCHED) == 0)
        self.assertGreater(page.count_pixels(".map canvas", *WALL), 50)
        page.press("Layers")
        page.press("Threads")
        page.sees(".threads", "front_laser")

        page.actions().send_keys(Keys.SPACE).perform()
        page.sees(".mode", "Stopped")
        page.photograph("stopped")
        self.assertIsNone(page.button("Search"))
        page.driver.refresh()
        page.press("Switches")
        page.sees(".switches", "Motion planner")
        page.press("Release stop")
        page.sees(".mode", "Idle")
        page.find("button.stop").click()
        page.sees(".mode", "Stopped")

    def test_the_keyboard_and_the_screens_stick_drive_only_while_they_are_held(self):
        page, robot = self.page, self.open_robot()

        def commanded():
            return robot.buffer("status")["commanded"]

        def let_go():
            page.actions().key_up("a").key_up(Keys.SHIFT).perform()

        page.actions().key_down("a").pause(0.5).perform()
        self.assertEqual(robot.mode(), "idle")
        let_go()
        self.hold_until(lambda: page.actions().key_down(Keys.SHIFT).key_down("a").perform(),
                        let_go, lambda: commanded()["turn_radps"] > 0)
        page.driver.execute_script("dispatchEvent(new Event('blur'))")
        eventually(lambda: robot.mode() == "idle")
        let_go()

        stick = page.find(".stick.speed")
        self.hold_until(
            lambda: page.actions().click_and_hold(stick).move_by_offset(0, -15).perform(),
            lambda: page.actions().release().perform(), lambda: commanded()["speed_mps"] > 0)
        page.photograph("manual")
        page.actions().release().perform()
        page.sees(".mode", "Idle")
        self.assertEqual(commanded(), {"speed_mps": 0, "turn_radps": 0})

    def test_clicks_on_the_map_mark_it_and_send_the_robot(self):
        page, robot = self.page, self.open_robot("--set", f"robot.name='{MARKUP}'")
        page.sees(".robots", MARKUP)
        eventually(lambda: robot.buffer("map"))
        page.press("Follow the robot")
        page.press("Note")
        page.click_map(-60, -60)
        page.actions().send_keys(f"a {MARKUP}", Keys.ENTER).perform()
        [note] = eventually(lambda: robot.buffer("annotations")["notes"])
        self.assertEqual(note["text"], f"a {MARKUP}")
        self.assertEqual(robot.mode(), "idle")  # Its space was no stop.
        self.assertLess(note["position"]["x"], -0.3)
        self.assertAlmostEqual(note["position"]["y"], -note["position"]["x"], delta=0.1)

        page.press("Keep out")
        for corner in [(-120, 60), (-60, 60), (-60, 120), (-120, 60)]:
            page.click_map(*corner)
        [zone] = eventually(lambda: robot.buffer("annotations")["keep_out_zones"])
        self.assertEqual(len(zone["corners"]), 3)
        page.press("Victim")
        page.click_map(40, 130)
        page.sees(".victims", "Confirmed by the operator")

        page.click_map(-60, -60)
        page.sees(".popup", MARKUP)
        self.assertEqual(page.driver.find_elements("css selector", "img[src=x]"), [])
        page.photograph("marks")
        page.press("Remove")
        eventually(lambda: not robot.buffer("annotations")["notes"])

        page.press("Go to")
        page.click_map(60, 0)
        eventually(lambda: robot.buffer("mission_command")["goal"]["x"] > 0.3)

        files = self.download_mission_files()
        self.assertLessEqual({"map.tif", "report.html"}, set(files.namelist()))
        self.assertIn(b"confirmed", files.read("victims.csv"))

    def test_a_particle_filters_guesses_are_drawn(self):
        self.open_robot("--set", "mappers.main.kind=particle_filter")
        self.page.press("Layers")
        self.page.driver.find_element("xpath", "//label[span='Robot']").click()
        eventually(lambda: self.page.count_pixels(".map canvas", *PARTICLE) > 0)

    def test_a_waiting_victim_opens_its_card_and_takes_the_verdict(self):
        page, robot = self.page, self.open_robot()
        page.press("Search")
        page.sees(".victim-card .waiting", "verdict")
        page.sees(".victim-card", "°C")
        page.sees(".thermal_image .detections", "°C")
        photos = page.driver.find_elements("css selector", ".victim-card img")
        eventually(lambda: sum(photo.get_property("naturalWidth") > 0 for photo in photos) == 2)
        page.photograph("victim")
        page.press("Reject")
        page.sees(".victims", "Rejected by the operator")
        eventually(lambda: robot.buffer("decision")["waiting_victim_id"] == 0)
        page.find("button.victim").click()
        page.press("Confirm")
        page.sees(".victims", "Confirmed by the operator")
        self.assertEqual(robot.buffer("victims")["victims"][0]["state"], "confirmed")

    def test_a_silent_robot_or_station_looks_stale_and_a_stop_is_repeated(self):
        page, robot = self.page, self.start_robot()
        robot.process.send_signal(signal.SIGSTOP)
        station = self.open_station(robot)
        page.sees(".alerts", "Waiting for")
        page.sees(".mode", "Connecting")
        page.photograph("connecting")
        robot.process.send_signal(signal.SIGCONT)
        page.press("Search")
        page.sees(".score.winner", "Motion planner")
        eventually(lambda: page.text(".thermal_image .age") == "")

        robot.process.send_signal(signal.SIGSTOP)
        page.sees(".mode", "Link lost")
        page.sees(".thermal_image .age", "s old")
        page.sees(".gauge.stale", "Battery")
        page.sees(".arbitration .stale", "Motion planner")
        self.assertIsNone(page.button("Return home"))
        page.find("button.stop").click()
        page.sees(".alerts", "NOT arrived")
        page.photograph("lost")
        robot.process.send_signal(signal.SIGCONT)
        page.sees(".mode", "Stopped")

        station.kill()
        page.sees(".alerts", "does not answer")
        page.sees(".mode", "Link lost")

    def test_control_is_handed_over_and_a_robot_out_of_view_raises_alerts(self):
        page = self.page
        first = self.start_robot("--set", "robot.name=Skye")
        second = self.start_robot("--set", "robot.name=Moss", "--set",
                                  "devices.base.battery_minutes=0.1")
        self.open_station(first, second, options=["--name", "north"])
        page.sees(".control", "You have control")
        page.sees(".alerts", "2 MossBattery")
        page.photograph("two_robots")
        north = page.driver.current_window_handle

        page.driver.switch_to.new_window("tab")
        south = page.driver.current_window_handle
        self.open_station(first, options=["--name", "south"])
        page.sees(".control", "north has control")
        self.assertIsNone(page.button("Search"))
        page.press("Ask for control")
        page.driver.switch_to.window(north)
        page.sees(".alerts", "south asks for control")
        page.press("Hand over")
        page.sees(".control", "south has control")
        page.find("button.stop").click()
        eventually(lambda: first.mode() == "stopped")
        self.assertEqual(second.mode(), "idle")

        page.press("Show")
        page.sees(".robots [aria-pressed=true]", "Moss")
        page.sees(".mode", "Idle")
        page.press("Stop all")
        page.sees(".mode", "Stopped")
        page.driver.close()
        page.driver.switch_to.window(south)
        page.resize(1366, 768)

    def test_rough_ground_shows_on_the_map_and_in_three_dimensions(self):
        page = self.page
        self.open_station(self.start_robot("--arena", "rubble"))
        eventually(lambda: page.count_pixels(".map canvas", *EDGE) > 50)
        page.photograph("traversability")
        page.press("3D")
        page.sees(".volume", "Surfaces seen: thermal")
        eventually(lambda: page.count_pixels(".volume canvas", *LEVEL_VOXEL) > 1000)
        page.photograph("volume")

    def test_a_replay_plays_steps_and_seeks_to_its_marks(self):
        page = self.page
        subprocess.run([KELPIE, "trial", self.room_with_victim(), "--out", self.folder / "trial"],
                       check=True, capture_output=True)
        replay = self.start_robot(self.folder / "trial/mission.mcap", command="replay")
        self.open_station(replay)

        def status():
            return replay.buffer("replay_status")

        page.press("Pause the replay")
        eventually(lambda: not status()["playing"])
        self.assertFalse(page.find("button.stop").is_enabled())
        marks = replay.buffer("replay_marks")["marks"]
        found_s = [mark["time_s"] for mark in marks if mark["kind"] == "victim"][-1]
        eventually(lambda: page.driver.find_elements("css selector", ".marks .victim"))[-1].click()
        eventually(lambda: abs(status()["position_s"] - found_s) < 1e-6)
        page.sees(".victims", "1 confirmed")
        page.press("One decision on")
        eventually(lambda: found_s < status()["position_s"] < found_s + 0.1)
        page.photograph("replay")

        page.find(".scrub input").send_keys(Keys.HOME)
        page.sees(".victims", "Nobody")
        page.find(".player option[value='16']").click()
        page.press("Play")
        page.sees(".victims", "1 confirmed")
        self.assertEqual(status()["speed"], 16)
        self.assertIn("victims.csv", self.download_mission_files().namelist())
