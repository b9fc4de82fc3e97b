"""Each test holds a neighbour in its trouble, and sees the quiet workspace served meanwhile."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import httpx
from client import Client
from databases import Postgres
from harness import Mailbox, Receiver, Server, Tarpit, eventually
from postgres import Cluster


def test_hanging_endpoints_hold_up_neither_an_invitation_nor_a_webhook(tmp_path, mailbox):
    settings = {"rate_limits": "off", "webhook_allow_private": "true", **mailbox.settings}
    with Server(tmp_path, **settings) as server, Tarpit() as tarpit:
        busy, quiet, receiver = Client(server).sign_up("Wei"), Client(server).sign_up("Dewi"), Receiver()
        quiet.open_workspace("Quiet").add_endpoints(receiver.url)
        for number in range(17):
            busy.open_workspace(f"Busy {number}").add_endpoints(tarpit.url, 16)
        for number in range(17):
            busy.get(f"/w/busy-{number}/team")
            busy.act("/dashboard/customers", name="Budi")
        eventually(lambda: len(tarpit.caught) >= 64, "the endpoints to hang")
        quiet.invite("guest@example.com")
        quiet.act("/dashboard/customers", name="Sari")
        mailbox.wait_for("guest@example.com", "invited you")
        eventually(lambda: receiver.deliveries, "the webhook")
        assert len(tarpit.caught) < 192, "it came before most of the neighbour's 272 had been tried"


def test_writes_that_wait_on_a_hung_servers_locks_get_503_and_hold_up_no_neighbour(tmp_path, postgres, mailbox):
    with Server(tmp_path, **postgres.settings, **mailbox.settings) as server, ThreadPoolExecutor(13) as threads:
        stuck, quiet = Client(server).sign_up("Wei"), Client(server).sign_up("Dewi").open_workspace("Quiet")
        slugs, more = [f"busy-{number}" for number in range(6)], {"_once": "", "_switch_back": "on", "name": "Budi"}
        forms = [{**stuck.open_workspace(slug).hidden_fields(), **more} for slug in slugs]
        waiting = "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()"
        with ExitStack() as locks:
            for slug in slugs:
                locks.enter_context(postgres.holding(slug))
            post = partial(stuck.request, "POST", "/dashboard/customers")
            writes = [threads.submit(post, data=form) for form in forms + forms[:1] * 7]
            eventually(lambda: postgres.sql("id-jakarta", waiting), "a write to wait")
            quiet.invite("guest@example.com")
            mailbox.wait_for("guest@example.com", "invited you")
            assert not any(write.done() for write in writes)
            assert [write.result().status_code for write in writes] == [503] * 13
        stuck.act("/dashboard/customers", name="Budi")
        assert postgres.sql("id-jakarta", "SELECT count(*) FROM customers") == [(1,)]


class StingyMailbox(Mailbox):
    """Serves two connections, slowly."""

    served = frozenset()

    async def handle_MAIL(self, server, session, envelope, address, options):
        self.served = {each for each in self.served if each.transport}
        if len(self.served | {server}) > 2:
            return "421 4.7.0 Too many connections"
        self.served, envelope.mail_from = self.served | {server}, address
        await asyncio.sleep(0.2)
        return "250 OK"


def test_a_relay_that_allows_few_connections_is_shared_and_no_mail_is_put_off(tmp_path):
    with StingyMailbox() as mailbox, Server(tmp_path, rate_limits="off", **mailbox.settings) as server:
        busy, quiet = (Client(server).sign_up(name).open_workspace(name) for name in ["Wei", "Dewi"])
        busy.invite(*(f"guest{number}@example.com" for number in range(100)))
        quiet.invite("budi@example.com")
        Client(server).sign_up("Sari")
        mailbox.wait_for("budi@example.com", "invited you")
        assert len(mailbox.messages) < 80 and "job failed" not in server.log.read_text()


def test_a_frozen_region_leaves_the_other_its_pages_and_jobs_and_comes_back(tmp_path, postgres, mailbox):
    with Cluster() as singapore:
        postgres.move_to(Postgres(singapore), "sg-singapore")
        with Server(tmp_path, **postgres.settings, **mailbox.settings) as server:
            merchant = Client(server).sign_up("Dewi").open_workspace("Lion", region="sg-singapore")
            merchant.open_workspace("Acme", region="id-jakarta")
            with singapore.frozen():
                assert "Singapore are unavailable" in merchant.get("/dashboard/team").raise_for_status().text
                merchant.invite("guest@example.com")
                mailbox.wait_for("guest@example.com", "invited you")
                assert merchant.get("/w/lion/team").status_code == 503
                assert httpx.get(f"{server.url}/readyz").text == "directory: ok\nid-jakarta: ok\nsg-singapore: down\n"
            eventually(lambda: merchant.get("/w/lion/team").is_success, "Singapore to be back")
            merchant.act("/dashboard/customers", name="Budi")
