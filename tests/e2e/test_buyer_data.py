"""A buyer's two requests, answered as the guide describes."""

import json
import subprocess

import pytest
from crawling import faults_of
from harness import PASSWORD, eventually


def pay(merchant, buyer, email=None):
    """Fills in the open form for a checkout, which the buyer then pays. Returns the URL of their receipt."""
    merchant.fill({"Amount": "50000", "Description": "Mug"})
    merchant.press("Create link")
    buyer.open(merchant.page.locator(".share a").inner_text())
    if email:
        buyer.fill({"Email for your receipt": email})
    buyer.page.locator("button[value=succeed]").click()
    buyer.follow("View the receipt")
    return buyer.page.url


def download_copy(merchant):
    with merchant.page.expect_download() as download:
        merchant.follow("Download a copy")
    return json.loads(download.value.path().read_text())


def erase(merchant):
    merchant.fill({"Your password": PASSWORD})
    merchant.press("Erase")
    merchant.sees("Their personal data is erased")


def require_gone_from_files(server, word):
    def is_gone():
        files = [*server.folder.rglob("id-jakarta.db*")]
        assert files
        return subprocess.run(["grep", "-qai", word, *files]).returncode == 1

    eventually(is_gone, f"{word} to leave the files")


@pytest.mark.parametrize("has_scripts", [True, False])
def test_a_customer_gets_a_copy_and_is_erased(person, server, has_scripts):
    dewi, buyer = person("Dewi", java_script_enabled=has_scripts), person("Buyer")
    dewi.start_business("Kopi")
    dewi.open("/dashboard/customers/new")
    dewi.fill({"Name": "Sample Buyer", "Email": "sample.buyer@example.com"})
    dewi.press("Save customer")
    dewi.follow("New checkout link")
    receipt = pay(dewi, buyer)
    dewi.open("/dashboard/checkout-sessions/new")
    pay(dewi, buyer, "sample.buyer@example.com")

    dewi.open("/dashboard/search?q=sample")
    dewi.follow("Sample Buyer")
    dewi.follow("Personal data")
    dewi.sees("1 payment was made as a guest")
    assert not has_scripts or faults_of(dewi, ["light", "dark"]) == []
    copy = download_copy(dewi)
    assert (copy["customers"][0]["name"], len(copy["payments"])) == ("Sample Buyer", 2)
    erase(dewi)
    dewi.sees("Erased customer")
    assert buyer.open(receipt).status == 410
    dewi.follow("Erased customer")
    dewi.follow("View receipt")
    dewi.sees("Sample Buyer")
    require_gone_from_files(server, "sample.buyer@")
    assert "Intact" in server.command("audit", "verify")


def test_a_guest_gets_a_copy_and_is_erased(person, server):
    dewi, buyer = person("Dewi"), person("Buyer")
    dewi.start_business("Kopi")
    dewi.open("/dashboard/checkout-sessions/new")
    receipt = pay(dewi, buyer, "sample.guest@example.com")

    dewi.open("/dashboard/search?q=sample.guest@example.com")
    dewi.follow("Guest's personal data")
    assert download_copy(dewi)["payments"][0]["payerEmail"] == "sample.guest@example.com"
    erase(dewi)
    assert buyer.open(receipt).status == 410
    dewi.open("/dashboard/search?q=sample.guest@example.com")
    dewi.sees("Nothing found")
    require_gone_from_files(server, "sample.guest@")
