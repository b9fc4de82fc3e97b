"""Every page and API list in the route tables, on the demo's data, beside the team page of twenty members."""

import html
import os
import re
from pathlib import Path

import wrk
from client import Client
from crowd import add_members
from databases import Sqlite
from harness import Server
from measure import in_turn, load
from subjects import folder_in

TABLES = Path(__file__).parents[1] / "app/every_route"
SLUG = "sample-coffee-co"
# Lists whose first page has none of the objects that can be edited or paid.
STARTS = ["/dashboard", "/dashboard/search?q=a", "/dashboard/customers/matches?q=a", "/dashboard/workspaces/choices"]
STARTS += [f"/dashboard/{path}" for path in ["invoices?status=draft", "invoices?status=open", "checkout-sessions?status=open"]]


def routes_in(table):
    """The GET routes, bar downloads, which have parts of their own."""
    routes = re.findall(r'"GET (/[^" ]*)"', (TABLES / table).read_text())
    return [route for route in routes if not re.search(r"\.(csv|json|zip)$", route)]


def find_addresses(owner, routes):
    """For each route that answers with a page: an address, found by following links, and how the page ends."""
    found, waiting = {}, STARTS + [route for route in routes if "{" not in route]
    for address in waiting:
        path = re.sub(r"^/w/[^/]+", "/dashboard", address.partition("?")[0])
        matching = (route for route in routes if re.fullmatch(re.sub(r"{\w+}", "[^/]+", route), path))
        route = path if path in routes else next(matching, None)
        is_in_other_workspace = address.startswith("/w/") and not address.startswith(f"/w/{SLUG}/")
        is_new = route and route not in found
        if (is_new or address in STARTS) and not is_in_other_workspace:
            reply = owner.request("GET", address)
            if reply.status_code == 200:
                found.setdefault(route, (address, reply.text.strip()[-7:]))
                links = re.findall(r'href="([^"#]+)', reply.text)
                waiting += [html.unescape(link).removeprefix(owner.servers[0].url) for link in links]
    return found


def sample_shop(stack):
    server = stack.enter_context(Server(folder_in(stack), "demo", rate_limits="off", log="warn"))
    [password, email] = re.search(r'password "(.*)" as:\s+(\S+)', server.log.read_text()).groups()
    owner = Client(server)
    owner.act("/signin", email=email, password=password)
    members = int(re.search(r"(\d+) members", owner.get(f"/w/{SLUG}/team?mode=live").text)[1])
    add_members(Sqlite(server.folder, "demo-data"), SLUG, 20 - members)
    return server, owner


def every_page(stack):
    """Each page and API list, then the team page. The slowest come first"""
    server, owner = sample_shop(stack)
    key = {"authorization": f"Bearer {owner.add_key()[0]}"}
    routes = routes_in("table.rs")
    addresses = find_addresses(owner, routes)
    cookies = {"cookie": "; ".join(f"{name}={value}" for name, value in owner.http.cookies.items())}
    steps = {route: wrk.Step(address, ending, cookies) for route, (address, ending) in addresses.items()}
    for route in dict.fromkeys(f"/api/v1{route}".partition("?")[0] for route in routes_in("api_table.rs") if "/<" not in route):
        routes.append(route)
        if owner.request("GET", route, headers=key).status_code == 200:
            steps[route] = wrk.Step(route, "{", key)

    team, rows = load(server, steps["/dashboard/team"]), []
    for route in [route for route in steps if re.search(os.environ.get("ROUTES", ""), route)]:
        page, beside = in_turn(load(server, steps[route]), team)
        rows.append((page["rate"] / beside["rate"], route, page["rate"], beside["rate"]))
    for ratio, route, rate, beside in sorted(rows):
        print(f"| {route} | {rate:,.0f} /s | {beside:,.0f} /s | {ratio:.2f} |")
    print("Not timed, since the sample data has no such page:", *(route for route in routes if route not in steps))
