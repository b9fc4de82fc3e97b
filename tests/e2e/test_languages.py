"""The product in Indonesian, and in the pseudo-language that shows up text from outside the catalogue."""

import re
import zoneinfo

import pytest
from crawling import crawl, faults_of
from harness import PASSWORD, ROOT, Person, Server
from playwright.sync_api import expect

# All that a page shows or a screen reader says, bar ids, codes and recorded values.
WORDS = """() => {
  document.querySelectorAll("code, del, ins, textarea, script").forEach(element => element.remove());
  const walker = document.createTreeWalker(document, NodeFilter.SHOW_TEXT), texts = [];
  while (walker.nextNode()) texts.push(walker.currentNode.data);
  for (const name of ["aria-label", "placeholder", "title", "alt", "data-confirm", "data-drops-edits", "data-copied"])
    document.querySelectorAll(`[${name}]`).forEach(element => texts.push(element.getAttribute(name)));
  return texts.join(" ");
}"""
BROKEN_WORDS = r"""() => {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), range = new Range(), broken = [];
  while (walker.nextNode())
    for (const { 0: word, index } of walker.currentNode.data.matchAll(/(?<=^|\s)\p{L}+(?=$|[\s,])/gu)) {
      range.setStart(walker.currentNode, index);
      range.setEnd(walker.currentNode, index + word.length);
      if (range.getClientRects().length > 1) broken.push(word);
    }
  return broken;
}"""
STARTS = ["/dashboard/checkout-sessions?status=open", "/dashboard/invoices?status=open", "/dashboard"]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("demo"), "demo") as server:
        yield server


def demo_owner(browser, demo, language):
    owner = Person(browser, demo, "Owner", locale=language)
    owner.open("/signin")
    owner.page.locator("[name=email]").fill(owner.email)
    owner.page.locator("[name=password]").fill("sample password")
    owner.page.keyboard.press("Enter")
    owner.is_in("Sample Coffee Co")
    expect(owner.page.locator("html")).to_have_attribute("lang", language)
    return owner


def test_no_page_has_a_word_from_outside_the_catalogue(browser, demo):
    samples = re.findall(
        r'"((?:[^"\\]|\\.)*)"', "".join(file.read_text() for file in ROOT.glob("src/cli/demo/[fpst]*.rs"))
    )
    names = [
        "Hosting Plugipay Midtrans Xendit SCIM English Bahasa Indonesia en Chrome Linux",
        *zoneinfo.available_timezones(),
        *samples,
    ]
    known = set(re.findall("[a-z]+", " ".join(names).lower()))

    def plain_words(person, _):
        words = [word for word in person.page.evaluate(WORDS).split() if not re.search(r"[@/_\d]|\.\w", word)]
        leaks = {word for word in re.findall("[A-Za-z]{2,}", " ".join(words)) if word.lower() not in known}
        return [f"{person.page.url}: {word}" for word in leaks if not word.isupper()]

    assert len(crawl(demo_owner(browser, demo, "en-XA"), demo, STARTS, check=plain_words)) > 40
    assert "/reset" in crawl(Person(browser, demo, "Visitor", locale="en-XA"), demo, ["/signin"], check=plain_words)


def test_no_page_overflows_or_breaks_a_word_in_indonesian(browser, demo):
    def faults(person, _):
        person.page.set_viewport_size({"width": 360, "height": 720})
        return [f"{person.page.url} breaks {word}" for word in person.page.evaluate(BROKEN_WORDS)] + faults_of(person)

    assert "/c/sample-coffee-co/cs" in crawl(demo_owner(browser, demo, "id"), demo, STARTS, check=faults)


def test_a_workspace_from_sign_up_to_restore_in_indonesian(person, mailbox):
    dewi, budi, faults = person("Dewi", locale="en-US"), person("Budi", locale="id-ID"), []

    def sees(who, words):
        who.sees(words)
        expect(who.page.locator("html")).to_have_attribute("lang", "id")
        faults.extend(faults_of(who, [None, "light"]))

    def sign_up(who):
        who.fill({"Nama Anda": who.name, "Alamat email": who.email, "Kata sandi": PASSWORD})
        who.press("Buat akun")

    dewi.open("/signup")
    dewi.press("Bahasa Indonesia")
    sees(dewi, "Buat akun Anda")
    sign_up(dewi)
    mailbox.wait_for(dewi.email, "Verifikasi alamat email Anda")
    dewi.fill({"Nama ruang kerja": " "})
    dewi.press("Buat ruang kerja")
    sees(dewi, "Wajib diisi.")
    dewi.fill({"Nama ruang kerja": "Kopi Kita"})
    dewi.press("Buat ruang kerja")
    sees(dewi, "Kopi Kita siap digunakan")

    dewi.follow("Tim")
    dewi.page.get_by_text("Undang", exact=True).click()
    dewi.fill({"Alamat email": budi.email, "Peran": "admin"})
    dewi.press("Kirim undangan")
    sees(dewi, f"Undangan sedang dikirim ke {budi.email}")
    budi.open(mailbox.link(budi.email, "Dewi mengundang Anda ke Kopi Kita"))
    sees(budi, "Bergabung dengan Kopi Kita")
    budi.follow("Buat akun")
    sign_up(budi)
    budi.press("Terima")
    budi.follow("Tim")
    budi.page.once("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    budi.press("Keluar dari ruang kerja")
    assert faults.pop().startswith("Keluar dari Kopi Kita?")

    dewi.follow("Pengaturan")
    dewi.follow("Alihkan kepemilikan")
    dewi.fill({"Pemilik baru": "Budi (budi@example.com), Admin", "Kata sandi Anda": PASSWORD})
    dewi.press("Tawarkan kepemilikan")
    budi.open(mailbox.link(budi.email, "ingin mengalihkan"))
    sees(budi, "Anda ditawari menjadi Pemilik Kopi Kita")
    budi.press("Terima kepemilikan")
    sees(budi, "Anda kini Pemilik Kopi Kita")

    budi.follow("Pengaturan")
    budi.follow("Arsipkan ruang kerja")
    sees(budi, "1 anggota lain akan kehilangan akses")
    budi.fill({"Slug ruang kerja": "kopi-kita"})
    budi.press("Arsipkan ruang kerja")
    sees(budi, "Kopi Kita telah diarsipkan")
    budi.press("Pulihkan")
    dewi.open(mailbox.link(dewi.email, "Kopi Kita telah dipulihkan"))
    dewi.follow("Log audit")
    sees(dewi, "Budi memulihkan ruang kerja.")
    assert faults == []
