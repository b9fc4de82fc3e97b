"""Every page that a link leads to: alive, inside the screen, and accessible in both themes."""

import email
import re
from email.policy import default

import pytest
from crawling import crawl, faults_of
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
    owner.press("Send test event")
    open_ones = ["/dashboard/checkout-sessions?status=open", "/dashboard/invoices?status=open"]
    shapes = crawl(owner, server, [*open_ones, "/dashboard", "/dashboard/search?q=a"], ["light", "dark"])
    assert {"/dashboard/payments/pay", "/dashboard/webhooks/deliveries/whd", "/c/sample-coffee-co/cs"} <= shapes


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
    crowd(databases, dewi.email, workspaces=198, members=999)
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

    dewi.open("/dashboard/settings/workspace")
    tab_to(dewi, "a[href$='/workspace/archive']")
    keyboard.press("Enter")
    dewi.page.wait_for_url("**/archive")
    tab_to(dewi, "[name=confirm_slug]")
    keyboard.type("alpha\n")
    dewi.sees("archived and read-only")


def tab_to(person, selector):
    for _ in range(80):
        person.page.keyboard.press("Tab")
        if person.page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"Tab never reaches {selector}")


def crowd(databases, email, workspaces, members):
    """Gives the person more workspaces, and the workspace Beta more members."""
    [(user,)] = databases.sql("directory", f"SELECT id FROM users WHERE email = '{email}'")
    numbers = "WITH RECURSIVE numbers (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers LIMIT {})".format
    seats = "memberships (workspace_id, user_id, role, joined_at)"
    for database, count, insert in [
        (
            "directory",
            members,
            "users (id, email, email_verified, name, default_currency, region, timezone) "
            "SELECT printf('usr_%026X', n), n || '@example.com', 1, 'Sample ' || n, 'IDR', 'id-jakarta', 'UTC'",
        ),
        (
            "id-jakarta",
            members,
            f"{seats} SELECT (SELECT id FROM workspaces WHERE slug = 'beta'), printf('usr_%026X', n), 'member', 0",
        ),
        (
            "id-jakarta",
            workspaces,
            "workspaces (id, name, slug, region, default_currency, timezone, created_at, changed_at, audit_count, "
            "audit_seal) SELECT printf('ws_%026X', n), 'Shop ' || n, 'shop-' || n, 'id-jakarta', 'IDR', 'UTC', "
            "0, 0, 0, ''",
        ),
        ("id-jakarta", workspaces, f"{seats} SELECT printf('ws_%026X', n), '{user}', 'owner', 0"),
    ]:
        databases.sql(database, f"{numbers(count)} INSERT INTO {insert} FROM numbers")
