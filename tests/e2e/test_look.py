"""The conveniences that scripts add to forms and menus, and the weight of a first view."""

import pytest
from crawling import faults_of
from harness import Server
from playwright.sync_api import expect

UNLABELLED = """() => [...document.querySelectorAll("table:not(.fixed) td:is(.figure, .when)")]
    .filter(cell => cell.checkVisibility() && /^\\s*(Rp|\\d+ \\w+ \\d{4})/.test(cell.textContent))
    .filter(cell => getComputedStyle(cell, "::before").content === "none")
    .map(cell => cell.outerHTML)"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("demo"), "demo") as server:
        yield server


def test_a_first_view_of_the_overview_is_under_120_kb_with_its_typeface(person):
    cookies = person("Owner").sign_in_to_demo().context.storage_state()
    page = person("Owner", storage_state=cookies).page
    requests = []
    page.on("requestfinished", lambda request: requests.append(request))
    page.goto("/dashboard", wait_until="networkidle")
    assert page.evaluate("[...document.fonts].map(font => `${font.family} ${font.status}`)") == ["Inter loaded"]
    sizes = [request.sizes() for request in requests]
    assert 40_000 < sum(size["responseBodySize"] + size["responseHeadersSize"] for size in sizes) < 120_000


def test_the_switcher_and_the_menu_close_when_the_focus_leaves_them(person):
    owner = person("Owner", viewport={"width": 360, "height": 640}).sign_in_to_demo()
    for button, popover in [(".chip", "#switcher"), (".menu-button", "#menu")]:
        for is_visible in [True, False, True]:
            owner.page.locator(button).click()
            expect(owner.page.locator(popover)).to_be_visible(visible=is_visible)
        owner.page.locator(popover).locator("a, button").last.focus()
        owner.page.keyboard.press("Tab")
        expect(owner.page.locator(popover)).to_be_hidden()


def test_every_date_and_amount_in_a_list_has_its_label_on_a_phone(person):
    owner = person("Owner", viewport={"width": 360, "height": 640}).sign_in_to_demo()
    lists = (
        "payments refunds customers checkout-sessions invoices subscriptions plans balance/ledger team audit-log events"
    )
    for path in lists.split():
        owner.open(f"/dashboard/{path}")
        assert owner.page.locator("td[data-label]").count() > 0 and owner.page.evaluate(UNLABELLED) == []


def test_the_currency_and_the_timezone_follow_the_region_until_they_are_chosen(person):
    owner = person("Owner").sign_in_to_demo()
    owner.open("/dashboard/workspaces/new")

    def chosen():
        return [owner.field(label).input_value() for label in ["Default currency", "Timezone"]]

    owner.fill({"Region": "sg-singapore"})
    assert chosen() == ["SGD", "Asia/Singapore"]
    owner.fill({"Default currency": "USD", "Region": "id-jakarta"})
    assert chosen() == ["USD", "Asia/Jakarta"]


def test_one_box_picks_a_customer_and_a_name_that_was_not_picked_is_not_sold_to_a_guest(person):
    owner = person("Owner").sign_in_to_demo()
    owner.open("/dashboard/checkout-sessions/new")
    owner.fill({"Amount": "25000", "Customer": "sample flor"})
    expect(owner.page.get_by_role("listbox").get_by_role("option")).to_have_count(1)
    assert faults_of(owner, ["light", "dark"]) == []
    assert owner.field("Customer").evaluate("box => box.validationMessage") == "Choose a customer from the list."
    owner.field("Customer").press("Enter")
    owner.press("Create link")
    expect(owner.page.get_by_role("link", name="Sample Florist")).to_be_visible()


def test_without_scripts_a_menu_picks_the_customer_and_a_folded_form_opens(person):
    owner = person("Owner", java_script_enabled=False).sign_in_to_demo()
    owner.open("/dashboard/subscriptions/new")
    expect(owner.page.locator(".picker :is(input, select):visible")).to_have_count(1)
    owner.open("/dashboard/settings/billing")
    expect(owner.page.get_by_label("Legal name")).to_be_hidden()
    owner.unfold("Edit business details")
    owner.fill({"Tax ID": "01.234.567.8-901.000"})
    owner.press("Save details")
    expect(owner.page.locator("#details dl")).to_contain_text("01.234.567.8-901.000")


def test_after_back_the_customer_box_shows_the_customer_that_the_form_would_send(person):
    owner = person("Owner").sign_in_to_demo()
    owner.open("/dashboard/checkout-sessions/new")
    owner.fill({"Amount": "5000", "Customer": "sample flor"})
    owner.page.get_by_role("listbox").get_by_role("option", name="Sample Florist").click()
    owner.press("Create link")
    owner.page.go_back()
    menu = owner.page.locator(".picker select")
    assert bool(menu.input_value()) == ("Sample Florist" in owner.field("Customer").input_value())


def test_the_keyboard_cannot_pick_a_match_of_earlier_text(person):
    owner = person("Owner").sign_in_to_demo()
    owner.open("/dashboard/invoices/new")
    owner.page.route("**/customers/matches*", lambda route: None)
    owner.fill({"Customer": "Florist"})
    owner.field("Customer").press("ArrowDown")
    owner.field("Customer").press("Enter")
    assert owner.page.locator(".picker select").input_value() == ""


def test_an_invalid_field_that_was_folded_away_is_shown_again(person):
    owner = person("Owner").sign_in_to_demo()
    owner.open("/dashboard/checkout-sessions/new")
    owner.fill({"Amount": "5000", "Customer": "Nobody"})
    owner.unfold("More options")
    owner.page.get_by_role("button", name="Create link").click()
    expect(owner.page.locator(".picker input")).to_be_focused()
