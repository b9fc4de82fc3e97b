"""Two tabs of one browser, each on a workspace of its own."""

from pathlib import Path

import pytest
from playwright.sync_api import expect


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts on", "scripts off"])
def test_two_tabs_browse_go_back_reload_download_and_save_in_their_own_workspaces(person, scripts):
    dewi = person("Dewi", java_script_enabled=scripts)
    dewi.start_business("Alpha")
    tabs = {"Alpha": dewi.page, "Beta": dewi.context.new_page()}
    dewi.page = tabs["Beta"]
    dewi.open("/dashboard/workspaces/new")
    dewi.create_workspace("Beta")

    def in_each_tab(step):
        """Takes turns, so that the cookie always names the other tab's workspace."""
        for name, other in [("Alpha", "Beta"), ("Beta", "Alpha")]:
            dewi.page = tabs[name]
            step(name)
            dewi.is_in(name)
            expect(dewi.page.locator("main")).not_to_contain_text(f"Buyer of {other}")

    def add_customer(name):
        dewi.follow("New customer")
        dewi.fill({"Name": f"Buyer of {name}"})
        dewi.press("Save customer")
        dewi.sees("The customer is added")

    def save_after_the_other_tab_has_switched(name):
        dewi.fill({"Phone": "0812345678"})
        dewi.press("Save customer")
        dewi.press("Switch back and save")
        dewi.sees(f"Buyer of {name}")
        dewi.sees("0812345678")

    def download(name):
        with dewi.page.expect_download() as started:
            dewi.press("Customers CSV")
        assert started.value.suggested_filename == f"{name.lower()}-test-customers.csv"
        rows = Path(started.value.path()).read_text()
        assert rows.count("Buyer of") == 1 and f"Buyer of {name}" in rows

    in_each_tab(lambda _: dewi.follow("Customers"))
    in_each_tab(add_customer)
    in_each_tab(lambda _: dewi.follow("Team"))
    in_each_tab(lambda name: (dewi.page.go_back(), dewi.sees(f"Buyer of {name}")))
    in_each_tab(lambda name: (dewi.page.reload(), dewi.sees(f"Buyer of {name}")))
    in_each_tab(lambda _: dewi.follow("Edit"))
    in_each_tab(save_after_the_other_tab_has_switched)
    in_each_tab(lambda _: (dewi.follow("Reports"), dewi.follow("Exports")))
    in_each_tab(download)
