import re
from urllib.parse import parse_qsl, urljoin

from crawling import faults_of
from harness import PASSWORD
from playwright.sync_api import expect

PASSKEYS = "/dashboard/account/passkeys"
THEMES = ["light", "dark"]


class Device:
    """Chromium's virtual authenticator."""

    def __init__(self, person):
        self.session = person.context.new_cdp_session(person.page)
        self.session.send("WebAuthn.enable")
        able = dict.fromkeys(["hasResidentKey", "hasUserVerification", "isUserVerified"], True)
        options = {"protocol": "ctap2", "transport": "internal", **able}
        self.id = self.session.send("WebAuthn.addVirtualAuthenticator", {"options": options})

    def swap_with(self, other):
        held = [each.session.send("WebAuthn.getCredentials", each.id)["credentials"][0] for each in [other, self]]
        for each, credential in zip([self, other], held, strict=True):
            each.session.send("WebAuthn.clearCredentials", each.id)
            each.session.send("WebAuthn.addCredential", {**each.id, "credential": credential})


def newcomer(person, server, name):
    """With the default base URL, whose host is an address, they are sent to `localhost`."""
    someone = person(name)
    device = Device(someone)
    someone.start_business(f"{name} Co")
    someone.verify()
    someone.open(PASSKEYS)
    someone.follow(local := server.url.replace("127.0.0.1", "localhost"))
    someone.open = lambda url: someone.page.goto(local + url.removeprefix(server.url))
    someone.sign_in()
    someone.fill({"Your password": PASSWORD})
    someone.press("Continue")
    someone.fill({"Name": "Laptop"})
    someone.press("Add a passkey")
    someone.sees("Your passkey is added")
    someone.page.reload()
    return someone, device, someone.page.locator(".secret").inner_text().split()


def test_a_passkey_from_adding_to_removing(person, server, mailbox):
    dewi, device, codes = newcomer(person, server, "Dewi")
    assert faults_of(dewi, THEMES) == []
    dewi.press("I have saved them")
    wei, weis_device, _ = newcomer(person, server, "Wei")
    dewi.invite(wei)
    wei.open(mailbox.link(wei.email, "invited you"))
    wei.press("Accept")
    dewi.open("/dashboard/settings/workspace")
    dewi.page.locator("form[action$=second-factor] button").click()

    dewi.press("Sign out")
    assert faults_of(dewi, THEMES) == []
    with dewi.page.expect_request("**/signin/passkey") as sent:
        dewi.press("Sign in with a passkey")
    dewi.is_in("Dewi Co")
    replayed = dewi.context.request.post(sent.value.url, form=dict(parse_qsl(sent.value.post_data)))
    assert replayed.status == 422 and "answered already" in replayed.text()

    dewi.open("/dashboard/settings/workspace/transfer")
    assert faults_of(dewi, THEMES) == []
    dewi.fill({"New Owner": f"Wei ({wei.email}), Admin"})
    for outcome in ["That passkey was not accepted", "Your identity is confirmed. Nothing is saved yet"]:
        device.swap_with(weis_device)
        dewi.press("Confirm with a passkey")
        dewi.sees(outcome)
    dewi.press("Offer ownership")
    dewi.sees("Wei has until")

    plain = person("Dewi", java_script_enabled=False)
    plain.sign_in()
    expect(plain.page.get_by_role("button", name="Use your passkey")).to_be_hidden()
    plain.fill({"Recovery code": codes[0]})
    plain.press("Sign in")
    plain.is_in("Dewi Co")

    dewi.open(PASSKEYS)
    dewi.press_and_confirm("Remove", "Remove this passkey?")
    dewi.sees("The passkey is removed")
    dewi.open("/dashboard")
    dewi.sees("Dewi Co requires two-factor authentication")
    dewi.press("Sign out")
    dewi.press("Sign in with a passkey")
    dewi.sees("not known here")


def test_confirming_with_a_passkey_does_not_delete_the_account(person, server):
    dewi, *_ = newcomer(person, server, "Dewi")
    dewi.press("I have saved them")
    dewi.open("/dashboard/settings/workspace/archive")
    dewi.page.locator("[name=confirm_slug]").fill("dewi-co")
    dewi.press("Archive workspace")
    dewi.press("Sign out")
    dewi.press("Sign in with a passkey")
    dewi.page.wait_for_url(re.compile("/dashboard|/w/"))
    dewi.open("/dashboard/account/delete")
    dewi.press("Confirm with a passkey")
    dewi.sees("Your identity is confirmed. Nothing is saved yet")
    assert dewi.context.request.get(urljoin(dewi.page.url, "/dashboard/account"), max_redirects=0).status == 200
    dewi.page.once("dialog", lambda dialog: dialog.accept())
    dewi.page.locator("main button.danger").click()
    dewi.sees("Your account is deleted")


def test_an_answer_made_at_another_origin_is_refused(person, server):
    dewi, *_ = newcomer(person, server, "Dewi")
    dewi.press("Sign out")
    page, prompt = dewi.page, dewi.page.locator("form[action$=passkey]")
    options = prompt.locator("[data-passkey]").get_attribute("data-options")
    action, fields = page.url + "/passkey", prompt.evaluate("form => Object.fromEntries(new FormData(form))")
    # Another port of the same host may use its passkeys, and only the signed origin tells them apart.
    page.route("http://localhost:8/", lambda route: route.fulfill(body="<p>Elsewhere", content_type="text/html"))
    page.goto("http://localhost:8/")
    ask = """async options => JSON.stringify(await navigator.credentials.get(
        { publicKey: PublicKeyCredential.parseRequestOptionsFromJSON(JSON.parse(options)) }))"""
    reply = dewi.context.request.post(action, form={**fields, "_passkey": page.evaluate(ask, options)})
    assert reply.status == 422 and "not valid here" in reply.text()
