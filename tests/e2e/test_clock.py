"""Two real servers, one of which has a wrong clock."""

import asyncio
import time

from client import Client
from harness import Mailbox, Server, eventually

DATED_TABLES = ["workspaces", "invoices", "subscriptions", "checkout_sessions", "audit_entries", "jobs"]


def test_a_server_that_is_100_days_ahead_for_a_few_seconds_changes_nothing(tmp_path, databases):
    def rows():
        return [sorted(databases.sql("id-jakarta", f"SELECT * FROM {table}"), key=str) for table in DATED_TABLES]

    with Server(tmp_path, **databases.settings) as server:
        merchant = Client(server).sign_up("Dewi").open_workspace("Closed")
        merchant.act("/dashboard/settings/workspace/archive", confirm_slug="closed")
        merchant.open_workspace("Acme").act("/dashboard/checkout-sessions", amount="5000")
        eventually(lambda: not databases.sql("id-jakarta", "SELECT 1 FROM jobs WHERE lane = 'mail'"), "the mail")
        before = rows()
        with Server(tmp_path, **databases.settings).with_clock("+100d") as wrong:
            time.sleep(3)
            wrong.command("jobs", "clean-up")
        assert rows() == before
        assert merchant.get("/dashboard").url.path == "/dashboard"


class SlowMailbox(Mailbox):
    async def handle_DATA(self, server, session, envelope):
        reply = await super().handle_DATA(server, session, envelope)
        await asyncio.sleep(3)
        return reply


def test_a_server_that_is_five_minutes_fast_takes_over_no_running_job(tmp_path, postgres):
    with SlowMailbox() as mailbox:
        settings = {**postgres.settings, **mailbox.settings}
        with Server(tmp_path, **settings) as server, Server(tmp_path, **settings).with_clock("+5m"):
            Client(server).sign_up("Dewi").open_workspace("Acme").invite(*(f"g{n}@example.com" for n in range(5)))
            eventually(lambda: not postgres.sql("id-jakarta", "SELECT 1 FROM jobs"), "the relay's answers")
    assert len(mailbox.messages) == 6
