import httpx
import oidc_provider_mock
import pytest
from harness import Server


@pytest.fixture
def provider(monkeypatch):
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
    with oidc_provider_mock.run_server_in_thread(require_nonce=True) as provider:
        yield f"http://localhost:{provider.server_port}"


@pytest.fixture
def server(tmp_path, mailbox, provider):
    oidc = {"oidc_issuer": provider, "oidc_client_id": "plugipay", "oidc_client_secret": "secret"}
    with Server(tmp_path, **mailbox.settings, **oidc) as server:
        yield server


def set_address(provider, subject, email):
    claims = {"name": subject.title(), "email": email, "email_verified": True}
    httpx.put(f"{provider}/users/{subject}", json=claims).raise_for_status()


def at_provider(person):
    person.page.get_by_placeholder("sub").fill(person.name.lower())
    person.press("Authorize")


def test_invitation_new_address_and_transfer_through_the_provider(person, mailbox, provider):
    dewi, wei = person("Dewi"), person("Wei")
    for each in [dewi, wei]:
        # The provider's page names a style sheet on the internet.
        each.context.route("https://**", lambda route: route.fulfill(content_type="text/css", body=""))
        set_address(provider, each.name.lower(), each.email)
    dewi.open("/signin")
    dewi.follow("Continue with Huudis")
    at_provider(dewi)
    dewi.create_workspace("Kopi Kita")
    dewi.invite(wei)

    wei.open(mailbox.link(wei.email, "invited you"))
    wei.follow("Sign in")
    wei.follow("Continue with Huudis")
    at_provider(wei)
    wei.press("Accept")
    wei.is_in("Kopi Kita")

    wei.press("Sign out")
    set_address(provider, "wei", "wei.tan@example.com")
    wei.follow("Continue with Huudis")
    at_provider(wei)
    wei.is_in("Kopi Kita")

    dewi.follow("Settings")
    dewi.follow("Transfer ownership")
    dewi.fill({"New Owner": "Wei (wei.tan@example.com), Admin"})
    dewi.press("Offer ownership")
    dewi.page.wait_for_url("**prompt=login**")
    at_provider(dewi)
    dewi.sees("Your identity is confirmed")
    dewi.press("Offer ownership")
    dewi.sees("Wei has until")
