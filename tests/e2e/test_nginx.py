"""A real nginx on loopback, with the configuration that we ship."""

import re
import subprocess
from contextlib import contextmanager

import httpx
import trustme
from client import Client
from harness import PASSWORD, ROOT, Person, Server, eventually
from postgres import free_port


@contextmanager
def nginx(folder, port, upstream):
    """Yields the file that all its logs go to."""
    certificate = folder / "certificate.pem"
    trustme.CA().issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(certificate)
    site = (ROOT / "docs/deploy/nginx.conf").read_text().replace("listen 443", f"listen 127.0.0.1:{port}")
    site = re.sub(r"/etc/ssl/\S+;", f"{certificate};", site).replace("http://127.0.0.1:8080", upstream)
    log = folder / "nginx.log"
    kinds = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    temporary = "".join(f"{kind}_temp_path {folder};" for kind in kinds)
    http = f"access_log {log}; {temporary} {site}"
    (folder / "nginx.conf").write_text(f"daemon off; pid {folder}/pid; error_log {log}; events {{}} http {{ {http} }}")
    with subprocess.Popen(["/usr/sbin/nginx", "-e", log, "-c", folder / "nginx.conf"]) as process:
        try:
            eventually(lambda: status_of(port, "/"), "nginx")
            yield log
        finally:
            process.terminate()


def status_of(port, path):
    try:
        return httpx.get(f"https://127.0.0.1:{port}{path}", verify=False).status_code
    except httpx.TransportError:
        return None


def test_no_token_is_logged_while_plugipay_is_down(tmp_path):
    port = free_port()
    with nginx(tmp_path, port, f"http://127.0.0.1:{free_port()}") as log:
        assert status_of(port, "/reset/the-token") == 502
    assert "the-token" not in log.read_text()


def test_a_person_signs_in_through_it_and_gets_secure_cookies(tmp_path, browser):
    with Server(tmp_path) as server:
        Client(server).sign_up("Dewi").open_workspace("Acme")
    port = free_port()
    public_url = f"https://127.0.0.1:{port}"
    with Server(tmp_path, base_url=public_url) as server, nginx(tmp_path, port, server.url):
        dewi = Person(browser, server, "Dewi", ignore_https_errors=True)
        dewi.open(f"{public_url}/signin")
        dewi.fill({"Email address": dewi.email, "Password": PASSWORD})
        dewi.press("Sign in")
        dewi.page.wait_for_url(f"{public_url}/w/*")
        dewi.sees("Overview")
        assert {cookie["secure"] for cookie in dewi.context.cookies()} == {True}
