"""Every page and API list in the route tables, on the demo's data, beside the team page of twenty members."""

import html
import os
import re
from collections import Counter
from pathlib import Path

import wrk
from client import Client
from crowd import add_members
from databases import Sqlite
from harness import PASSWORD, Server, eventually, parse_mail
from measure import in_turn, load
from merchants import server_with_payouts_due
from subjects import folder_in

TABLES = Path(__file__).parents[1] / "app/every_route"
SLUG = "sample-coffee-co"
# Lists that link to the objects that can still be edited or paid.
FILTERED = ["search?q=a", "invoices?status=draft", "invoices?status=open", "checkout-sessions?status=open"]
MAX_VISITS_PER_ROUTE = 40
REPORT_DAYS = "?from=2020-01-01T00:00:00Z&to=2100-01-01T00:00:00Z"


def routes_in(table):
    """The GET routes, bar downloads, which have parts of their own."""
    routes = re.findall(r'"GET (/[^" ?]*)', (TABLES / table).read_text())
    return [route for route in dict.fromkeys(routes) if not re.search(r"\.(csv|json|zip)$", route)]


def find_pages(person, routes, mailed=(), slug=SLUG):
    """A step for each route that gives this person a page. The addresses are found by following links."""
    found, visits = {}, Counter()
    waiting = [f"/dashboard/{path}" for path in FILTERED] + [route for route in routes if "{" not in route]
    waiting += mailed
    for address in waiting:
        path = re.sub(r"^/w/[^/]+", "/dashboard", address.partition("?")[0])
        matching = (route for route in routes if re.fullmatch(re.sub(r"{\w+}", "[^/]+", route), path))
        route = path if path in routes else next(matching, None)
        is_in_other_workspace = address.startswith("/w/") and not address.startswith(f"/w/{slug}/")
        if not route or is_in_other_workspace or visits[route] == MAX_VISITS_PER_ROUTE:
            continue
        visits[route] += 1
        if (reply := person.request("GET", address)).status_code == 200:
            if route not in found or (address == route and route != "/dashboard/search"):
                found[route] = (address, reply.text.strip()[-7:])
            links = [html.unescape(link) for link in re.findall(r'href="([^"#]+)', reply.text)]
            # Some pages below an object, such as its receipt, are linked only in some states.
            links += [path + below.removeprefix(route) for below in routes if re.fullmatch(f"{route}/[a-z]+", below)]
            waiting += [
                link for link in (link.removeprefix(person.servers[0].url) for link in links) if link not in waiting
            ]
    cookies = {"cookie": "; ".join(f"{name}={value}" for name, value in person.http.cookies.items())}
    return {route: wrk.Step(address, ending, cookies) for route, (address, ending) in found.items()}


def sample_shop(stack):
    server = stack.enter_context(Server(folder_in(stack), "demo", rate_limits="off", log="warn"))
    [password, email] = re.search(r'password "(.*)" as:\s+(\S+)', server.log.read_text()).groups()
    owner = Client(server)
    owner.act("/signin", email=email, password=password)
    members = int(re.search(r"(\d+) members", owner.get(f"/w/{SLUG}/team?mode=live").text)[1])
    add_members(Sqlite(server.folder, "demo-data"), SLUG, 20 - members)
    return server, owner


def mailed_links(server, owner):
    """The links in an invitation, a sign-up, a password reset and the notice of a new sign-in."""
    owner.invite("guest@example.com")
    Client(server).act("/signup", name="Guest", email="new@example.com", password=PASSWORD)
    Client(server).act("/reset", email="member@example.com")

    def links():
        mails = (parse_mail(file.read_bytes()) for file in server.folder.glob("*/outbox/*.eml"))
        texts = " ".join(mail.get_body("plain").get_content() for mail in mails)
        found = re.findall(rf"{server.url}(/(?:invitations|verify|reset|signin/end)/\S+)", texts)
        return {"invitations", "verify", "reset"} <= {link.split("/")[1] for link in found} and found

    return eventually(links, "the emails")


def managed_shop(stack):
    """A second server, for what the demo lacks: a payout, a webhook delivery and a guest."""
    server = server_with_payouts_due(folder_in(stack), 1)
    server.settings |= {"rate_limits": "off", "log": "warn", "webhook_allow_private": "true"}
    owner = Client(stack.enter_context(server))
    owner.act("/signin", email="dewi@example.com", password=PASSWORD)
    owner.act("/dashboard/mode", mode="test")
    owner.add_endpoints(f"{server.url}/nowhere")
    owner.act("/dashboard/customers", name="Sample Buyer")
    page = owner.act("/dashboard/checkout-sessions", amount="100000", currency="IDR")
    owner.act(re.search(r'href="(http[^"]*/c/[^"]+)"', page.text)[1], method="succeed", email="guest@example.com")
    return server, owner


def every_page(stack):
    """Each page and API list, then the team page"""
    server, owner = sample_shop(stack)
    key = {"authorization": f"Bearer {owner.add_key()[0]}"}
    routes = routes_in("table.rs")
    steps = {**find_pages(Client(server), routes, mailed_links(server, owner)), **find_pages(owner, routes)}
    for route in (f"/api/v1{route}" for route in routes_in("api_table.rs") if not re.search("[<{]", route)):
        routes.append(route)
        address = route + REPORT_DAYS if route.endswith(("/pnl", "/cash-flow")) else route
        if owner.request("GET", address, headers=key).status_code == 200:
            steps[route] = wrk.Step(address, "{", key)

    runs = {route: load(server, step) for route, step in steps.items()}
    managed, managed_owner = managed_shop(stack)
    for mode in ["test", "live"]:
        managed_owner.act("/dashboard/mode", mode=mode)
        steps = find_pages(managed_owner, routes, slug="acme")
        runs = {route: load(managed, step) for route, step in steps.items()} | runs

    rows = []
    for route in [route for route in runs if re.search(os.environ.get("ROUTES", ""), route)]:
        page, beside = in_turn(runs[route], runs["/dashboard/team"])
        rows.append((page["rate"] / beside["rate"], route, page["rate"], beside["rate"]))
    for ratio, route, rate, beside in sorted(rows):
        print(f"| {route} | {rate:,.0f} /s | {beside:,.0f} /s | {ratio:.2f} |")
    print(
        "Not timed, since they redirect, or no link in the sample data leads there:",
        *(route for route in routes if route not in runs),
    )
