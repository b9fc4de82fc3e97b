"""A buyer's copy and their erasure, beside ten times as many payments of other buyers."""

import statistics
import time

import seed
from harness import PASSWORD
from measure import report
from plugipay import PlugipayClient
from subjects import plugipay

BUYERS = 9
PAYMENTS_EACH = 20


def shop_with(stack, payments):
    ours = plugipay(stack)
    ours.viewer.get("/w/aaa")
    ours.sdk = PlugipayClient(api_key=ours.viewer.add_key()[0], base_url=ours.url)
    workspace = ours.forms[0]["_workspace"]
    seed.fill(ours.databases.folder / "id-jakarta.db", workspace, 2, payments, payments // 10)
    ours.databases.sql(
        "id-jakarta",
        "INSERT INTO events SELECT workspace_id, mode, 'evt_' || substr(id, 5), 'plugipay.payment.succeeded.v1', "
        f"'{{}}', created_at, id FROM payments WHERE workspace_id = '{workspace}'",
    )
    return ours


def add_buyer(ours, number):
    customer = ours.sdk.customers.create(name=f"Timed Buyer {number}", email=f"timed{number}@example.com")["id"]
    for _ in range(PAYMENTS_EACH):
        body = {"amount": 50000, "currency": "IDR", "customerId": customer}
        session = ours.sdk.request(method="POST", path="/api/v1/checkout-sessions", body=body)["id"]
        path = f"/api/v1/checkout-sessions/{session}/simulate"
        ours.sdk.request(method="POST", path=path, body={"outcome": "succeed"})
    return f"/dashboard/customers/{customer}"


def time_requests(ours, customer):
    """Milliseconds for the page, the copy and the erasure. The last includes checking the password."""
    form = {**ours.viewer.hidden_fields(), "password": PASSWORD}
    requests = [("GET", "erase", None, 200), ("GET", "data.json", None, 200), ("POST", "erase", form, 303)]
    for method, page, data, status in requests:
        started = time.monotonic()
        assert ours.viewer.request(method, f"{customer}/{page}", data=data).status_code == status
        yield (time.monotonic() - started) * 1000


def erasing(stack):
    """Beside a million payments, then beside a tenth of that"""
    shops = [shop_with(stack, 1_000_000), shop_with(stack, 100_000)]
    buyers = [[add_buyer(ours, number) for ours in shops] for number in range(BUYERS)]
    times = [[list(time_requests(*each)) for each in zip(shops, pair, strict=True)] for pair in buyers]
    for index, name in enumerate(["The personal data page", "A buyer's copy", "Erasing a buyer"]):
        large, small = (statistics.median(turn[side][index] for turn in times) for side in range(2))
        report(name, large, small, "ms")
