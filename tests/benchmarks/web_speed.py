"""web_speed.py FILE... times build/copymove.html in Chromium, beside one thread of the command.

With --masks DIR first, it writes the page's mask of each image there instead.
"""
import base64
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
os.environ["COPYMOVE"] = str(ROOT / "build/copymove")
sys.path.insert(0, str(ROOT / "tests/program"))
from browsing import BrowserTest  # noqa: E402

# The page's own worker, with one more listener that hands over the mask.
MASK = """const [done] = arguments, [file] = byId('probe').files;
const hook = `const create = createCopymove; createCopymove = async o => self.p = await create(o);`;
const worker = new Worker(URL.createObjectURL(new Blob([byId('worker').textContent, hook,
  `const post = postMessage; postMessage = m => 'progress' in m ||
     post(p.FS.readFile('/out/' + p.FS.readdir('/out').find(n => n.endsWith('.mask.png'))));`])));
worker.onmessage = ({data}) => {
  worker.terminate();
  done(btoa(Array.from(data, byte => String.fromCharCode(byte)).join('')));
};
compiled.then(module => worker.postMessage(
  {module, preset: 'standard', files: [file], originals: []}));"""
PROBE = "document.body.insertAdjacentHTML('beforeend', '<input id=probe type=file>')"


def main(images):
    BrowserTest.setUpClass()
    test = BrowserTest()
    masks = Path(images.pop(1)) if images[0] == "--masks" else None
    for image in map(Path, images[masks is not None:]):
        test.open(str(ROOT / "build/copymove.html"))
        if masks:
            test.browser.execute_script(PROBE)
            test.find("#probe").send_keys(str(image.resolve()))
            mask = base64.b64decode(test.browser.execute_async_script(MASK))
            (masks / f"{image.name}.mask.png").write_bytes(mask)
            continue
        start = time.monotonic()
        test.find("#files").send_keys(str(image.resolve()))
        test.wait(lambda: test.count("iframe, .failed"))
        page = time.monotonic() - start
        with tempfile.TemporaryDirectory() as out:
            start = time.monotonic()
            command = [os.environ["COPYMOVE"], image, "-o", out, "--threads", "1", "-q"]
            subprocess.run(command, check=True)
        native = time.monotonic() - start
        finding = test.find("#results .state, .failed .state").get_property("textContent")
        print(f"{image.name}: {page:.1f} s, {page / native:.2f} times the command; {finding}")
    BrowserTest.doClassCleanups()


if __name__ == "__main__":
    main(sys.argv[1:])
