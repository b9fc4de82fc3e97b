import pytest
from harness import PASSWORD
from playwright.sync_api import expect


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts on", "scripts off"])
def test_a_workspace_from_sign_up_to_restore(person, mailbox, server, scripts):
    dewi, wei = (person(name, java_script_enabled=scripts) for name in ["Dewi", "Wei"])
    dewi.start_business("Kopi Kita")
    dewi.page.locator(".chip").click()
    dewi.follow("+ New workspace")
    dewi.create_workspace("Lion Tea", "sg-singapore")
    dewi.follow("Team")
    dewi.switch_to("Kopi Kita")
    dewi.is_in("Kopi Kita")
    expect(dewi.page).to_have_url("/w/kopi-kita/team?mode=test")
    dewi.switch_to("Lion Tea")
    dewi.is_in("Lion Tea")
    dewi.invite(wei)

    wei.open(mailbox.link(wei.email, "invited you to Lion Tea"))
    wei.follow("Create an account")
    wei.sign_up()
    wei.press("Accept")
    wei.is_in("Lion Tea")

    dewi.follow("Settings")
    dewi.follow("Transfer ownership")
    dewi.fill({"New Owner": "Wei (wei@example.com), Admin", "Your password": PASSWORD})
    dewi.press("Offer ownership")
    wei.open(mailbox.link(wei.email, "wants to transfer"))
    wei.press("Accept ownership")
    wei.sees("You now own Lion Tea")
    mailbox.wait_for(dewi.email, "Wei now owns Lion Tea")

    wei.follow("Settings")
    wei.fill({"Slug": "merlion"})
    if not scripts:
        wei.press("Save settings")
    wei.page.get_by_label("Change the slug anyway").check()
    wei.press("Save settings")
    wei.sees("settings are saved")
    assert dewi.open("/w/lion-tea/team").status == 410

    wei.follow("Archive workspace")
    wei.fill({"Workspace slug": "merlion"})
    wei.press("Archive workspace")
    wei.sees("archived and read-only")
    dewi.open("/dashboard")
    dewi.is_in("Kopi Kita")

    wei.press("Restore")
    dewi.open(mailbox.link(dewi.email, "Lion Tea was restored"))
    dewi.is_in("Lion Tea")
    assert "Intact: 2 audit logs" in server.command("audit", "verify")


def test_a_switch_asks_before_dropping_edits_and_another_tab_is_held(person):
    dewi = person("Dewi")
    dewi.start_business("Alpha")
    dewi.open("/dashboard/workspaces/new")
    dewi.create_workspace("Beta")
    dewi.follow("Settings")
    dewi.fill({"Name": "Beta Two"})
    questions = []
    dewi.page.once("dialog", lambda dialog: (questions.append(dialog.message), dialog.dismiss()))
    dewi.switch_to("Alpha")
    dewi.page.keyboard.press("Escape")
    assert "unsaved changes" in questions[0]

    dewi.context.new_page().goto("/w/alpha")
    dewi.press("Save settings")
    dewi.sees("Nothing was saved")
    dewi.press("Switch back and save")
    dewi.is_in("Beta Two")


def test_back_returns_to_its_workspace_and_shows_nothing_from_before_a_sign_out(person):
    dewi = person("Dewi")
    dewi.start_business("Alpha")
    dewi.open("/dashboard/workspaces/new")
    dewi.create_workspace("Beta")
    dewi.follow("Audit log")
    dewi.follow("Team")
    dewi.switch_to("Alpha")
    dewi.is_in("Alpha")
    while "audit-log" not in dewi.page.url:
        dewi.page.go_back()
    dewi.is_in("Beta")
    expect(dewi.page.locator("main")).not_to_contain_text("Alpha")
    dewi.press("Sign out")
    dewi.sees("You are signed out")
    dewi.page.go_back()
    expect(dewi.page).to_have_url("/signin")
