import asyncio
import re
import ssl

import httpx
import pytest
import trustme
from aiosmtpd.smtp import AuthResult
from client import Client
from databases import Sqlite
from harness import Mailbox, Server, eventually
from postgres import free_port


class TrustingServer(Server):
    def environment(self):
        return {**super().environment(), "SSL_CERT_FILE": str(self.folder / "authority.pem")}


@pytest.fixture
def tls(tmp_path):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("localhost").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    return context


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize("kind", ["STARTTLS", "STARTTLS unasked", "TLS"])
def test_mail_goes_out_encrypted_and_with_credentials(tmp_path, tls, kind):
    logins = []

    def authenticate(server, session, envelope, mechanism, given):
        logins.append((given.login, given.password))
        return AuthResult(success=True)

    if kind == "STARTTLS":
        url, options = "smtp://{}?tls=required", {"tls_context": tls, "require_starttls": True}
    elif kind == "STARTTLS unasked":
        url, options = "smtp://{}", {"tls_context": tls, "require_starttls": True}
    else:
        url, options = "smtps://{}", {"ssl_context": tls, "auth_require_tls": False}
    with Mailbox(authenticator=authenticate, **options) as mailbox:
        settings = {**mailbox.settings, "smtp_url": url.format(f"mailer:p%40ss@localhost:{mailbox.port}")}
        with TrustingServer(tmp_path, **settings) as server:
            message = mailbox.wait_for(Client(server).sign_up("Dewi").email, "Verify")
    assert logins == [(b"mailer", b"p@ss")]
    assert [part.get_content_type() for part in message.iter_parts()] == ["text/plain", "text/html"]


def test_mail_is_not_handed_to_a_server_with_an_unknown_certificate(tmp_path, tls):
    with Mailbox(ssl_context=tls) as mailbox:
        settings = {**mailbox.settings, "smtp_url": f"smtps://localhost:{mailbox.port}"}
        with Server(tmp_path, **settings) as server:
            Client(server).sign_up("Dewi")
            eventually(lambda: "certificate" in server.log.read_text(), "the refusal to be logged")
    assert mailbox.messages == []


def test_with_no_smtp_server_the_console_prints_the_link(tmp_path):
    with Server(tmp_path) as server:
        Client(server).sign_up("Dewi")
        eventually(lambda: f"{server.url}/verify/" in server.log.read_text(), "the link")
    assert len(list((tmp_path / "data/outbox").glob("*.eml"))) == 1


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize("relay", ["no STARTTLS", "unknown certificate"])
@pytest.mark.parametrize("query", ["", "?tls=opportunistic"])
def test_a_password_goes_to_loopback_as_it_can_and_elsewhere_only_over_checked_tls(tmp_path, relay, query):
    logins, context = [], ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    trustme.CA().issue_cert("mail.example.com").configure_cert(context)

    def authenticate(*_):
        logins.append(True)
        return AuthResult(success=True)

    options = {"auth_require_tls": False} if relay == "no STARTTLS" else {"tls_context": context}
    with Mailbox(authenticator=authenticate, **options) as mailbox:
        # The system resolves `127.1` to loopback, but to Plugipay it is a name like any other.
        elsewhere = {**mailbox.settings, "smtp_url": f"smtp://mailer:secret@127.1:{mailbox.port}{query}"}
        with Server(tmp_path, **elsewhere, metrics_listen=(metrics := f"127.0.0.1:{free_port()}")) as server:
            person = Client(server).sign_up("Dewi")
            eventually(lambda: "job failed" in server.log.read_text(), "the refusal")
            gauge = r"plugipay_oldest_unsent_mail_seconds [1-9]"
            eventually(lambda: re.search(gauge, httpx.get(f"http://{metrics}/metrics").text), "the gauge")
        assert logins == []
        with Server(tmp_path, **{**mailbox.settings, "smtp_url": f"smtp://mailer:secret@localhost:{mailbox.port}"}):
            mailbox.wait_for(person.email, "Verify")


class PonderingMailbox(Mailbox):
    async def handle_DATA(self, server, session, envelope):
        reply = await super().handle_DATA(server, session, envelope)
        await asyncio.sleep(61)
        return reply


def test_a_relay_that_ponders_for_a_minute_gets_one_copy_from_two_servers(tmp_path):
    with (
        PonderingMailbox() as mailbox,
        Server(tmp_path, **mailbox.settings) as server,
        Server(tmp_path, **mailbox.settings),
    ):
        mailbox.wait_for(Client(server).sign_up("Dewi").email, "Verify")
        eventually(lambda: not Sqlite(tmp_path).sql("directory", "SELECT 1 FROM jobs"), "the relay's answer", 120)
    assert len(mailbox.messages) == 1
