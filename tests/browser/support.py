"""Certificates of each verdict, and a headless Chromium that reads pages from the disk."""

import hashlib
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import ClassVar

from playwright.sync_api import Browser, Page, sync_playwright

HERE = Path(__file__).resolve().parent
BINARIES = Path(os.environ["BINARIES"])
PICTURES = Path(os.environ["PICTURES"])
OVERRIDE = "\u202e"
# The name of the main file, and so of a certificate's first source.
NAME = f"<img src=x onerror=alert(1)>&amp;\"'{OVERRIDE}.pas"
SOURCE = (HERE / "tank.pas").read_text(encoding="utf-8").replace("(RLO)", OVERRIDE + "\x1b")
LIMITS = "const Count = 4; Tracing = false;\n"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def shown(text: str) -> str:
    return text.replace(OVERRIDE, "\\u202e").replace("\x1b", "\\u001b")


def run(command: str, *arguments: str | Path) -> str:
    done = subprocess.run(
        [BINARIES / command, *arguments], capture_output=True, text=True, check=False
    )
    return done.stdout


def certified(folder: Path, source: str) -> bytes:
    main, output = folder / "src" / NAME, folder / "made.pcert"
    main.write_text(source, encoding="utf-8")
    output.unlink(missing_ok=True)
    run("pasver", main, "--partial", "--no-cache", "-o", output)
    return output.read_bytes()


def write_certificates(folder: Path) -> None:
    (folder / "src").mkdir()
    (folder / "limits.inc").write_text(LIMITS)
    valid = certified(folder, SOURCE)
    faulty = SOURCE.replace("wanted >= 1", "wanted >= 0")
    edited = valid.replace(SOURCE.encode(), faulty.encode())
    honest, dishonest = (hashlib.sha256(text.encode()).digest() for text in [SOURCE, faulty])
    certificates = {
        "valid": valid,
        "truncated": valid[:-1],
        "incomplete": certified(folder, faulty),
        "unsupported": certified(folder, SOURCE.replace("100 div n", "PByte(@n)^")),
        "forged": edited,
        # The true statement of one program beside the text of another.
        "transplanted": edited.replace(honest, dishonest),
    }
    for name, content in certificates.items():
        (folder / f"{name}.pcert").write_bytes(content)


class BrowserTest(unittest.TestCase):
    folder: ClassVar[Path]
    browser: ClassVar[Browser]

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        write_certificates(cls.folder)
        chromium = cls.enterClassContext(sync_playwright()).chromium
        cls.browser = chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        cls.addClassCleanup(cls.browser.close)

    def certificate(self, name: str) -> Path:
        return self.folder / f"{name}.pcert"

    def open(self, path: Path, scripts: bool = True) -> Page:
        """The test fails if the page asks for anything but itself, or opens a dialogue."""
        context = self.browser.new_context(java_script_enabled=scripts, offline=True)
        self.addCleanup(context.close)
        page = context.new_page()
        events: list[str] = []
        page.on("request", lambda request: events.append(request.url))
        page.on("dialog", lambda dialog: events.append(dialog.message))
        page.goto(path.as_uri())
        own = ("blob:", path.as_uri())
        self.addCleanup(lambda: self.assertEqual([e for e in events if not e.startswith(own)], []))
        return page

    def photograph(self, page: Page, name: str) -> None:
        page.screenshot(path=PICTURES / f"{name}.png", full_page=True)

    def assert_fits(self, page: Page) -> None:
        for width in [1280, 380]:
            page.set_viewport_size({"width": width, "height": 720})
            self.assertEqual(page.evaluate("document.documentElement.scrollWidth"), width)
