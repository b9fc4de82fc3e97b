"""A person without a browser, for tests that need many requests and no rendering."""

import contextlib
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
from harness import NO_AUTHORITIES, PASSWORD


def dashboard_path(address):
    """The path of an address that names its workspace, as `/dashboard/…`, which is where its forms post."""
    return re.sub(r"^/w/[^/]+", "/dashboard", httpx.URL(address).path)


class Client:
    def __init__(self, *servers):
        """With several servers, each request goes to the next."""
        self.servers, self.turn, self.http = servers, 0, httpx.Client(timeout=60, verify=NO_AUTHORITIES)

    def request(self, method, path, **options):
        self.turn += 1
        path = re.sub(r"^https?://[^/]+", "", path)
        return self.http.request(method, self.servers[self.turn % len(self.servers)].url + path, **options)

    def get(self, path):
        reply = self.request("GET", path)
        return self.get(reply.headers["location"]) if reply.status_code == 303 else reply

    def hidden_fields(self):
        page = self.get("/dashboard/settings/workspaces/archived").text
        return dict(re.findall(r'name="(_\w+)" value="([^"]*)"', page))

    def post(self, path, **fields):
        return self.request("POST", path, data={**self.hidden_fields(), **fields})

    def act(self, path, **fields):
        """Posts, expects success, and returns the page that it leads to."""
        reply = self.post(path, **fields)
        assert reply.status_code == 303, re.sub(r"<[^>]*>|\s+", " ", reply.text.partition("<main")[2])
        return self.get(reply.headers["location"])

    def upload(self, path, field, content, **fields):
        return self.request("POST", path, data={**self.hidden_fields(), **fields}, files={field: ("upload", content)})

    def start_import(self, content):
        """Confirms it as it is previewed, and returns the path of its page."""
        path = dashboard_path(self.upload("/dashboard/customers/import", "file", content).headers["location"])
        self.act(f"{path}/confirm")
        return path

    def add_key(self, **fields):
        """The key's id, if it has one, and its secret."""
        return re.findall(
            r'class="secret">([^<]+)', self.act("/dashboard/settings/api-keys", name="Shop", **fields).text
        )

    def open_workspace(self, name, **fields):
        self.act("/dashboard/workspaces", name=name, **fields)
        return self

    def go_live(self, method="managed", approve=lambda: None, **fields):
        self.verify()
        self.act("/dashboard/settings/billing", legal_name="PT Contoh", invoice_address="Jl. Contoh 1")
        account = {"bank_name": "BCA", "account_number": "1234567890", "account_holder": "PT Contoh"}
        self.act("/dashboard/settings/billing/payout-account", password=PASSWORD, **account)
        self.act("/dashboard/mode", mode="live")
        self.act(f"/dashboard/settings/payment-methods/{method}", **fields)
        approve()
        self.act("/dashboard/activation/go-live")

    def take_test_payment(self):
        page = self.act("/dashboard/checkout-sessions", amount="150000", currency="IDR")
        self.act(re.search(r'href="(http[^"]*/c/[^"]+)"', page.text)[1], method="succeed")

    def invite(self, *addresses):
        self.act("/dashboard/team/invitations", emails=" ".join(addresses), role="member")

    def add_endpoints(self, url, count=1):
        """They hear of new customers."""
        form = {**self.hidden_fields(), "_once": "", "events": "plugipay.customer.created.v1"}
        for number in range(count):
            reply = self.request("POST", "/dashboard/webhooks", data={**form, "url": f"{url}/{number}"})
            assert reply.status_code == 303
        # The last secret is shown once, and until then it travels in the cookie.
        self.get(reply.headers["location"])

    def sign_in_at(self, server):
        self.servers = [server]
        self.act("/signin", email=self.email, password=PASSWORD)

    def sign_up(self, name):
        self.email = f"{name.lower()}@example.com"
        self.is_verified = False
        if self.act("/signup", name=name, email=self.email, password=PASSWORD).url.path == "/signup/sent":
            self.verify()
        return self

    def verify(self):
        """The first person on a server gets in before this, and everyone else by it."""
        if not self.is_verified:
            self.act(self.servers[0].sign_up_link(self.email))
            self.is_verified = True


@contextlib.contextmanager
def repeating(*steps):
    """Runs each step over and over, on a thread of its own, for as long as the block lasts."""
    stop = threading.Event()

    def repeat(step):
        for number in range(100_000):
            if stop.is_set():
                return
            try:
                step(number)
            except httpx.TransportError:
                time.sleep(0.02)

    with ThreadPoolExecutor(len(steps)) as pool:
        runs = [pool.submit(repeat, step) for step in steps]
        try:
            yield
        finally:
            stop.set()
    for run in runs:
        run.result()
