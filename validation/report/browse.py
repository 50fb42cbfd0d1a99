#!/usr/bin/env python3
"""Opens a report in Chromium at several widths. Fails on a console message, a request or an overflow.

browse.py REPORT.html [FOLDER_FOR_SCREENSHOTS]
"""

import base64
import fcntl
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

# The width in CSS pixels, and the colour scheme.
SCREENS = {"desktop": (1280, "light"), "phone": (360, "light"), "dark": (1280, "dark")}
LAYOUT = """({
    overflow: document.documentElement.scrollWidth > WIDTH,
    pictures: document.querySelectorAll('figure svg').length,
    clipped: [...document.querySelectorAll('svg text')].filter(text => {
        const [a, b] = [text, text.ownerSVGElement].map(element => element.getBoundingClientRect());
        const excess = Math.max(b.left - a.left, a.right - b.right, b.top - a.top, a.bottom - b.bottom);
        return a.width > 0 && excess > 2;
    }).map(text => text.textContent.trim()),
})"""


class Browser:
    """Speaks the DevTools protocol, which Chromium reads on descriptor 3 and answers on 4."""

    def __init__(self, profile: str) -> None:
        (theirs_in, ours_out), (ours_in, theirs_out) = os.pipe(), os.pipe()
        # Numbers that cannot collide with 3 and 4.
        passed = [fcntl.fcntl(end, fcntl.F_DUPFD, 10) for end in (theirs_in, theirs_out)]
        options = [
            "--headless",
            "--remote-debugging-pipe",
            "--disable-background-networking",
            "--hide-scrollbars",
        ]
        # Chromium's sandbox refuses to run as root.
        options += [f"--user-data-dir={profile}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
        launch = f'exec chromium "$@" 3<&{passed[0]} 4>&{passed[1]}'
        self.process = subprocess.Popen(
            ["bash", "-c", launch, "-", *options], pass_fds=passed, stderr=subprocess.DEVNULL
        )
        for end in (theirs_in, theirs_out, *passed):
            os.close(end)
        self.commands, self.answers, self.pending = ours_out, ours_in, b""
        self.events: list[dict[str, Any]] = []
        self.session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)

    def receive(self) -> dict[str, Any]:
        while b"\0" not in self.pending:
            self.pending += os.read(self.answers, 1 << 20) or sys.exit("Chromium has stopped")
        text, self.pending = self.pending.split(b"\0", 1)
        message: dict[str, Any] = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method: str, **parameters: Any) -> Any:
        os.write(
            self.commands,
            json.dumps({"id": 1, "method": method, "params": parameters} | self.session).encode() + b"\0",
        )
        while "id" not in (answer := self.receive()):
            pass
        return answer["result"] if "result" in answer else sys.exit(f"{method}: {answer}")

    def seen(self, *methods: str) -> list[Any]:
        return [event["params"] for event in self.events if event["method"] in methods]


def faults(browser: Browser, address: str, width: int, scheme: str) -> list[str]:
    browser.call(
        "Emulation.setDeviceMetricsOverride", width=width, height=800, deviceScaleFactor=1, mobile=width < 600
    )
    browser.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])
    browser.events.clear()
    browser.call("Page.navigate", url=address)
    while not browser.seen("Page.loadEventFired"):
        browser.receive()
    expression = LAYOUT.replace("WIDTH", str(width))
    layout = browser.call("Runtime.evaluate", expression=expression, returnByValue=True)["result"]["value"]
    requests = [event["request"]["url"] for event in browser.seen("Network.requestWillBeSent")]
    messages = browser.seen("Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown")
    print(f"{width} px, {scheme}: {layout['pictures']} pictures, {len(messages)} messages, loaded {requests}")
    found = [f"a request for {url}" for url in requests if url != address]
    found += [f"a console message: {message}" for message in messages]
    found += [f"the label {text!r} is cut off" for text in layout["clipped"]]
    found += ["the page is wider than the screen"] * layout["overflow"]
    return found + ["there is no picture"] * (layout["pictures"] == 0)


def main(page: str, screenshots: str | None = None) -> int:
    found = []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        browser = Browser(profile)
        for domain in ("Page", "Network", "Log", "Runtime"):
            browser.call(f"{domain}.enable")
        for name, screen in SCREENS.items():
            found += [f"{name}: {fault}" for fault in faults(browser, Path(page).resolve().as_uri(), *screen)]
            if screenshots:
                whole = browser.call("Page.getLayoutMetrics")["cssContentSize"] | {"scale": 1}
                picture = browser.call("Page.captureScreenshot", clip=whole, captureBeyondViewport=True)
                Path(screenshots, f"{name}.png").write_bytes(base64.b64decode(picture["data"]))
        browser.call("Browser.close")
        browser.process.wait()
    print("\n".join(found) or "the page is clean")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else __doc__)
