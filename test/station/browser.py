"""The station's page in headless Chromium."""

import os
import shutil
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from programs import eventually

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
SIZES = [(1920, 1080), (1366, 768)]


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")),
                                       options=options)
        self.resize(*SIZES[-1])

    def resize(self, width, height):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})

    def actions(self):
        return webdriver.ActionChains(self.driver, duration=0)

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def text(self, selector):
        """Of all matches that can be seen."""
        return self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])].filter(e => e.checkVisibility())"
            ".map(e => e.textContent).join('\\n')", selector)

    def sees(self, selector, text):
        try:
            eventually(lambda: text in self.text(selector))
        except AssertionError:
            raise AssertionError(f"{selector} lacks {text!r}: {self.text('body')}") from None

    def button(self, label):
        """The visible, enabled button of this text or title, or None."""
        return self.driver.execute_script(
            "return [...document.querySelectorAll('button:enabled, summary')].find(e =>"
            " e.checkVisibility() && [e.textContent, e.title].includes(arguments[0]))", label)

    def press(self, label):
        eventually(lambda: self.button(label)).click()

    def click_map(self, right, down):
        """In pixels from the map's middle."""
        self.actions().move_to_element_with_offset(self.find(".map canvas"), right,
                                                   down).click().perform()

    def count_pixels(self, selector, red, green, blue):
        return self.driver.execute_script(
            "const [canvas, ...color] = arguments;"
            "const image = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);"
            "const wanted = new Uint32Array(Uint8Array.from([...color, 255]).buffer)[0];"
            "return new Uint32Array(image.data.buffer).filter(pixel => pixel === wanted).length",
            self.find(selector), red, green, blue)

    def errors(self):
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["source"] != "network"]

    def photograph(self, name):
        """For a person to look at, where KELPIE_SCREENSHOTS names a folder."""
        if folder := os.environ.get("KELPIE_SCREENSHOTS"):
            for width, height in SIZES:
                self.resize(width, height)
                self.driver.execute_async_script("setTimeout(arguments[0], 400)")
                self.driver.save_screenshot(str(Path(folder) / f"{name}_{width}.png"))
