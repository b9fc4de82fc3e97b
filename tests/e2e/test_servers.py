"""Running it for real: several servers, outages, and what the operator sees."""

import json
import re
import resource
import time

import httpx
from client import Client, repeating
from databases import Sqlite
from harness import PASSWORD, Receiver, Server, eventually
from plugipay import PlugipayClient
from postgres import free_port

TRANSFER = "/dashboard/settings/workspace/transfer"


def test_two_servers_share_sign_ins_throttles_and_jobs(tmp_path, postgres, mailbox):
    shared = {**postgres.settings, **mailbox.settings, "secret_key": "ab" * 32, "webhook_allow_private": "true"}
    shared["base_url"] = "http://pay.example.com"
    servers = [Server(tmp_path / name, api_writes_per_second=10_000, **shared) for name in "ab"]
    for server in servers:
        server.launch()
    try:
        eventually(lambda: all(server.is_up() for server in servers), "both servers")
        # Three places, so that the several requests of one step do not keep falling on the same servers.
        dewi, wei = (Client(*servers, servers[0]).sign_up(name) for name in ["Dewi", "Wei"])
        dewi.act("/dashboard/workspaces", name="Acme")
        dewi.act("/dashboard/team/invitations", emails=wei.email, role="admin")
        wei.act(mailbox.link(wei.email, "invited you") + "/accept")
        [(wei_id,)] = postgres.sql("directory", "SELECT id FROM users WHERE name = 'Wei'")
        dewi.act(TRANSFER, user_id=wei_id, password=PASSWORD)
        assert "You now own Acme" in wei.act(f"{TRANSFER}/accept").text
        guesses = [Client(servers[n % 2]).post("/signin", email=dewi.email, password="wrong") for n in range(11)]
        assert [guess.status_code for guess in guesses] == [422] * 10 + [429]

        sdk, receiver = PlugipayClient(api_key=wei.add_key()[0], base_url=servers[1].url), Receiver()
        plan = sdk.plans.create(name="Gold", interval="month", currency="IDR", amount=1000, trial_days=1)
        # A teammate, since test mode would mail a stranger only 100 times.
        customer = sdk.customers.create(email=wei.email)["id"]
        for _ in range(200):
            sdk.subscriptions.create(customer_id=customer, plan_id=plan["id"], price_id=plan["prices"][0]["id"])
        sdk.webhook_endpoints.create(url=receiver.url, events=["plugipay.invoice.finalized.v1"])
        now = int(time.time() * 1000)
        postgres.sql("id-jakarta", f"UPDATE subscriptions SET period_end = {now}; UPDATE jobs SET run_at = {now}")
        soon = f"SELECT 1 FROM jobs WHERE run_at < {now + 3_600_000}"
        eventually(lambda: not postgres.sql("id-jakarta", soon), "the 200 renewals and what follows", seconds=240)
    finally:
        assert [server.stop() for server in servers] == [0, 0]
    assert postgres.sql("id-jakarta", "SELECT count(*), count(DISTINCT subscription_id) FROM invoices") == [(200, 200)]
    assert len({body for body, _ in receiver.deliveries}) == len(receiver.deliveries) == 200
    assert len(mailbox.find(wei.email, "Invoice")) == 200
    assert len({message["Message-ID"] for message in mailbox.messages}) == len(mailbox.messages)


def merchant_of(server):
    merchant = Client(server).sign_up("Dewi")
    merchant.act("/dashboard/workspaces", name="Acme")
    return merchant


def survives(server, databases, break_it, mend_it):
    """Under load, replies are successes or clean 503s, writing resumes, and no acknowledged write is lost."""
    merchant = merchant_of(server)
    hidden, statuses, saved = merchant.hidden_fields(), [], set()

    def write(number):
        reply = merchant.request("POST", "/dashboard/customers", data={**hidden, "name": f"C{number}"})
        statuses.append(reply.status_code)
        if reply.status_code == 303:
            saved.add(f"C{number}")
        else:
            assert reply.status_code == 503 and reply.headers["retry-after"] and "unavailable" in reply.text

    def read(_):
        assert merchant.request("GET", "/dashboard/team").status_code in {200, 503}

    with repeating(write, read):
        eventually(lambda: len(saved) > 5, "some writes")
        break_it()
        eventually(lambda: statuses[-5:] == [503] * 5, "the outage to show")
        mend_it()
        eventually(lambda: statuses[-5:] == [303] * 5, "the server to recover")
    assert saved <= {name for (name,) in databases.sql("id-jakarta", "SELECT name FROM customers")}
    server.command("audit", "verify")


def test_a_restart_of_postgres_under_load(tmp_path, postgres, cluster):
    with Server(tmp_path, **postgres.settings) as server:
        survives(server, postgres, cluster.stop, cluster.start)


def test_a_full_disk(tmp_path):
    with Server(tmp_path) as server:

        def limit_files_to(size):
            resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

        survives(server, Sqlite(tmp_path), lambda: limit_files_to(0), lambda: limit_files_to(resource.RLIM_INFINITY))


def test_one_region_being_down_leaves_the_other_working_and_moves_nobody(tmp_path, postgres):
    with Server(tmp_path, **postgres.settings) as server:
        merchant = merchant_of(server)
        jakarta = merchant.hidden_fields()
        merchant.act("/dashboard/workspaces", name="Lion", region="sg-singapore")
        postgres.set_reachable("sg-singapore", False)
        page = merchant.get("/dashboard/team")
        assert page.status_code == 503 and "Singapore cannot be reached" in page.text
        assert "sg-singapore: down" in httpx.get(f"{server.url}/readyz").text
        merchant.act("/dashboard/workspaces/switch", target=jakarta["_workspace"])
        assert "Singapore are unavailable" in merchant.act("/dashboard/customers", name="Budi").text
        postgres.set_reachable("sg-singapore", True)
        eventually(lambda: merchant.get("/w/lion/team").is_success, "Singapore to be back")


def test_logs_are_structured_and_hold_no_token_and_metrics_have_their_own_address(tmp_path, mailbox):
    metrics = f"127.0.0.1:{free_port()}"
    with Server(tmp_path, log="debug", log_format="json", metrics_listen=metrics, **mailbox.settings) as server:
        merchant = merchant_of(server)
        link = mailbox.link(merchant.email, "Verify")
        request_id = merchant.get(link).headers["x-request-id"]
        assert merchant.get("/metrics").status_code == 404
        figures = httpx.get(f"http://{metrics}/metrics").text
    assert 'plugipay_requests_total{route="/verify/{token}",status="2xx"} 1' in figures
    assert 'plugipay_database_up{database="directory"} 1' in figures
    log = server.log.read_text()
    [entry] = [json.loads(line) for line in log.splitlines() if request_id in line]
    assert (entry["route"], entry["status"]) == ("/verify/{token}", 200)
    assert not re.search(f"{link.rpartition('/')[2]}|{PASSWORD}", log)


def test_the_program_hashes_a_password_at_full_strength(tmp_path):
    with Server(tmp_path) as server:
        Client(server).sign_up("Dewi")
    [(stored,)] = Sqlite(tmp_path).sql("directory", "SELECT password_hash FROM users")
    assert stored.startswith("$argon2id$v=19$m=47104,t=1,p=1$")
