"""A server that each test starts for itself."""
import http.client
import subprocess
from urllib.parse import urlsplit

from browsing import BrowserTest
from handmade import encoded
from support import PROGRAM, forgery

FORM = {"Content-Type": "multipart/form-data; boundary=BOUNDARY"}


class ServedTest(BrowserTest):
    def setUp(self):
        super().setUp()
        self.forged = encoded(forgery()[0], "PNG")
        self.start("-o", "out")

    def start(self, *options):
        command = [PROGRAM, "serve", "--no-browser", *options]
        server = self.server = self.enterContext(
            subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        )
        self.addCleanup(server.terminate)
        self.addCleanup(self.browser.get, "about:blank")
        self.link = server.stdout.readline().strip()
        self.place = urlsplit(self.link)

    def connect(self):
        connection = http.client.HTTPConnection("127.0.0.1", self.place.port, timeout=60)
        self.addCleanup(connection.close)
        return connection

    def ask(self, path, body=None, **headers):
        connection = self.connect()
        path = path if path.startswith("/") else self.place.path + path
        connection.request("GET" if body is None else "POST", path, body, headers)
        answer = connection.getresponse()
        return answer.status, answer.read()

    def wait_for_report(self, words):
        self.wait(lambda: self.count("#served") and words in self.find(".finding").text)
        self.wait(lambda: self.browser.execute_script("return document.readyState") == "complete")
