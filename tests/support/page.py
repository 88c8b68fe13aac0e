"""Uses the browser page in headless Chromium, as its user would."""

import json
import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from support.tools import BUILD

PAGE = BUILD / "web" / "index.html"
TIMEOUT = 60  # seconds; it only ends a hang

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update",
         "--disable-dev-shm-usage", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


def start_browser(profile):
    """$CHROMIUM and $CHROMEDRIVER name the programs, if they are not on the PATH."""
    options = webdriver.ChromeOptions()
    options.binary_location = os.environ.get("CHROMIUM") or shutil.which("chromium")
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    for flag in [*FLAGS, *as_root, f"--user-data-dir={profile}"]:
        options.add_argument(flag)
    options.add_experimental_option("prefs", {"session.restore_on_startup": 4,
                                              "session.startup_urls": ["about:blank"]})
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    driver = Service(os.environ.get("CHROMEDRIVER") or shutil.which("chromedriver"))
    browser = webdriver.Chrome(service=driver, options=options)
    browser.set_script_timeout(TIMEOUT)
    return browser


class Page:
    def __init__(self, browser, downloads, address=PAGE.as_uri()):
        self.browser = browser
        self.downloads = downloads
        downloads.mkdir(exist_ok=True)
        self.command("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(downloads))
        self.command("Page.setInterceptFileChooserDialog", enabled=True)
        self.show_as(1100, "light")
        self.requests()
        browser.get(address)
        self.settle()

    def command(self, name, **parameters):
        return self.browser.execute_cdp_cmd(name, parameters)

    def show_as(self, width, scheme, height=900):
        self.command("Emulation.setDeviceMetricsOverride", width=width, height=height,
                     deviceScaleFactor=1, mobile=False)
        self.command("Emulation.setEmulatedMedia",
                     features=[{"name": "prefers-color-scheme", "value": scheme}])

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def wait(self, condition):
        WebDriverWait(self.browser, TIMEOUT, poll_frequency=0.02).until(lambda _: condition())

    def settle(self):
        self.wait(lambda: self.find("body").get_attribute("aria-busy") == "false")

    def click(self, selector):
        self.find(selector).click()
        self.settle()

    def select(self, selector, value):
        Select(self.find(selector)).select_by_value(value)
        self.settle()

    def after_change(self, action):
        """For an action whose event comes a moment after it returns."""
        self.browser.execute_script("document.body.removeAttribute('aria-busy')")
        action()
        self.settle()

    def start_choosing(self, *paths):
        """Files, or one folder."""
        self.find("#choose-folder" if paths[0].is_dir() else "#choose-files").click()
        self.find("#files").send_keys("\n".join(map(str, paths)))

    def choose(self, *paths):
        self.after_change(lambda: self.start_choosing(*paths))

    def drop(self, *paths):
        """Files and folders, dragged from the desktop."""
        data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
        self.after_change(lambda: [
            self.command("Input.dispatchDragEvent", type=event, x=200, y=200, data=data)
            for event in ("dragEnter", "dragOver", "drop")])

    def rows(self, table="items"):
        """The text of each cell; for a list of choices, the chosen one."""
        return self.browser.execute_script("""
            return [...document.getElementById(arguments[0]).rows].map(row => [...row.cells].map(
                cell => cell.querySelector("select")?.value ?? cell.innerText.trim()))""", table)

    def wait_for_download(self):
        uf2 = self.downloads / "loadrom.uf2"
        self.wait(lambda: os.listdir(self.downloads) == [uf2.name] and uf2.stat().st_size)
        return uf2

    def downloaded(self):
        uf2 = self.wait_for_download()
        contents = uf2.read_bytes()
        uf2.unlink()
        return contents

    def download(self):
        assert self.find("#download").is_enabled(), self.find("#problem").text
        self.click("#download")
        return self.downloaded()

    def screenshot(self, path, width, scheme):
        self.show_as(width, scheme)
        height = self.browser.execute_script("return document.body.offsetHeight")
        self.show_as(width, scheme, height)
        self.browser.save_screenshot(str(path))

    def requests(self):
        """The addresses that the page has asked for since the last call."""
        events = [json.loads(entry["message"])["message"]
                  for entry in self.browser.get_log("performance")]
        return [event["params"]["request"]["url"] for event in events
                if event["method"] == "Network.requestWillBeSent"]

    def errors(self):
        """What the console has shown since the last call: exceptions, and blocked requests."""
        return [entry["message"] for entry in self.browser.get_log("browser")]
