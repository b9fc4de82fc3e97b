import csv
import json
import subprocess
from xml.etree import ElementTree

from client import Client

PHONE = {"viewport": {"width": 360, "height": 720}, "is_mobile": True, "has_touch": True}
BANK = {"Bank": "BCA", "Account number": "1234567890", "Account holder": "PT Kopi Kita"}


def download(person, button):
    with person.page.expect_download() as started:
        person.press(button)
    return started.value.path().read_text(encoding="utf-8-sig")


def test_a_merchant_goes_live_is_paid_by_bank_transfer_refunds_and_exports(person, mailbox):
    dewi, buyer = person("Dewi"), person("Budi", **PHONE)
    dewi.start_business("Kopi Kita")
    dewi.open(mailbox.link(dewi.email, "Verify"))
    dewi.press("Verify email")
    dewi.follow("Business details")
    dewi.fill({"Legal name": "PT Kopi Kita", "Invoice address": "Jl. Contoh 1\nJakarta"})
    dewi.press("Save details")
    dewi.follow("Overview")
    dewi.follow("A live payment method")
    dewi.fill(BANK)
    dewi.press("Save and turn on")
    dewi.follow("Overview")
    dewi.press("Go live")

    dewi.follow("Customers")
    dewi.follow("New customer")
    dewi.fill({"Name": "Budi", "Email": buyer.email})
    dewi.press("Save customer")
    dewi.follow("New checkout link")
    dewi.fill({"Amount": "150.000", "Description": "Gift box"})
    dewi.press("Create link")
    old_link = dewi.page.locator(".share a").inner_text()

    dewi.follow("Settings")
    dewi.fill({"Slug": "kopi"})
    dewi.page.get_by_label("Change the slug anyway").check()
    dewi.press("Save settings")
    dewi.sees("settings are saved")
    assert buyer.open(old_link).status == 410
    buyer.open(old_link.replace("/kopi-kita/", "/kopi/"))
    buyer.sees("Rp150.000")
    assert buyer.page.evaluate("document.documentElement.scrollWidth") <= 360
    buyer.press("I have paid")
    buyer.sees("will confirm your transfer")

    dewi.follow("Overview")
    dewi.follow("Confirm a bank transfer")
    dewi.press("Confirm payment")
    buyer.open(mailbox.link(buyer.email, "Your receipt"))
    buyer.sees("Receipt RCT-000001")

    dewi.fill({"Amount": "50.000"})
    dewi.page.once("dialog", lambda dialog: dialog.accept())
    dewi.press("Refund")
    dewi.sees("Partly refunded")
    dewi.follow("Reports")
    dewi.follow("Exports")
    assert [row["email"] for row in csv.DictReader(download(dewi, "Customers CSV").splitlines())] == [buyer.email]
    [payment] = json.loads(download(dewi, "Payments JSON"))
    assert (payment["amount"], payment["amountRefunded"], payment["mode"]) == (150000, 50000, "live")


def cells_in_libreoffice(folder, content):
    """Each cell as (type, text), and whether any became a formula."""
    (folder / "export.csv").write_bytes(content)
    profile = f"-env:UserInstallation=file://{folder}/profile"
    # Comma, double quote, UTF-8: what the import dialog proposes for this file.
    command = ["soffice", profile, "--headless", "--infilter=CSV:44,34,76", "--convert-to", "fods", "export.csv"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    cells = ElementTree.parse(folder / "export.fods").iterfind(".//{*}table-cell")
    cells = [({name.split("}")[1]: value for name, value in cell.attrib.items()}, cell) for cell in cells]
    assert not any("formula" in attributes for attributes, _ in cells)
    return [(attributes.get("value-type"), "".join(cell.itertext()).strip()) for attributes, cell in cells]


def test_libreoffice_reads_the_csv_as_it_was_meant(server, tmp_path):
    dewi = Client(server).sign_up("Dewi")
    dewi.act("/dashboard/workspaces", name="Acme")
    for name, phone in [("陈 Zoë", "+6280000000000"), ("=1+1", "0800000000"), ("@home", "")]:
        dewi.act("/dashboard/customers", name=name, phone=phone)
    session = dewi.act("/dashboard/checkout-sessions", amount="100", currency="SGD").url.path.rpartition("/")[2]
    dewi.act(f"/c/acme/{session}", method="succeed")
    [payment] = dewi.get("/dashboard/reports/exports/payments.json").json()
    dewi.act(f"/dashboard/payments/{payment['id']}/refunds", amount="12.50")

    cells = cells_in_libreoffice(tmp_path, dewi.get("/dashboard/reports/exports/customers.csv").content)
    texts = [text.removeprefix("'") for kind, text in cells if kind == "string"]
    assert {"id", "陈 Zoë", "=1+1", "@home", "+6280000000000", "0800000000"} <= set(texts)
    cells = cells_in_libreoffice(tmp_path, dewi.get("/dashboard/reports/exports/payments.csv").content)
    # The file format joins equal neighbours: reversed with fee, and tax with to_balance. The last is tax_returned.
    assert [text for kind, text in cells if kind == "float"] == ["100", "-12.5", "87.5", "0", "0", "0"]
