"""A workspace's own fees, its handover and its menus, in Chromium and in both languages."""

import re

import pytest
from client import Client
from crawling import faults_of
from harness import PASSWORD, Server, providers_at
from playwright.sync_api import expect
from provider import Provider

BANK = {"bank_name": "BCA", "account_number": "1234567890", "account_holder": "PT Contoh"}
WORDS = {
    "en": {
        "menus": [
            ["Settings", "Workspace", "Danger zone"],
            ["Settings", "Workspaces", "Archived"],
            ["Settings", "Billing"],
            ["Reports", "Exports"],
        ],
        "rates": ["Rp400 a payment Agreed rate", "Rp1.000 a payment Standard rate"],
        "transfer": ["Transfer ownership", "New Owner", "Your password", "Offer ownership"],
        "accept": ["Bank transfer", "Keep", "Turn off", "Accept ownership", "Left to review"],
    },
    "id": {
        "menus": [
            ["Pengaturan", "Ruang kerja", "Zona berisiko"],
            ["Pengaturan", "Semua ruang kerja", "Arsip"],
            ["Pengaturan", "Penagihan"],
            ["Laporan", "Ekspor"],
        ],
        "rates": ["Rp400 per pembayaran Tarif khusus", "Rp1.000 per pembayaran Tarif standar"],
        "transfer": ["Alihkan kepemilikan", "Pemilik baru", "Kata sandi Anda", "Tawarkan kepemilikan"],
        "accept": ["Transfer bank", "Pertahankan", "Nonaktifkan", "Terima kepemilikan", "Masih perlu ditinjau"],
    },
}

pytestmark = pytest.mark.parametrize("language", WORDS)


@pytest.fixture
def stand_in():
    return Provider()


@pytest.fixture
def server(tmp_path, stand_in, mailbox):
    managed = {"managed_id_jakarta": "midtrans:operator-key", "managed_approval": "off"}
    operator = {"operator_name": "Sample Hosting Co", "support_email": "support@example.com"}
    with Server(tmp_path, **providers_at(stand_in.url), **managed, **operator, **mailbox.settings) as server:
        yield server


def in_browser(person, name, language):
    someone = person(name, locale=language)
    someone.open("/signin")
    someone.page.locator("[name=email]").fill(someone.email)
    someone.page.locator("[name=password]").fill(PASSWORD)
    with someone.page.expect_navigation():
        someone.page.keyboard.press("Enter")
    expect(someone.page.locator("html")).to_have_attribute("lang", language)
    return someone


def new_checkout(merchant):
    """Its id, and the buyer's link."""
    page = merchant.act("/dashboard/checkout-sessions", amount="100000", currency="IDR")
    return page.url.path.rpartition("/")[2], re.search(r'href="(http[^"]*/c/[^"]+)"', page.text)[1]


def test_two_workspaces_of_one_owner_show_their_own_rates_and_are_charged_by_them(person, server, language):
    owner = Client(server).sign_up("Dewi")
    for name in ["Acme", "Beta"]:
        owner.open_workspace(name).go_live("manual", **BANK)
        if name == "Acme":
            server.command("workspace", "set-fees", "acme", "--byo-flat", "400")
        owner.act(f"/dashboard/checkout-sessions/{new_checkout(owner)[0]}/confirm")

    dewi = in_browser(person, "Dewi", language)
    for slug, rate in zip(["acme", "beta"], WORDS[language]["rates"], strict=True):
        dewi.open(f"/w/{slug}/settings/billing")
        expect(dewi.page.locator("#fee-schedule")).to_contain_text(rate)
        expect(dewi.page.locator("#fee-schedule + .card")).to_contain_text(rate.split()[0])
        dewi.sees("Sample Hosting Co")
        assert faults_of(dewi, ["light", "dark"]) == []


def test_after_a_handover_buyers_pay_only_where_the_new_owner_chose(person, server, mailbox, stand_in, language):
    owner, heir = Client(server).sign_up("Dewi").open_workspace("Acme"), Client(server).sign_up("Adi")
    owner.go_live()
    order = owner.post(new_checkout(owner)[1], method="online").headers["location"].rpartition("/")[2]
    owner.get(f"/return/{order}")
    owner.act("/dashboard/settings/payment-methods/manual", **BANK)
    owner.act("/dashboard/settings/payment-methods/midtrans", server_key="Mid-server-of-dewi")
    owner.act("/dashboard/settings/payment-methods/managed/remove")
    _, link = new_checkout(owner)
    owner.invite(heir.email)
    heir.act(mailbox.link(heir.email, "invited you") + "/accept")

    dewi, adi, buyer = in_browser(person, "Dewi", language), in_browser(person, "Adi", language), person("Budi")
    transfer, new_owner, password, offer = WORDS[language]["transfer"]
    dewi.follow(WORDS[language]["menus"][0][0])
    dewi.follow(transfer)
    dewi.sees("Rp97.100")
    dewi.page.get_by_label(new_owner).select_option(label=dewi.page.locator("option", has_text="Adi").inner_text())
    dewi.fill({password: PASSWORD})
    with dewi.page.expect_navigation():
        dewi.press(offer)

    bank_transfer, keep, turn_off, accept, left_to_review = WORDS[language]["accept"]
    adi.open("/dashboard/settings/workspace/transfer")
    adi.sees("Rp97.100")
    assert faults_of(adi, ["light", "dark"]) == []
    expect(adi.page.locator("input:checked[type=radio]")).to_have_count(0)
    adi.page.get_by_role("group", name=bank_transfer).get_by_label(keep).check()
    adi.page.get_by_role("group", name="Midtrans").get_by_label(turn_off).check()
    with adi.page.expect_navigation():
        adi.press(accept)
    adi.open("/dashboard")
    adi.sees(left_to_review)
    assert faults_of(adi, ["light", "dark"]) == []

    orders = len(stand_in.amounts)
    buyer.open(link)
    buyer.sees("1234567890")
    expect(buyer.page.locator("[name=method][value=online]")).to_have_count(0)
    assert Client(server).post(link, method="online").status_code != 303 and len(stand_in.amounts) == orders


def test_each_menu_path_can_be_followed_by_its_words(person, server, language):
    Client(server).sign_up("Dewi").open_workspace("Acme")
    dewi = in_browser(person, "Dewi", language)
    for *links, last in WORDS[language]["menus"]:
        dewi.open("/dashboard")
        for name in links:
            with dewi.page.expect_navigation():
                dewi.follow(name)
        place = dewi.page.locator("main")
        expect(
            place.get_by_role("link", name=last, exact=True).or_(place.get_by_role("heading", name=last)).first
        ).to_be_visible()
    dewi.open("/dashboard/settings/workspace")
    expect(dewi.page.locator("main")).not_to_contain_text("id-jakarta")
