"""The list of a person's workspaces, applying a setup file, and restarting subscriptions after an archive."""

import time

from crowd import add_workspaces
from harness import eventually
from measure import in_turn, report
from plugipay import PlugipayClient
from rates import compare_among_workspaces
from subjects import plugipay


def timed(work):
    started = time.monotonic()
    work()
    return {"seconds": time.monotonic() - started}


def open_shop(ours):
    """A new workspace for the viewer, and a client with its key."""
    ours.viewer.open_workspace(name := f"shop-{time.monotonic_ns()}")
    return name, PlugipayClient(api_key=ours.viewer.add_key()[0], base_url=ours.url, timeout=120)


def apply_plans(ours, count):
    _, sdk = open_shop(ours)
    price = {"currency": "IDR", "unitAmount": 99000}
    plans = [
        {"lookupKey": f"plan-{n}", "name": f"Plan {n}", "interval": "month", "prices": [price]} for n in range(count)
    ]

    def work():
        assert (
            len(sdk.request(method="PUT", path="/api/v1/setup", body={"version": 1, "plans": plans})["changes"])
            == count
        )

    return timed(work)


def restart(ours, count):
    slug, sdk = open_shop(ours)
    price = sdk.plans.create(name="Gold", interval="month", currency="IDR", amount=1000, trial_days=1)["prices"][0][
        "id"
    ]
    for number in range(count):
        customer = sdk.customers.create(name=f"Sample Buyer {number}")["id"]
        sdk.request(method="POST", path="/api/v1/subscriptions", body={"customerId": customer, "priceId": price})
    workspace = ours.viewer.hidden_fields()["_workspace"]
    ours.viewer.act("/dashboard/settings/workspace/archive", confirm_slug=slug)

    theirs, now = f"workspace_id = '{workspace}'", int(time.time() * 1000)
    ours.databases.sql("id-jakarta", f"UPDATE subscriptions SET period_end = {now}, cancel_at = {now} WHERE {theirs}")
    ours.databases.sql("id-jakarta", f"UPDATE jobs SET run_at = {now} WHERE {theirs} AND subject LIKE 'sub_%'")
    running = f"SELECT 1 FROM subscriptions WHERE {theirs} AND status <> 'canceled' LIMIT 1"
    eventually(lambda: not ours.databases.sql("id-jakarta", running), "the subscriptions to end", seconds=300)
    ours.viewer.act(f"/dashboard/settings/workspaces/{workspace}/restore")

    def work():
        assert f"{count} subscriptions are restarted" in ours.viewer.act("/dashboard/restored/subscriptions").text

    return timed(work)


def several_workspaces(stack):
    """2,000 workspaces, then 3; or the work, then a tenth of it"""
    many, few = plugipay(stack), plugipay(stack)
    add_workspaces(many.databases, many.viewer.email, 1997)
    compare_among_workspaces(many, few, "/dashboard/workspaces")
    large, small = in_turn(lambda: apply_plans(few, 1000), lambda: apply_plans(few, 100))
    report("Applying 1,000 plans", large["seconds"] * 1000, small["seconds"] * 1000, "ms")
    large, small = restart(few, 5000), restart(few, 500)
    report("Restarting 5,000 subscriptions", large["seconds"] * 1000, small["seconds"] * 1000, "ms")
