"""A sale at the counter, on a phone."""

from crawling import faults_of
from playwright.sync_api import expect

PHONE = {"viewport": {"width": 360, "height": 640}, "has_touch": True}


def test_a_sale_takes_an_amount_and_two_taps_and_its_payment_shows_without_a_reload(person):
    dewi, buyer = person("Dewi", **PHONE), person("Buyer", **PHONE)
    dewi.start_business("Kopi")
    dewi.verify()
    dewi.open("/dashboard/settings/tax")
    dewi.fill({"Name": "PPN", "Rate": "11"})
    dewi.press("Save tax")
    dewi.sees("the buyer pays Rp111.000")

    dewi.open("/dashboard")
    dewi.follow("New checkout link")
    expect(dewi.page.get_by_label("Amount", exact=True)).to_be_focused()
    dewi.page.keyboard.type("25000")
    dewi.press("Create link")
    expect(dewi.page.get_by_role("img", name="QR code of the checkout link")).to_be_in_viewport(ratio=1)
    dewi.sees("Rp27.750")
    assert faults_of(dewi, ["light", "dark"]) == []

    dewi.page.evaluate("window.isSamePage = true")
    buyer.open(dewi.page.locator(".share a").inner_text())
    buyer.sees("PPN 11%")
    buyer.page.locator("button[value=succeed]").click()
    dewi.sees("The buyer has paid")
    assert dewi.page.evaluate("window.isSamePage")


def test_the_folded_options_and_the_qr_code_need_no_scripts(person):
    dewi = person("Dewi", java_script_enabled=False)
    dewi.start_business("Kopi")
    dewi.open("/dashboard/checkout-sessions/new")
    dewi.page.get_by_text("More options").click()
    dewi.fill({"Amount": "10", "Currency": "SGD", "Tax": "9%"})
    dewi.press("Create link")
    dewi.sees("10.90")
    expect(dewi.page.get_by_role("img", name="QR code of the checkout link")).to_be_visible()
    expect(dewi.page.get_by_role("link", name="WhatsApp")).to_be_visible()
