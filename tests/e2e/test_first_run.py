"""The README's first run, and the manual's proxy."""

import re
import subprocess

import httpx
import trustme
from harness import ROOT, Person, Server, eventually
from postgres import free_port


def test_a_new_user_follows_the_printed_links_from_sign_up_to_an_archive(tmp_path, browser):
    def printed(pattern):
        return eventually(lambda: re.search(pattern, server.log.read_text()), pattern)[1]

    with Server(tmp_path, base_url="") as server:
        server.url = printed(r"serving at (\S+)")
        assert server.url.startswith("http://localhost:") and "directory.db" in server.log.read_text()
        dewi, wei = (Person(browser, server, name) for name in ["Dewi", "Wei"])
        dewi.start_business("Kopi Kita")
        dewi.open(printed(r"link=(\S+/verify/\S+)"))
        dewi.page.locator("main").get_by_role("button").click()
        dewi.sees("is verified")
        dewi.open("/dashboard/workspaces/new")
        dewi.create_workspace("Lion Tea")
        dewi.switch_to("Kopi Kita")
        dewi.open("/dashboard/team")
        dewi.page.get_by_text("Invite", exact=True).click()
        dewi.fill({"Email addresses": wei.email})
        dewi.press("Send invitation")
        wei.open(printed(r"link=(\S+/invitations/\S+)"))
        wei.follow("Create an account")
        wei.sign_up()
        wei.press("Accept")
        wei.is_in("Kopi Kita")
        dewi.open("/dashboard/settings/workspace/archive")
        dewi.page.locator("[name=confirm_slug]").fill("kopi-kita")
        dewi.press("Archive workspace")
        dewi.open(printed(r"link=(\S+/archived)"))
        dewi.sees("Kopi Kita")
        for person in [dewi, wei]:
            person.context.close()


def test_the_manuals_nginx_logs_no_token_while_plugipay_is_down(tmp_path):
    port, certificate = free_port(), tmp_path / "certificate.pem"
    trustme.CA().issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(certificate)
    site = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/operations.md").read_text(), re.S)[1]
    site = re.sub(r"/etc/ssl/\S+;", f"{certificate};", site.replace("listen 443", f"listen 127.0.0.1:{port}"))
    site = site.replace("127.0.0.1:8080", f"127.0.0.1:{free_port()}")
    log = tmp_path / "nginx.log"
    temporary = "".join(
        f"{kind}_temp_path {tmp_path};" for kind in ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    )
    settings = (
        f"daemon off; pid {tmp_path}/pid; error_log {log}; events {{}} http {{ access_log {log}; {temporary} {site} }}"
    )
    (tmp_path / "nginx.conf").write_text(settings)

    def status():
        try:
            return httpx.get(f"https://127.0.0.1:{port}/reset/the-token", verify=False).status_code
        except httpx.TransportError:
            return None

    with subprocess.Popen(["/usr/sbin/nginx", "-e", log, "-c", tmp_path / "nginx.conf"]) as nginx:
        try:
            assert eventually(status, "nginx") == 502
        finally:
            nginx.terminate()
    assert "the-token" not in log.read_text()
