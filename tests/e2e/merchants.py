"""An installation with many sample merchants, each with one payout due."""

import re

from client import Client
from crowd import numbered
from databases import Sqlite
from harness import Server, eventually, providers_at
from provider import Provider

COPIED_TABLES = ["workspaces", "memberships", "billing_records", "payouts", "ledger_sums", "fee_totals"]
NEW_VALUES = {
    "workspace_id": "printf('ws_%026X', n)",
    "slug": "'shop-' || n",
    "audit_count": "0",
    "audit_seal": "''",
}


def server_with_payouts_due(folder, count):
    """The server is stopped. One workspace is real, and the rest are copies of it that have sums but no ledger."""
    settings = {"managed_id_jakarta": "midtrans:operator-key", "managed_approval": "off", "clock_settle_seconds": 0}
    with Server(folder, **providers_at((provider := Provider()).url), **settings) as server:
        owner = Client(server).sign_up("Dewi").open_workspace("Acme")
        owner.go_live()
        page = owner.act("/dashboard/checkout-sessions", amount="100000", currency="IDR")
        owner.post(re.search(r'href="(http[^"]*/c/[^"]+)"', page.text)[1], method="online")
        owner.get(f"/return/{next(iter(provider.amounts))}")
    with server.with_clock("+8d"):
        eventually(lambda: "po_" in server.command("payouts", "list"), "a payout")

    databases = Sqlite(folder)
    for table in COPIED_TABLES:
        copy_rows(databases, "id-jakarta", table, count - 1)
    copy_rows(databases, "directory", "slug_claims", count - 1)
    return server


def copy_rows(databases, name, table, count):
    new_id = {"workspaces": NEW_VALUES["workspace_id"], "payouts": "printf('%.19s%010d', id, n)"}.get(table, "id")
    columns = [column for (column,) in databases.sql(name, f"SELECT name FROM pragma_table_info('{table}')")]
    values = ", ".join({**NEW_VALUES, "id": new_id}.get(column, column) for column in columns)
    databases.sql(name, numbered(count, f"{table} SELECT {values}") + f", {table}")
