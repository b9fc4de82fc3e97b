"""The real program, a real SMTP server, and a person at a real browser."""

import contextlib
import email
import email.policy
import http.server
import os
import re
import shutil
import socket
import ssl
import subprocess
import threading
import time
from pathlib import Path
from typing import ClassVar

import httpx
from aiosmtpd.controller import Controller
from playwright.sync_api import expect
from postgres import free_port

ROOT = Path(__file__).parents[2]
PROGRAM = Path(os.environ.get("PLUGIPAY_TEST_PROGRAM", ROOT / "target/debug/plugipay"))
PASSWORD = "correct horse battery"
# For clients of plain HTTP. Otherwise each loads the authorities, which takes a tenth of a second.
NO_AUTHORITIES = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
# An assertion waits as long as an action does, since the tests share the processor with a build.
expect.set_options(timeout=15_000)


def eventually(look, what, seconds=30):
    """Waits for another process: returns the first true result of `look`."""
    deadline = time.monotonic() + seconds
    while not (result := look()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


def providers_at(url):
    hosts = ["midtrans_snap", "midtrans_api", "midtrans_sandbox_snap", "midtrans_sandbox_api", "xendit"]
    return {f"{host}_url": url for host in hosts}


def parse_mail(content):
    return email.message_from_bytes(content, policy=email.policy.default)


def is_about(message, address, subject):
    return message["To"].addresses[0].addr_spec == address and subject in message["Subject"]


def first_link(message):
    return re.search(r"https?://\S+", message.get_body(["plain"]).get_content())[0]


class Server:
    program = PROGRAM

    def __init__(self, folder, *arguments, **settings):
        self.folder, self.arguments = Path(folder), arguments
        self.folder.mkdir(parents=True, exist_ok=True)
        self.url = f"http://127.0.0.1:{(port := free_port())}"
        self.log = self.folder / f"server-{port}.log"
        # Saving a key calls its provider, and no test may reach a real one.
        absent_providers = providers_at(f"http://127.0.0.1:{free_port()}")
        self.settings = {"listen": f"127.0.0.1:{port}", "base_url": self.url, **absent_providers, **settings}
        self.extra_environment = {}

    def environment(self):
        settings = {f"PLUGIPAY_{name.upper()}": str(value) for name, value in self.settings.items()}
        # A backup of PostgreSQL runs pg_dump.
        return {**settings, "PATH": os.environ["PATH"], **self.extra_environment}

    def with_clock(self, offset):
        """From its next start, its system clock is off by that much, as in `+8d`."""
        [faketime] = Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1")
        self.extra_environment = {"LD_PRELOAD": str(faketime), "FAKETIME": offset, "FAKETIME_DONT_FAKE_MONOTONIC": "1"}
        return self

    def spawn(self, *arguments):
        """Starts a command, whose output can be read as it comes."""
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.Popen([self.program, *arguments], cwd=self.folder, env=self.environment(), **streams)

    def launch(self):
        with self.log.open("a") as log:
            command = [self.program, *self.arguments]
            self.process = subprocess.Popen(
                command, cwd=self.folder, env=self.environment(), stdout=log, stderr=log, restore_signals=False
            )

    def is_up(self):
        assert self.process.poll() is None, self.log.read_text()
        try:
            return httpx.get(f"{self.url}/healthz", verify=NO_AUTHORITIES).is_success
        except httpx.TransportError:
            return False

    def start(self):
        self.launch()
        eventually(self.is_up, "the server", seconds=120)
        return self

    def stop(self):
        self.process.terminate()
        return self.process.wait(timeout=60)

    def command(self, *arguments):
        done = subprocess.run(
            [self.program, *arguments], cwd=self.folder, env=self.environment(), capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def sign_up_link(self, address):
        """From its mail server if it has one, and otherwise from its outbox."""
        if relay := self.settings.get("smtp_url"):
            return Mailbox.by_url[relay].link(address, "Verif")

        def saved():
            files = self.folder.glob("*/outbox/*.eml")
            messages = (parse_mail(file.read_bytes()) for file in files)
            return [message for message in messages if is_about(message, address, "Verif")]

        return first_link(eventually(saved, f"a mail to {address}")[0])

    __enter__ = start

    def __exit__(self, *_):
        self.stop()


class Mailbox:
    by_url: ClassVar[dict] = {}

    def __init__(self, **options):
        self.messages = []
        self.controller = Controller(self, hostname="127.0.0.1", port=free_port(), **options)
        self.port = self.controller.port
        self.settings = {"smtp_url": f"smtp://127.0.0.1:{self.port}", "mail_from": "Plugipay <pay@example.com>"}
        self.by_url[self.settings["smtp_url"]] = self

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(parse_mail(envelope.content))
        return "250 OK"

    def find(self, address, subject):
        return [message for message in self.messages if is_about(message, address, subject)]

    def wait_for(self, address, subject):
        return eventually(lambda: self.find(address, subject), f"a mail to {address} about {subject!r}")[-1]

    def link(self, address, subject):
        return first_link(self.wait_for(address, subject))

    def __enter__(self):
        self.controller.start()
        return self

    def __exit__(self, *_):
        self.controller.stop()


def launch_chromium(playwright):
    # The headless shell is the same engine without a browser around it, and takes a third of the processor time.
    installed = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    path = os.environ.get("PLUGIPAY_TEST_CHROMIUM") or installed
    loopback_only = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
    return playwright.chromium.launch(executable_path=path, args=[loopback_only, "--disable-gpu"])


class Person:
    """Finds things as a person does: by their labels."""

    def __init__(self, browser, server, name, **context):
        self.name, self.email, self.complaints = name, f"{name.lower()}@example.com", []
        self.server, self.is_verified = server, False
        self.has_scripts = context.get("java_script_enabled", True)
        self.origin, self.context = server.url, browser.new_context(base_url=server.url, **context)
        self.context.set_default_timeout(15_000)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.complaints.append(str(error)))
        self.page.on("console", self.note_console)

    def note_console(self, message):
        # Chromium also logs the status of a page that was refused on purpose, and what other sites fail to load.
        source = message.location.get("url", "")
        is_our_asset = source.startswith(self.origin) and source != self.page.url
        if message.type == "error" and (is_our_asset or not message.text.startswith("Failed to load resource")):
            self.complaints.append(message.text)

    def open(self, url):
        return self.page.goto(url)

    def field(self, label):
        """The visible field with that label. If there is none, the first form that has it is unfolded."""
        fields = self.page.get_by_label(re.compile(f"^{re.escape(label)}( \\(optional\\))?$"))
        fields.first.wait_for(state="attached")
        if not fields.filter(visible=True).count():
            for summary in fields.first.locator("xpath=ancestor::details[not(@open)]/summary").all():
                summary.click()
        return fields.filter(visible=True).first

    def unfold(self, name):
        self.page.locator("summary").get_by_text(name, exact=True).first.click()

    def fill(self, fields):
        for label, value in fields.items():
            field = self.field(label)
            if field.and_(self.page.locator("select")).count():
                field.select_option(value)
            else:
                field.fill(value)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def follow(self, name):
        self.page.get_by_role("link", name=name, exact=True).first.click()

    def press_and_confirm(self, name, question):
        """With scripts the question is a dialog. Without, the first click only brings up a box to tick."""
        self.page.once("dialog", lambda dialog: dialog.accept() if question in dialog.message else dialog.dismiss())
        self.press(name)
        if not self.has_scripts:
            expect(box := self.page.get_by_label(question)).to_be_focused()
            box.check()
            self.press(name)

    def sees(self, words):
        expect(self.page.locator("main")).to_contain_text(words)

    def sign_up(self):
        self.fill({"Your name": self.name, "Email address": self.email, "Password": PASSWORD})
        with self.page.expect_navigation():
            self.press("Create account")
        if self.page.url.endswith("/signup/sent"):
            self.verify()

    def verify(self):
        """The first person on a server gets in before this, and everyone else by it."""
        if not self.is_verified:
            self.open(self.server.sign_up_link(self.email))
            self.press("Verify email")
            self.is_verified = True

    def sign_in(self, password=PASSWORD):
        self.open("/signin")
        self.fill({"Email address": self.email, "Password": password})
        self.press("Sign in")

    def sign_in_to_demo(self):
        self.sign_in("sample password")
        self.is_in("Sample Coffee Co")
        return self

    def create_workspace(self, name, region="id-jakarta"):
        self.fill({"Workspace name": name, "Region": region})
        self.press("Create workspace")
        self.is_in(name)

    def start_business(self, name):
        self.open("/signup")
        self.sign_up()
        self.create_workspace(name)

    def switch_to(self, name):
        self.page.locator(".chip").click()
        self.page.locator("#switcher").get_by_role("button", name=name).click()

    def is_in(self, name):
        expect(self.page.locator(".chip")).to_contain_text(name)

    def invite(self, other, role="admin", page="/dashboard/team", **fields):
        self.open(page)
        self.page.get_by_text("Invite", exact=True).click()
        self.fill({"Email addresses": other.email, "Role": role, **fields})
        self.press("Send invitation")
        self.sees(f"on its way to {other.email}")


class Receiver(http.server.ThreadingHTTPServer):
    """A merchant's webhook endpoint. It keeps each delivery's body and signature."""

    def __init__(self):
        deliveries = self.deliveries = []

        class Handler(http.server.BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers["Content-Length"]))
                deliveries.append((body, self.headers["X-Plugipay-Signature"]))
                self.send_response(204)
                self.end_headers()

            def log_message(self, *_):
                pass

        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/hook"
        threading.Thread(target=self.serve_forever, daemon=True).start()


class Tarpit:
    """Endpoints that take a connection and never answer."""

    def __init__(self):
        self.listener, self.caught = socket.create_server(("127.0.0.1", 0), backlog=1024), []
        self.url = f"http://127.0.0.1:{self.listener.getsockname()[1]}"

    def catch(self):
        with contextlib.suppress(OSError):
            while True:
                self.caught.append(self.listener.accept()[0])

    def __enter__(self):
        threading.Thread(target=self.catch, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.listener.shutdown(socket.SHUT_RDWR)
        for each in [self.listener, *self.caught]:
            each.close()
