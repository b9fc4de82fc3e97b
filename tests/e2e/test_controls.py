"""Single sign-on, SCIM and approvals, with other people's software on the far side."""

import os
import re
import subprocess
import sys
from pathlib import Path

import oidc_provider_mock
import pytest
from client import Client, dashboard_path
from crawling import faults_of
from databases import Sqlite
from harness import PASSWORD, Server
from plugipay import PlugipayClient

SECURITY = "/dashboard/settings/security"
THEMES = ["light", "dark"]


@pytest.fixture
def server(tmp_path, mailbox):
    with Server(tmp_path, **mailbox.settings, webhook_allow_private="true") as server:
        yield server


def test_scim2_tester_finds_no_fault(server):
    owner = Client(server).sign_up("Olivia").open_workspace("Acme")
    token = re.search(r"scim_\w+", owner.act(f"{SECURITY}/scim", password=PASSWORD).text)[0]
    command = [Path(sys.executable).with_name("scim2"), "--url", f"{server.url}/scim/v2", "test"]
    headers = {"SCIM_CLI_HEADERS": f"Authorization: Bearer {token}"}
    run = subprocess.run(command, env={**os.environ, **headers}, capture_output=True, text=True)
    faults = re.findall(r"^(?!SUCCESS)[A-Z]+ \w+\n.*", run.stdout, re.MULTILINE)
    assert (run.returncode, faults) == (0, []), run.stderr
    assert run.stdout.count("SUCCESS") > 80


def secure(owner, title, button, fields=None):
    step = owner.page.locator("details.step").filter(has=owner.page.get_by_text(title, exact=True)).first
    step.locator("summary").click()
    for label, value in {**(fields or {}), "Your password": PASSWORD}.items():
        field = step.get_by_label(label, exact=True)
        field.select_option(value) if field.evaluate("field => 'options' in field") else field.fill(value)
    assert faults_of(owner, THEMES) == []
    step.get_by_role("button", name=button).click()


def join(guest, owner, mailbox):
    owner.invite(guest)
    guest.open(mailbox.link(guest.email, "invited you"))
    guest.follow("Create an account")
    guest.sign_up()
    guest.press("Accept")


def at_provider(person):
    person.page.get_by_placeholder("sub").fill(person.name.lower())
    person.press("Authorize")


def save_a_form_that_outlasts_the_pass(member, server):
    member.open("/dashboard/customers/new")
    member.fill({"Name": "Budi"})
    Sqlite(server.folder).sql("id-jakarta", "DELETE FROM sso_passes")
    member.press("Save customer")
    member.sees("Nothing was saved")
    assert faults_of(member, THEMES) == []
    held = member.page
    with held.expect_popup() as tab:
        member.follow("Sign in in a new tab")
    member.page = tab.value
    member.press("Continue with localhost")
    at_provider(member)
    member.is_in("Kopi Kita")
    member.page = held
    member.press("Save")
    member.page.wait_for_url("**/w/*/customers/cus_*")
    member.sees("Budi")


def test_a_company_requires_its_own_provider(person, server, mailbox, monkeypatch):
    owner, member, accountant = people = [person(name) for name in ["Olivia", "Mei", "Rina"]]
    for each in people:
        # The provider's page names a style sheet on the internet.
        each.context.route("https://**", lambda route: route.fulfill(content_type="text/css", body=""))
    owner.start_business("Kopi Kita")
    join(member, owner, mailbox)
    join(accountant, owner, mailbox)
    member.open("/dashboard/workspaces/new")
    member.create_workspace("Side Shop")

    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
    with oidc_provider_mock.run_server_in_thread(require_nonce=True) as provider:
        owner.follow("Settings")
        owner.follow("Security")
        client = {"Issuer": f"http://localhost:{provider.server_port}", "Client ID": "kopi", "Client secret": "s"}
        secure(owner, "Connect a provider", "Save the provider", client)
        owner.press("Test the sign-in")
        at_provider(owner)
        exemption = {"Member": "Rina (rina@example.com)", "What to do": "Exempt them"}
        secure(owner, "Exempt a member, or unlink their account", "Save for this member", exemption)
        secure(owner, "The sign-in works. Require it for everyone", "Require single sign-on")
        code = owner.page.locator(".secret").inner_text().split()[0]

        member.follow("Customers")
        member.sees("No customers")
        member.open("/w/kopi-kita/team?role=member")
        assert faults_of(member, THEMES) == []
        member.press("Continue with localhost")
        at_provider(member)
        member.page.wait_for_url("**/w/*/team?role=member*")
        member.is_in("Kopi Kita")
        accountant.follow("Team")
        accountant.sees("Team members")
        save_a_form_that_outlasts_the_pass(member, server)

    owner.press("Sign out")
    owner.sign_in()
    owner.press("Continue with localhost")
    owner.sees("localhost cannot be reached")
    owner.fill({"Recovery code": code})
    owner.press("Use the code")
    owner.sees("That code is used up")
    owner.follow("Team")
    owner.sees("Team members")


def test_the_sdks_refund_waits_for_a_second_person(person, server, mailbox):
    owner = Client(server).sign_up("Olivia").open_workspace("Acme")
    account = {"bank_name": "BCA", "account_number": "1234567890", "account_holder": "PT Contoh"}
    owner.go_live("manual", **account)
    admin = person("Adi")
    owner.act("/dashboard/team/invitations", emails=admin.email, role="admin")
    admin.open(mailbox.link(admin.email, "invited you"))
    admin.follow("Create an account")
    admin.sign_up()
    admin.press("Accept")
    admin.is_in("Acme")
    owner.act(f"{SECURITY}/approvals", refunds_over="100000", currency="IDR", password=PASSWORD)
    session = dashboard_path(owner.act("/dashboard/checkout-sessions", amount="500000", currency="IDR").url)
    owner.act(f"{session}/confirm")

    sdk = PlugipayClient(api_key=owner.add_key()[0], base_url=server.url)
    refund = sdk.refunds.create(source_type="checkout_session", source_id=session.rpartition("/")[2], amount=300000)
    assert (refund["status"], refund["waitsFor"]) == ("pending", "approval")
    admin.open(mailbox.link(admin.email, "waits for your approval"))
    assert faults_of(admin, THEMES) == []
    admin.press_and_confirm("Approve", "refund Rp300.000")
    admin.sees("Adi approved it")
    assert sdk.refunds.get(refund["id"])["status"] == "succeeded"
