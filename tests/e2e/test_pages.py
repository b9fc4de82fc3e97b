"""Every page that a link leads to: alive, inside the screen, and accessible in both themes."""

import email
import re
from email.policy import default

import pytest
from crawling import crawl, faults_of
from crowd import add_members, add_workspaces
from databases import Sqlite
from harness import Server
from playwright.sync_api import expect


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("demo"), "demo", webhook_allow_private="true") as server:
        yield server


def test_the_owners_pages_and_the_buyers(person, server):
    owner = person("Owner").sign_in_to_demo()
    owner.open("/dashboard/webhooks/new")
    owner.fill({"URL": server.url.replace("http:", "https:")})
    owner.press("Save endpoint")
    with_delivery = owner.page.url.removeprefix(server.url)
    owner.press("Send test event")
    open_ones = ["/dashboard/checkout-sessions?status=open", "/dashboard/invoices?status=open"]
    starts = [with_delivery, *open_ones, "/dashboard", "/dashboard/search?q=a"]
    shapes = crawl(owner, server, starts, ["light", "dark"])
    assert {"/dashboard/payments/pay", "/dashboard/webhooks/deliveries/whd", "/c/sample-coffee-co/cs"} <= shapes
    for path, words in [("settings/api-keys", "Sample web shop"), ("approvals", "Sample Admin")]:
        owner.open(f"/dashboard/{path}")
        owner.sees(words)


def test_the_pages_before_a_sign_in_and_those_with_errors(person, server):
    visitor = person("Visitor")
    assert "/reset" in crawl(visitor, server, ["/signin"], ["dark", "light"])
    visitor.open("/signup")
    visitor.fill({"Your name": " ", "Email address": "a@b", "Password": "long enough, surely"})
    visitor.press("Create account")
    assert faults_of(visitor, ["light", "dark"]) == []
    mails = [email.message_from_bytes(file.read_bytes(), policy=default) for file in server.folder.glob("*/outbox/*")]
    [invitation] = [mail.get_body(["plain"]).get_content() for mail in mails if "invited@" in mail["To"]]
    for url, status in [(re.search(r"http\S+", invitation)[0], 200), ("/nowhere", 404)]:
        assert visitor.open(url).status == status
        assert faults_of(visitor, ["light", "dark"]) == []


@pytest.mark.parametrize("role", ["Admin", "Member", "Reader"])
def test_each_role_is_offered_only_pages_that_it_can_open(person, server, role):
    assert "/dashboard/team" in crawl(person(role).sign_in_to_demo(), server, ["/dashboard"])


@pytest.mark.parametrize("name", ["W" * 80, "مقهى القهوة العربية"], ids=["long", "right to left"])
def test_an_empty_workspace_with_an_awkward_name(person, server, name):
    founder = person(f"Founder{len(name)}")
    founder.start_business(name)
    assert "/dashboard/settings/workspace/archive" in crawl(founder, server, ["/dashboard"])


def test_the_switcher_and_the_danger_zone_work_by_keyboard_among_200_workspaces(person, server):
    dewi, databases = person("Dewi"), Sqlite(server.folder, "demo-data")
    dewi.start_business("Alpha")
    dewi.open("/dashboard/workspaces/new")
    dewi.create_workspace("Beta")
    add_workspaces(databases, dewi.email, 198)
    add_members(databases, "beta", 999)
    for path in ["/dashboard/team", "/dashboard/workspaces"]:
        dewi.open(path)
        assert faults_of(dewi) == []
    dewi.sees("Shop 197")

    keyboard = dewi.page.keyboard
    tab_to(dewi, ".chip")
    keyboard.press("Enter")
    assert faults_of(dewi, ["light", "dark"]) == []
    keyboard.type("alph")
    expect(dewi.page.locator("#switcher").get_by_role("button")).to_have_count(1)
    keyboard.press("ArrowDown")
    keyboard.press("Enter")
    dewi.is_in("Alpha")

    dewi.open("/dashboard/team")
    expect(dewi.page.locator("#switcher button", has_text="Shop 100")).to_have_count(0)
    for name in ["Shop 100", "Alpha"]:
        tab_to(dewi, ".chip")
        keyboard.press("Enter")
        keyboard.type(f"{name}\n")
        dewi.is_in(name)

    dewi.open("/dashboard/settings/workspace")
    tab_to(dewi, "a[href*='/workspace/archive']")
    keyboard.press("Enter")
    dewi.page.wait_for_url("**/archive*")
    tab_to(dewi, "[name=confirm_slug]")
    keyboard.type("alpha\n")
    dewi.sees("archived and read-only")


def tab_to(person, selector):
    for _ in range(80):
        person.page.keyboard.press("Tab")
        if person.page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"Tab never reaches {selector}")
