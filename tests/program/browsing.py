"""Headless Chromium or Firefox, for the tests of pages."""
import base64
import json
import os
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

from selenium import webdriver
from selenium.common.exceptions import NoSuchElementException, StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.firefox.service import Service as FirefoxService
from selenium.webdriver.support.ui import WebDriverWait

from support import ProgramTest

# In seconds.
PATIENCE = 180
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --disable-dev-shm-usage""".split()
GIVE = """const data = new DataTransfer();
for (const [name, bytes] of arguments[1]) {
  data.items.add(new File([Uint8Array.from(atob(bytes), c => c.charCodeAt(0))], name));
}
if (arguments[1].length === 0) data.setData('text/plain', 'https://example.invalid/a.png');
const key = arguments[0] === 'drop' ? 'dataTransfer' : 'clipboardData';
const event = new Event(arguments[0], {bubbles: true, cancelable: true});
document.body.dispatchEvent(Object.assign(event, {[key]: data}));"""


class BrowserTest(ProgramTest):
    @classmethod
    def setUpClass(cls):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        service = Service(shutil.which("chromedriver"))
        cls.browser = webdriver.Chrome(service=service, options=options)
        cls.addClassCleanup(cls.browser.quit)

    @classmethod
    def set_up_firefox(cls):
        """In its place. It has no log of requests, and its downloads have one folder."""
        cls.download_folder = cls.enterClassContext(tempfile.TemporaryDirectory())
        options = webdriver.FirefoxOptions()
        options.binary_location = shutil.which("firefox-esr")
        options.add_argument("--headless")
        options.set_preference("browser.download.folderList", 2)
        options.set_preference("browser.download.dir", cls.download_folder)
        service = FirefoxService(shutil.which("geckodriver"), log_path=os.devnull)
        cls.browser = webdriver.Firefox(service=service, options=options)
        cls.addClassCleanup(cls.browser.quit)

    def open(self, place, width=1200):
        self.browser.get("about:blank")
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
        screen = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        downloads = {"behavior": "allow", "downloadPath": str(Path("downloads").resolve())}
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)
        for log in ("performance", "browser"):
            self.browser.get_log(log)
        self.browser.get(self.url_of(place))

    @staticmethod
    def url_of(place):
        return place if place.startswith("http:") else Path(place).resolve().as_uri()

    def assert_clean(self, may_load):
        """No console error, and no request but for what is under `may_load`."""
        console = self.browser.get_log("browser")
        self.assertEqual([entry for entry in console if entry["level"] == "SEVERE"], [])
        log = self.browser.get_log("performance")
        events = [json.loads(entry["message"])["message"] for entry in log]
        sent = [event for event in events if event["method"] == "Network.requestWillBeSent"]
        urls = [event["params"]["request"]["url"] for event in sent]
        self.assertTrue(urls)
        allowed = ("data:", "blob:", self.url_of(may_load))
        self.assertEqual([url for url in urls if not url.startswith(allowed)], [])

    def assert_fits(self, width):
        page = self.browser.execute_script("return document.documentElement.scrollWidth")
        self.assertLessEqual(page, width)

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def count(self, selector):
        return len(self.browser.find_elements(By.CSS_SELECTOR, selector))

    def wait(self, condition):
        passing = [NoSuchElementException, StaleElementReferenceException]
        return WebDriverWait(self.browser, PATIENCE, 0.05, passing).until(lambda _: condition())

    def press(self, keys):
        webdriver.ActionChains(self.browser).send_keys(keys).perform()

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def value(self, selector):
        return self.find(selector).get_property("value")

    def drag(self, selector, box):
        """Over a box of the picture that an SVG shows."""
        script = """const [svg, [x, y, width, height]] = arguments;
        svg.scrollIntoView({block: 'end'});
        return [[x, y], [x + width, y + height]].map(
            point => new DOMPoint(...point).matrixTransform(svg.getScreenCTM()).toJSON());"""
        start, end = self.browser.execute_script(script, self.find(selector), box)
        for kind, at in (("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end)):
            event = {"type": kind, "x": at["x"], "y": at["y"], "button": "left", "clickCount": 1}
            self.browser.execute_cdp_cmd("Input.dispatchMouseEvent", event)

    def unpacked(self, button):
        """The files of the ZIP that it downloads."""
        shutil.rmtree("downloads", ignore_errors=True)
        self.find(button).click()
        with zipfile.ZipFile(self.downloaded(".zip")) as bundle:
            return {name: bundle.read(name) for name in bundle.namelist()}

    def printed(self):
        """The text of each page."""
        pdf = base64.b64decode(self.browser.print_page())
        text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True)
        return [" ".join(page.split()) for page in text.stdout.decode().split("\f")[:-1]]

    def give(self, how, files, to="document"):
        listed = [[name, base64.b64encode(data).decode()] for name, data in files.items()]
        self.browser.execute_script(GIVE.replace("document", to), how, listed)

    def downloaded(self, suffix=".html"):
        def is_whole(path):
            return zipfile.is_zipfile(path) or path.read_bytes().rstrip().endswith(b"</html>")

        return self.wait(lambda: next(filter(is_whole, Path("downloads").glob("*" + suffix)), None))
