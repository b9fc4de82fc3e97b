"""Draws the pictures in docs/images from the demo's sample data."""

import tempfile

from harness import ROOT, Person, Server, launch_chromium
from playwright.sync_api import sync_playwright

with tempfile.TemporaryDirectory() as folder, Server(folder, "demo") as server, sync_playwright() as playwright:
    owner = Person(launch_chromium(playwright), server, "Owner", viewport={"width": 1280, "height": 930})
    owner.sign_in_to_demo().page.screenshot(path=ROOT / "docs/images/overview.png")
    owner.page.emulate_media(color_scheme="dark")
    owner.follow("Team")
    owner.page.locator(".chip").click()
    owner.page.screenshot(path=ROOT / "docs/images/team.png", animations="disabled")
