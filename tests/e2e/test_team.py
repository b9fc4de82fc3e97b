from datetime import date, timedelta

import httpx
import pytest
from playwright.sync_api import expect


def join(newcomer, mailbox):
    newcomer.open(mailbox.link(newcomer.email, "invited you"))
    newcomer.follow("Create an account")
    newcomer.sign_up()
    newcomer.press("Accept")
    newcomer.is_in("Kopi Kita")


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts on", "scripts off"])
def test_an_admin_is_removed_and_leaves_no_way_back(person, mailbox, server, scripts):
    owner, accountant, admin, guest = (
        person(name, java_script_enabled=scripts) for name in ["Dewi", "Ayu", "Wei", "Gus"]
    )
    last_day = date.today() + timedelta(days=40)
    owner.start_business("Kopi Kita")
    owner.invite(accountant, "read_only", **{"Access expires": last_day.isoformat()})
    owner.invite(admin, page="/dashboard/workspaces")
    join(accountant, mailbox)
    join(admin, mailbox)
    mailbox.wait_for(owner.email, "Wei joined Kopi Kita as an Admin")

    admin.open("/dashboard/settings/api-keys")
    admin.fill({"Name": "Till"})
    admin.press("Create key")
    key = {"authorization": f"Bearer {admin.page.locator('.secret').inner_text()}"}
    admin.invite(guest)
    link = mailbox.link(guest.email, "invited you")

    owner.follow("Team")
    expect(owner.page.get_by_role("row", name="Ayu")).to_contain_text(f"Until {last_day.day} {last_day:%b %Y}")
    owner.page.get_by_role("link", name=admin.email).click()
    owner.sees(guest.email)
    owner.page.get_by_label("Revoke their API keys").check()
    assert httpx.get(f"{server.url}/api/v1/customers", headers=key).status_code == 200
    owner.press_and_confirm("Remove member", "Remove Wei")
    owner.sees("Wei is no longer a member")

    assert httpx.get(f"{server.url}/api/v1/customers", headers=key).status_code == 401
    assert guest.open(link).status == 410
    guest.sees("This invitation is no longer valid")
