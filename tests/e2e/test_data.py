"""Customers in, the brand on, and everything out, with other people's software making and reading the files."""

import csv
import io
import json
import re
import resource
import struct
import subprocess
import zipfile
import zlib
from pathlib import Path

import httpx
import openpyxl
import pytest
import qriskit
import zxingcpp
from client import Client
from crawling import faults_of
from databases import Sqlite
from harness import Server, eventually
from pictures import logo, saved
from PIL import Image
from playwright.sync_api import expect

THEMES = ["light", "dark"]
IMPORT, BRAND = "/dashboard/customers/import", "/dashboard/settings/brand"
BANK = {"bank_name": "DBS", "account_number": "1234567890", "account_holder": "Sample Pte Ltd"}
LIST = [
    ["Renée O’Neil", "renee@example.com", "+62 812-0000-0001", "01.234.567.8-901.000"],
    ['Müller, Søren; "Co"', "", "081200000002", "007"],
    *[[f"Sample Buyer {number}", f"buyer{number}@example.com", "", ""] for number in range(30)],
]


def workbook(rows):
    book = openpyxl.Workbook()
    for row in [["Our customers"], [], ["Nama", "Email", "No. HP", "NPWP"], *rows]:
        book.active.append(row)
    # A number, which only its format shows with zeros.
    book.active["D5"], book.active["D5"].number_format = 7, "000"
    book.save(file := io.BytesIO())
    return file.getvalue()


def choose(person, label, name, content):
    person.page.get_by_label(label).first.set_input_files({"name": name, "mimeType": "", "buffer": content})


def test_a_merchant_brings_their_customers_wears_their_brand_and_leaves_with_everything(person, mailbox):
    dewi, buyer = person("Dewi"), person("Renee")
    dewi.start_business("Senja")
    dewi.open(mailbox.link(dewi.email, "Verify"))
    dewi.page.locator("main form button").first.click()
    dewi.open(BRAND)
    choose(dewi, "Logo", "logo.png", logo())
    dewi.fill({"Colour": "#0b7285", "Name for buyers": "Kopi Senja", "Reply-to email": "hello@senja.example"})
    dewi.press("Save brand")
    expect(dewi.page.locator(".chip img")).to_have_js_property("naturalWidth", 400)
    assert faults_of(dewi, THEMES) == []

    dewi.open("/dashboard/customers")
    dewi.follow("Import")
    choose(dewi, "Spreadsheet", "pelanggan.xlsx", workbook([*LIST, ["Eko", "eko at home"], ["Fitri", "", 81200000003]]))
    assert faults_of(dewi, THEMES) == []
    dewi.press("Preview")
    dewi.sees("seems to have lost its leading 0")
    assert faults_of(dewi, THEMES) == []
    dewi.fill({"Phone numbers or NPWPs with no leading 0": "restore"})
    dewi.press("Update the preview")
    dewi.press("Import 33 customers")
    # The page reloads itself until the import is done.
    expect(dewi.page.locator("main")).to_contain_text("33 customers added", timeout=30_000)
    assert faults_of(dewi, THEMES) == []

    dewi.open("/dashboard/invoices/new")
    dewi.fill({"Customer": "0812 0000 0001"})
    dewi.page.get_by_role("option", name="Renée").click()
    for name, value in {"description": "Barista training", "quantity": "2,5", "unit_amount": "180rb"}.items():
        dewi.page.locator(f"[name='lines.0.{name}']").fill(value)
    dewi.fill({"Tax": "11%"})
    assert faults_of(dewi, THEMES) == []
    dewi.press("Save draft")
    dewi.page.once("dialog", lambda dialog: dialog.accept())
    dewi.press("Finalize")
    dewi.page.get_by_role("button", name="Send").first.click()
    assert faults_of(dewi, THEMES) == []

    mail = mailbox.wait_for(buyer.email, "from Kopi Senja")
    assert (mail["From"], mail["Reply-To"]) == ("Kopi Senja <pay@example.com>", "Kopi Senja <hello@senja.example>")
    buyer.page.set_content(mail.get_body(["html"]).get_content())
    expect(buyer.page.locator("img")).to_have_js_property("naturalWidth", 400)
    assert faults_of(buyer) == []
    buyer.open(mailbox.link(buyer.email, "from Kopi Senja"))
    for words in ["Kopi Senja", "Rp499.500", "Tax 11%", LIST[0][3]]:
        buyer.sees(words)
    expect(buyer.page.locator("img.logo")).to_have_js_property("naturalWidth", 400)
    assert faults_of(buyer, THEMES) == []
    buyer.page.emulate_media(media="print")
    expect(buyer.page.get_by_role("button")).to_have_count(0)
    assert len(re.findall(rb"/Type /Page\b", buyer.page.pdf(format="A4"))) == 1

    dewi.open("/dashboard/settings/workspace/archive")
    assert faults_of(dewi, THEMES) == []
    dewi.page.locator("[name=confirm_slug]").fill("senja")
    dewi.page.locator("form:has([name=confirm_slug]) button").last.click()
    dewi.open("/dashboard/settings/workspaces/archived")
    assert faults_of(dewi, THEMES) == []
    with dewi.page.expect_download() as download:
        dewi.follow("Download everything")
    with zipfile.ZipFile(download.value.path()) as archive:
        assert archive.testzip() is None and len(json.loads(archive.read("test/customers.json"))) == 33
        assert [invoice["total"] for invoice in json.loads(archive.read("test/invoices.json"))] == [499_500]


def test_what_libreoffice_saves_gives_the_same_customers(server, tmp_path):
    (tmp_path / "list.xlsx").write_bytes(workbook(LIST))
    # The numbers are the separator, the quotation mark and the encoding: UTF-8, Windows-1252 and UTF-16.
    kinds = ["xlsx", *(f"csv:Text - txt - csv (StarCalc):{how}" for how in ["44,34,76", "59,34,1", "9,34,65535"])]
    dewi, files = Client(server).sign_up("Dewi"), [(tmp_path / "list.xlsx").read_bytes()]
    for number, kind in enumerate(kinds):
        profile, folder = f"-env:UserInstallation=file://{tmp_path}/profile", tmp_path / str(number)
        command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, "list.xlsx"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        files.append(next(folder.iterdir()).read_bytes())
    assert b"Ren\xe9e" in files[3] and "Renée".encode("utf-16-le") in files[4]
    for number, file in enumerate(files):
        path = dewi.open_workspace(f"Shop {number}").start_import(file)
        eventually(lambda path=path: "customers added" in dewi.get(path).text, "the import")
        export = dewi.get("/dashboard/reports/exports/customers.csv").text
        rows = csv.DictReader(io.StringIO(export))
        found = [[row[name].removeprefix("'") for name in ["name", "email", "phone", "tax_id"]] for row in rows]
        assert sorted(found) == sorted(LIST), number


def swollen_workbook(part, stated_size):
    """One of its parts unpacks to 3 GB."""
    packer = zlib.compressobj(9, wbits=-15)
    megabyte = packer.compress(b" " * 2**20) + packer.flush(zlib.Z_FULL_FLUSH)
    with zipfile.ZipFile(io.BytesIO(workbook(LIST))) as sound, zipfile.ZipFile(file := io.BytesIO(), "w") as swollen:
        for name in set(sound.namelist()) - {part}:
            swollen.writestr(name, sound.read(name))
        swollen.writestr(part, megabyte * 3000 + packer.flush())
        swollen.getinfo(part).compress_type, swollen.getinfo(part).file_size = zipfile.ZIP_DEFLATED, stated_size
    return file.getvalue()


def vast(kind):
    """A small file whose header claims a great many pixels."""
    file = saved(Image.new("RGB", (17, 19)), kind)
    if kind == "JPEG":
        return file.replace(struct.pack(">HH", 19, 17), struct.pack(">HH", 60_000, 60_000), 1)
    if kind == "WEBP":
        return file.replace(struct.pack("<HH", 17, 19), struct.pack("<HH", 16_000, 16_000), 1)
    header = b"IHDR" + struct.pack(">II", 60_000, 60_000) + file[24:29]
    return file[:12] + header + struct.pack(">I", zlib.crc32(header)) + file[33:]


def test_files_that_would_take_gigabytes_are_refused_within_a_cap_on_memory(server):
    dewi = Client(server).sign_up("Dewi").open_workspace("Acme")
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    cap = int(re.search(r"VmData:\s+(\d+)", status)[1]) * 1024 + 150 * 2**20
    resource.prlimit(server.process.pid, resource.RLIMIT_DATA, (cap, cap))
    refusals = [
        (IMPORT, "file", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(5000), "old Excel file"),
        (IMPORT, "file", saved(Image.new("RGB", (9, 9)), "PDF"), "is a PDF"),
        (IMPORT, "file", b"", "is empty"),
        (IMPORT, "file", swollen_workbook("xl/worksheets/sheet1.xml", 3000 * 2**20), "unpacks to far more"),
        (IMPORT, "file", swollen_workbook("xl/sharedStrings.xml", 1000), "This workbook"),
        *[(BRAND, "logo", vast(kind), "too many pixels") for kind in ["PNG", "JPEG", "WEBP"]],
    ]
    for path, field, file, why in refusals:
        reply = dewi.upload(path, field, file)
        assert (reply.status_code, why in reply.text) == (422, True), why
    assert dewi.upload(BRAND, "logo", logo()).status_code == 303


def test_an_import_that_is_killed_goes_on_and_adds_each_customer_once(tmp_path):
    server, databases = Server(tmp_path).start(), Sqlite(tmp_path)

    def added():
        return databases.sql("id-jakarta", "SELECT count(*), count(DISTINCT email) FROM customers")[0]

    dewi = Client(server).sign_up("Dewi").open_workspace("Acme")
    path = dewi.start_import("\n".join(["email", *(f"buyer{number}@example.com" for number in range(1500))]).encode())
    eventually(lambda: added()[0], "the first batch")
    server.process.kill()
    server.process.wait()
    assert added()[0] < 1500
    databases.sql("id-jakarta", "UPDATE jobs SET run_at = 0 WHERE lane = 'imports'")
    with server:
        eventually(lambda: "customers added" in dewi.get(path).text, "the rest", seconds=120)
    assert added() == (1500, 1500)


def code_on_checkout(merchant, buyer, **checkout):
    session = merchant.act("/dashboard/checkout-sessions", **checkout).url.path.rpartition("/")[2]
    buyer.open(f"/c/acme/{session}")
    assert faults_of(buyer, THEMES) == []
    [code] = zxingcpp.read_barcodes(Image.open(io.BytesIO(buyer.page.screenshot(full_page=True))))
    return code.text


def test_the_paynow_code_on_the_page_is_read_by_other_peoples_software(server, person):
    dewi, buyer = Client(server).sign_up("Dewi").open_workspace("Acme"), person("Mei")
    dewi.act("/dashboard/settings/payment-methods/manual", **BANK, paynow_uen="201912345K")
    payload = code_on_checkout(dewi, buyer, amount="1,250.50", currency="SGD")
    code = qriskit.parse(payload)
    # It knows EMVCo's structure and checksum. Its other rules are Indonesia's.
    assert not [issue for issue in qriskit.validate(payload) if "crc" in issue.code.lower()]
    assert [issue for issue in qriskit.validate(payload[:-4] + "0000") if "crc" in issue.code.lower()]
    assert [code.get(path) for path in ["26.00", "26.01", "26.02", "26.03", "53", "54", "58"]] == [
        "SG.PAYNOW",
        "2",
        "201912345K",
        "0",
        "702",
        "1250.50",
        "SG",
    ]
    buyer.sees(code.get("62.01"))


def test_a_photograph_of_a_qris_code_comes_back_to_the_letter(server, person):
    dewi = Client(server).sign_up("Dewi").open_workspace("Acme")
    parts = {"00": "ID.CO.QRIS.WWW", "02": "ID1020000000001", "03": "UMI"}
    account = qriskit.MerchantAccount("51", tuple(qriskit.Node(*part) for part in parts.items()))
    payload = qriskit.build(
        merchant_name="Sample Shop", merchant_city="Bandung", mcc="5812", accounts=[account]
    ).dumps()
    drawn = zxingcpp.create_barcode(payload, zxingcpp.BarcodeFormat.QRCode).to_image(scale=8)
    photograph = Image.frombuffer("L", drawn.shape, drawn).rotate(7, Image.BICUBIC, expand=True, fillcolor=255)
    reply = dewi.upload("/dashboard/settings/payment-methods/manual", "qris_picture", saved(photograph, "JPEG"), **BANK)
    assert reply.status_code == 303
    assert code_on_checkout(dewi, person("Budi"), amount="150rb", currency="IDR") == payload


def test_a_download_is_cut_off_when_its_reader_is_demoted_or_removed(tmp_path, server, mailbox):
    owner, reader = Client(server).sign_up("Olivia").open_workspace("Acme"), Client(server).sign_up("Adi")
    owner.invite(reader.email)
    reader.act(f"{mailbox.link(reader.email, 'invited you')}/accept")
    form, databases = {**owner.hidden_fields(), "_once": "", "name": "Budi"}, Sqlite(tmp_path)
    for _ in range(201):
        owner.request("POST", "/dashboard/customers", data=form)
    # One batch is then more than the sockets hold, so the next waits for the reader.
    databases.sql("id-jakarta", "UPDATE customers SET name = hex(zeroblob(75000))")
    [(user,)] = databases.sql("directory", "SELECT id FROM users WHERE name = 'Adi'")
    for step, fields in [("role", {"role": "read_only"}), ("remove", {})]:
        with reader.http.stream("GET", f"{server.url}/dashboard/reports/exports/customers.csv") as download:
            assert download.status_code == 200
            owner.act(f"/dashboard/team/members/{user}/{step}", **fields)
            with pytest.raises(httpx.TransportError):
                download.read()
