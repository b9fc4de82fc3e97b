"""Each test holds a neighbour in its trouble, and sees the quiet workspace served meanwhile."""

from concurrent.futures import ThreadPoolExecutor

import httpx
from client import Client
from databases import Postgres
from harness import Receiver, Server, Tarpit, eventually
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


def test_writes_that_wait_on_a_hung_servers_lock_get_503_and_hold_up_no_neighbour(tmp_path, postgres, mailbox):
    with Server(tmp_path, **postgres.settings, **mailbox.settings) as server, ThreadPoolExecutor(8) as threads:
        stuck, quiet = (Client(server).sign_up(name).open_workspace(name) for name in ["Wei", "Dewi"])
        form = {**stuck.hidden_fields(), "_once": "", "name": "Budi"}
        waiting = "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()"
        with postgres.holding("wei"):
            writes = [threads.submit(stuck.request, "POST", "/dashboard/customers", data=form) for _ in range(8)]
            eventually(lambda: postgres.sql("id-jakarta", waiting), "a write to wait")
            quiet.invite("guest@example.com")
            mailbox.wait_for("guest@example.com", "invited you")
            assert len(postgres.sql("id-jakarta", waiting)) == 1 and not any(write.done() for write in writes)
            assert [write.result().status_code for write in writes] == [503] * 8
        stuck.act("/dashboard/customers", name="Budi")
        assert postgres.sql("id-jakarta", "SELECT count(*) FROM customers") == [(1,)]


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
