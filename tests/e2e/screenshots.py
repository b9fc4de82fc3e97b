"""Draws the pictures in docs/images from the demo's sample data."""

import tempfile

from harness import ROOT, Person, Server, launch_chromium
from playwright.sync_api import sync_playwright

IMAGES = ROOT / "docs/images"

with tempfile.TemporaryDirectory() as folder, Server(folder, "demo") as server, sync_playwright() as playwright:
    owner = Person(launch_chromium(playwright), server, "Owner", viewport={"width": 1280, "height": 780})
    owner.sign_in_to_demo().follow("Team")
    owner.page.locator(".chip").click()
    owner.page.screenshot(path=IMAGES / "switcher.png", animations="disabled")
    owner.page.emulate_media(color_scheme="dark")
    owner.open("/dashboard")
    owner.page.screenshot(path=IMAGES / "overview.png")
