#!/usr/bin/python3
"""web_screen.py screen FILE|FOLDER... -o DIR stands in for the command, and prints the record.

The files are screened by build/copymove.html in Chromium. A subfolder is dropped as a ZIP.
DIR gets the report, and the seconds from the drop to the report.
"""
import argparse
import json
import os
import shutil
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
os.environ["COPYMOVE"] = str(ROOT / "build/copymove")
sys.path.insert(0, str(ROOT / "tests/program"))
sys.dont_write_bytecode = True
from browsing import BrowserTest  # noqa: E402

# The page's own worker, which hands over the record too.
HOOK = """const hook = `const create = createCopymove, post = postMessage;
  createCopymove = async options => self.program = await create(options);
  postMessage = (message, more) => post(!message.report ? message : {...message,
    record: program.FS.readFile('/out/screen.json', {encoding: 'utf8'})}, more);`;
const hooked = URL.createObjectURL(new Blob([byId('worker').textContent, hook]));
const [Plain, plain] = [Worker, work];
window.Worker = function (url) { return new Plain(url === workerUrl ? hooked : url); };
window.work = async (...job) => window.outcome = await plain(...job);"""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", choices=["screen"])
    parser.add_argument("inputs", nargs="+", type=Path)
    parser.add_argument("-o", dest="output", type=Path, required=True)
    args, _ = parser.parse_known_args()
    args.output.mkdir(parents=True, exist_ok=True)
    files = [
        one for path in args.inputs for one in (sorted(path.iterdir()) if path.is_dir() else [path])
    ]
    dropped = {
        Path(
            shutil.make_archive(args.output / path.name, "zip", path) if path.is_dir() else path
        ): path
        for path in files
        if path.resolve() != args.output.resolve()
    }
    BrowserTest.setUpClass()
    try:
        test = BrowserTest()
        test.open(str(ROOT / "build/copymove.html"))
        test.browser.execute_script(HOOK)
        start = time.monotonic()
        test.find("#files").send_keys("\n".join(str(path.resolve()) for path in dropped))
        test.wait(lambda: test.count("iframe, .failed"))
        (args.output / "seconds").write_text(f"{time.monotonic() - start:.2f}\n")
        outcome = test.browser.execute_script("return outcome")
    finally:
        BrowserTest.doClassCleanups()
    if "error" in outcome:
        sys.exit(outcome["error"])
    record, paths = json.loads(outcome["record"]), {one.name: str(dropped[one]) for one in dropped}
    for entry in record["images"] + record["errors"]:
        entry["path"] = paths[entry["path"]]
    (args.output / "index.html").write_text(outcome["report"])
    (args.output / "screen.json").write_text(json.dumps(record))
    print(json.dumps(record))
    sys.exit(bool(record["errors"]))


if __name__ == "__main__":
    main()
