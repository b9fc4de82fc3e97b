"""The README's first run."""

import re

from harness import Person, Server, eventually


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
