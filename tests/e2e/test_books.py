import contextlib
import sqlite3
from decimal import Decimal

import pytest
import released
from client import Client
from crawling import faults_of
from databases import Sqlite
from harness import PASSWORD, Server, eventually, providers_at
from playwright.sync_api import expect
from provider import Provider
from test_payments import cells_in_libreoffice

BNI = "BNI (Bank Negara Indonesia)"


@pytest.fixture
def provider():
    return Provider()


@pytest.fixture
def server(tmp_path, provider, mailbox):
    managed = {"managed_id_jakarta": "midtrans:operator-key"}
    with Server(tmp_path, **providers_at(provider.url), **managed, **mailbox.settings) as server:
        yield server


def sell(merchant, buyer, amount):
    merchant.open("/dashboard/checkout-sessions/new")
    merchant.fill({"Amount": amount, "Description": "Gift box"})
    merchant.press("Create link")
    buyer.open(merchant.page.locator(".share a").inner_text())
    buyer.page.get_by_role("button", name=f"Pay Rp{amount} QRIS").click()


def let_a_payout_come_due(server):
    server.stop()
    server.settings["clock_settle_seconds"] = 0
    server.with_clock("+8d").start()


def test_a_managed_merchant_has_a_chargeback_and_hands_over_and_the_operator_pays_the_new_owner(
    server, provider, mailbox, person, tmp_path
):
    Client(server).sign_up("Dewi").open_workspace("Acme").go_live(
        approve=lambda: server.command("workspace", "approve", "acme")
    )
    dewi, adi, buyer = person("Dewi"), person("Adi"), person("Budi")
    dewi.sign_in()
    for amount in ["1.000.000", "200.000"]:
        sell(dewi, buyer, amount)
        buyer.sees("Paid. Thank you.")
    provider.charge_back(list(provider.amounts)[-1], server, "operator-key")
    dewi.open(mailbox.link(dewi.email, "was reversed"))
    dewi.sees("That has come off your balance")
    dewi.follow("Reports")
    figures = ["Rp0", "Rp1.200.000", "Rp0", "-Rp200.000", "-Rp34.800", "Rp0", "Rp965.200"]
    expect(dewi.page.locator(".lines .figure")).to_have_text(figures)
    dewi.follow("-Rp200.000")
    dewi.follow("RCT-000002")
    dewi.sees("Reversed")

    let_a_payout_come_due(server)
    [due] = eventually(lambda: server.command("payouts", "list").splitlines()[1:], "a payout")
    dewi.invite(adi, "admin")
    adi.open("/signup")
    adi.sign_up()
    adi.open(mailbox.link(adi.email, "invited"))
    adi.press("Accept")
    dewi.open("/dashboard/settings/workspace/transfer")
    dewi.fill({"New Owner": f"Adi ({adi.email}), Admin", "Your password": PASSWORD})
    dewi.press("Offer ownership")
    adi.open("/dashboard/settings/workspace/transfer")
    adi.press("Accept ownership")
    assert server.command("payouts", "list").splitlines()[1:] == []
    adi.open("/dashboard/settings/billing")
    adi.unfold("Change payout account")
    form = adi.page.locator("#payout-account")
    form.get_by_label("Bank", exact=True).select_option(label=BNI)
    expect(form.get_by_label("Bank name")).to_be_hidden()
    for label, value in {"Account number": "555000111", "Account holder": "PT Baru"}.items():
        form.get_by_label(label, exact=True).fill(value)
    form.get_by_label("Your password").fill(PASSWORD)
    adi.press("Save payout account")

    payout = due.split("\t")[0]
    assert server.command("payouts", "list").splitlines()[1].split("\t")[3:6] == ["Rp965.200", BNI, "555000111"]
    server.command("payouts", "mark-in-transit", payout)
    server.command("payouts", "mark-paid", payout, "--reference", "TRX-1")
    adi.open(mailbox.link(adi.email, "was paid out"))
    adi.sees(f"{BNI} ••••0111")
    assert faults_of(adi, ["light", "dark"]) == []
    assert "1 workspace" in server.command("ledger", "verify")

    ledger = adi.context.request.get("/dashboard/reports/exports/ledger.csv").body()
    amounts = [Decimal(text) for kind, text in cells_in_libreoffice(tmp_path, ledger) if kind == "float"]
    assert (len(amounts), sum(amounts), max(amounts)) == (16, 0, 1_000_000)


def test_an_upgrade_that_is_killed_again_and_again_enters_each_payment_once(tmp_path):
    count, databases = 12_000, Sqlite(tmp_path)
    server, seen = Server(tmp_path, **released.install(tmp_path, count)), [0]

    def has_gone_on():
        with contextlib.suppress(sqlite3.OperationalError):
            [(entered,)] = databases.sql("id-jakarta", "SELECT count(*) FROM ledger")
            return entered > seen[-1] and entered

    for _ in range(3):
        server.launch()
        seen.append(eventually(has_gone_on, "progress", seconds=120))
        server.process.kill()
        server.process.wait()
    assert seen[-1] < 2 * count and "entered in the ledger so far" in server.log.read_text()
    server.command("upgrade")
    assert "The books balance" in server.command("ledger", "verify")
    adjustments = databases.sql("id-jakarta", "SELECT 1 FROM ledger WHERE cause LIKE 'adjusted%'")
    assert (
        adjustments,
        databases.sql("id-jakarta", "SELECT count(*) FROM ledger WHERE cause = 'managed_payment'"),
    ) == ([], [(count + 3,)])
