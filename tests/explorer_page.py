"""Start the explorer as a user would, and drive its page in headless Chromium."""

import base64
import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
_FLAGS = (
    *("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync"),
    *("disable-background-networking", "disable-component-update", "disable-dev-shm-usage"),
)
_PATIENCE = 90


@contextmanager
def explorer(*arguments):
    """The command's process, and the first line that it printed."""
    command = [sys.executable, "-m", "identifiability", "explore", "--no-browser", "--port", "0"]
    with subprocess.Popen([*command, *arguments], stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.terminate()


@contextmanager
def chromium(width=1366, height=768):
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in (*_FLAGS, *["no-sandbox"] * is_root):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        resize(driver, width, height)
        yield driver


def resize(driver, width, height, density=1):
    screen = {"width": width, "height": height, "deviceScaleFactor": density, "mobile": False}
    driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)


class Page:
    def __init__(self, driver, address):
        self.driver = driver
        self.visit(address)

    def visit(self, address):
        self.driver.get("about:blank")
        self.driver.get(address)
        self.one('#verdict[aria-busy="false"]')

    def until(self, condition):
        from selenium.common import StaleElementReferenceException as Redrawn
        from selenium.webdriver.support.wait import WebDriverWait

        return WebDriverWait(self.driver, _PATIENCE, 0.05, [Redrawn]).until(lambda _: condition())

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def one(self, selector):
        return self.until(lambda: self.all(selector))[0]

    def click(self, selector):
        """Tried again if an answer redraws the element between finding and clicking it."""
        self.until(lambda: self.one(selector).click() or True)

    def actions(self):
        from selenium.webdriver import ActionChains

        return ActionChains(self.driver, duration=0)

    def click_canvas(self, x, y):
        """In pixels from its middle."""
        self.actions().move_to_element_with_offset(self.one("#canvas"), x, y).click().perform()

    def node(self, name):
        script = """return [...document.querySelectorAll(".node")]
            .find((node) => JSON.parse(node.dataset.key).ends[0] === arguments[0])
            ?.querySelector(".body")"""
        return self.until(lambda: self.driver.execute_script(script, name))

    def click_nodes(self, *names):
        for name in names:
            self.until(lambda name=name: self.actions().click(self.node(name)).perform() or True)

    def press(self, *keys):
        self.actions().send_keys(*keys).perform()

    def select(self, label, words):
        from selenium.webdriver.support.select import Select

        Select(self.one(f'select[aria-label="{label}"]')).select_by_visible_text(words)

    def example(self, name):
        self.click("#examples summary")
        before = self.link()
        self.click(f'[data-example="{name}"]')
        self.until(lambda: self.link() != before)

    def type_graph(self, text):
        self.driver.execute_script("arguments[0].focus(); arguments[0].select()", self.one("#text"))
        self.press(text)

    def drop(self, name, content):
        script = """const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([arguments[1]], arguments[0]));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));"""
        self.driver.execute_script(script, name, content)

    def verdict(self):
        return self.one('#verdict[aria-busy="false"]:not(.refining)').get_attribute("data-verdict")

    def link(self):
        return self.driver.execute_script("return import('./state.js').then((s) => s.link())")

    def state(self):
        return json.loads(base64.urlsafe_b64decode(self.link().partition("#")[2] + "=="))
