"""The guide's four tasks for several workspaces, done as it describes them."""

import csv
import json
import os
import re
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

import pytest
from client import Client
from crawling import faults_of
from crowd import add_workspaces
from databases import Sqlite
from harness import Receiver, Server, eventually
from playwright.sync_api import expect
from plugipay import PlugipayClient

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture
def server(tmp_path, mailbox):
    with Server(
        tmp_path, webhook_allow_private="true", clock_settle_seconds=0, rate_limits="off", **mailbox.settings
    ) as server:
        yield server


def run_python(server, *arguments, **settings):
    environment = {**os.environ, "PLUGIPAY_URL": server.url, **settings}
    done = subprocess.run(
        [sys.executable, *arguments], env=environment, cwd=server.folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def sdk_of(server, key):
    return PlugipayClient(api_key=key, base_url=server.url)


def add_key(person):
    person.open("/dashboard/settings/api-keys")
    person.fill({"Name": "Shop"})
    person.press("Create key")
    return person.page.locator(".secret").last.inner_text()


def test_staging_is_promoted_through_the_pages(person, server, tmp_path):
    dewi = person("Dewi")
    dewi.start_business("Kopi Staging")
    dewi.open("/dashboard/settings/workspace")
    dewi.fill({"Environment": "staging"})
    dewi.press("Save settings")
    dewi.is_in("Staging")
    expect(dewi.page).to_have_title(re.compile(r"\(Staging\)"))
    sdk_of(server, add_key(dewi)).plans.create(name="Gold", interval="month", currency="IDR", amount=99000)
    dewi.follow("Settings")
    dewi.follow("Setup file")
    with dewi.page.expect_download() as download:
        dewi.follow("Download the test setup")
    download.value.save_as(file := tmp_path / "setup.json")

    dewi.open("/dashboard/workspaces/new")
    dewi.create_workspace("Kopi", region="sg-singapore")
    dewi.open("/dashboard/settings/setup?mode=live")
    dewi.page.get_by_label("Setup file").set_input_files(file)
    dewi.press("Preview")
    dewi.sees("gold New")
    assert faults_of(dewi, ["light", "dark"]) == []
    dewi.press("Apply the ticked parts")
    dewi.sees("The setup is applied")
    dewi.open("/dashboard/plans")
    dewi.sees("Gold")


def test_staging_is_promoted_by_the_guides_script(server):
    dewi = Client(server).sign_up("Dewi")
    staging, production = (dewi.open_workspace(name).add_key()[0] for name in ["Staging", "Production"])
    sdk_of(server, staging).plans.create(name="Gold", interval="month", currency="IDR", amount=99000)
    [script] = re.findall(r"```python\n(.*?)```", (DOCS / "guide.md").read_text(), re.S)
    outputs = [run_python(server, "-c", script, STAGING_KEY=staging, PRODUCTION_KEY=production) for _ in range(2)]
    assert ["gold" in output for output in outputs] == [True, False]
    applied = sdk_of(server, production).request(method="GET", path="/api/v1/setup")
    assert applied == json.loads((server.folder / "setup.json").read_text())


def test_the_roll_up_of_two_regions_equals_their_statements(server):
    dewi, keys, statements = Client(server).sign_up("Dewi"), [], []
    for name, region, sales in [("Kopi", "id-jakarta", [150000]), ("Teh", "sg-singapore", [25000, 4000])]:
        dewi.open_workspace(name, region=region, timezone="UTC")
        sdk = sdk_of(server, dewi.add_key()[0])
        for amount, currency in [*((amount, "IDR") for amount in sales), (500, "SGD")]:
            session = sdk.request(
                method="POST", path="/api/v1/checkout-sessions", body={"amount": amount, "currency": currency}
            )
            sdk.request(
                method="POST", path=f"/api/v1/checkout-sessions/{session['id']}/simulate", body={"outcome": "succeed"}
            )
        sdk.refunds.create(source_type="checkout_session", source_id=session["id"], amount=120)
        keys += dewi.add_key(access="read_only")
        statements += csv.DictReader(
            dewi.get("/dashboard/reports/exports/statement.csv").content.decode("utf-8-sig").splitlines()
        )

    month = f"{datetime.now(UTC):%Y-%m}"
    output = run_python(server, DOCS / "examples/roll_up.py", month, PLUGIPAY_KEYS=" ".join(keys))
    totals = {row["currency"]: row for row in csv.DictReader(output.splitlines()) if row["workspace"] == "Total"}
    assert [totals["IDR"]["grossSales"], totals["SGD"]["grossSales"], totals["SGD"]["refunds"]] == [
        "179000",
        "1000",
        "-240",
    ]
    for currency, total in totals.items():
        for field in total.keys() - {"workspace", "mode", "currency"}:
            column = re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), field)
            amounts = [int(row[column].replace(".", "")) for row in statements if row["currency"] == currency]
            assert (len(amounts), int(total[field])) == (2, sum(amounts)), (currency, field)


def test_the_roll_up_refuses_to_add_test_money_to_live_money(server):
    dewi = Client(server).sign_up("Dewi")
    keys = dewi.open_workspace("Kopi").add_key()
    dewi.open_workspace("Teh").act("/dashboard/mode", mode="live")
    keys += dewi.add_key()
    with pytest.raises(AssertionError, match="Test and live keys are mixed"):
        run_python(server, DOCS / "examples/roll_up.py", f"{datetime.now(UTC):%Y-%m}", PLUGIPAY_KEYS=" ".join(keys))


def test_thirty_workspaces_by_keyboard(person, server):
    dewi = person("Dewi")
    dewi.start_business("Kopi Kita")
    add_workspaces(Sqlite(server.folder), dewi.email, 29)
    keyboard = dewi.page.keyboard
    dewi.open("/dashboard/payments?from=2026-01-01&to=2026-01-31")

    keyboard.press("Control+k")
    expect(dewi.page.locator("#switcher .group").first).to_have_text("Recent")
    expect(names := dewi.page.locator("#switcher button bdi")).to_have_count(30)
    assert (others := names.all_inner_texts()[5:]) == sorted(others)
    keyboard.press("Enter")
    expect(dewi.page.locator("#switcher")).to_be_hidden()
    dewi.is_in("Kopi Kita")
    for words, slug in [("shop 2", "shop-2"), ("17 SHOP", "shop-17"), ("kita kopi", "kopi-kita")]:
        keyboard.press("Meta+k")
        keyboard.type(f"{words}\n")
        dewi.page.wait_for_url(f"**/w/{slug}/payments?*from=2026-01-01&to=2026-01-31*")


def test_a_workspace_trades_again_after_60_days_in_the_archive(person, server):
    dewi, receiver = person("Dewi"), Receiver()
    dewi.start_business("Kopi")
    sdk = sdk_of(server, add_key(dewi))
    sdk.webhook_endpoints.create(url=receiver.url, events=["plugipay.subscription.canceled.v1"])
    price = sdk.plans.create(name="Gold", interval="month", currency="IDR", amount=99000)["prices"][0]["id"]
    for number in range(40):
        customer = sdk.customers.create(name=f"Sample Buyer {number}")["id"]
        sdk.request(method="POST", path="/api/v1/subscriptions", body={"customerId": customer, "priceId": price})
    dewi.open("/dashboard/settings/workspace/archive")
    dewi.page.locator("[name=confirm_slug]").fill("kopi")
    dewi.page.keyboard.press("Enter")
    dewi.sees("archived and read-only")

    server.stop()
    server.with_clock("+60d").start()
    running = "SELECT 1 FROM subscriptions WHERE status <> 'canceled'"
    eventually(lambda: not Sqlite(server.folder).sql("id-jakarta", running), "the subscriptions to end")
    dewi.sign_in()
    dewi.open("/dashboard/settings/workspaces/archived")
    dewi.follow("Choose who comes back")
    dewi.press("Restore")
    dewi.sees("Restart 40 subscriptions")
    assert faults_of(dewi, ["light", "dark"]) == []
    dewi.press("Send")
    eventually(lambda: len(receiver.deliveries) == 40, "the missed events")
    dewi.press_and_confirm("Restart", "Restart them all?")
    dewi.sees("40 subscriptions are restarted")
    dewi.press("Replace")
    sdk = sdk_of(server, dewi.page.locator(".secret").last.inner_text())
    assert len(sdk.subscriptions.list(status="active").data) == 40
    dewi.open("/dashboard")
    expect(dewi.page.locator("#restored")).to_have_count(0)
