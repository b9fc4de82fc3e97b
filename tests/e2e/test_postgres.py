"""PostgreSQL as operators really run it."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import httpx
import psycopg
import pytest
from client import Client
from databases import Postgres
from harness import Server, eventually
from postgres import Cluster, paused


def readiness(server):
    return httpx.get(f"{server.url}/readyz", timeout=30).status_code


def test_writes_come_back_by_themselves_when_a_primary_with_a_standby_restarts(tmp_path):
    with Cluster() as primary:
        databases = Postgres(primary)
        with Cluster(standby_of=primary) as standby:
            both = f":{primary.port},127.0.0.1:{standby.port}/"
            settings = {name: url.replace(f":{primary.port}/", both) for name, url in databases.settings.items()}
            with Server(tmp_path, **settings) as server:
                merchant = Client(server).sign_up("Dewi").open_workspace("Acme")
                form = {**merchant.hidden_fields(), "_once": "", "name": "Budi"}

                def write():
                    return merchant.request("POST", "/dashboard/customers", data=form).status_code

                primary.stop()
                try:
                    assert [(write(), readiness(server)) for _ in range(10)] == [(503, 503)] * 10
                finally:
                    primary.start()
                eventually(lambda: readiness(server) == 200 and write() == 303, "the server to recover")
                assert [write() for _ in range(20)] == [303] * 20


def test_at_the_connection_limit_requests_queue(tmp_path):
    with Cluster(max_connections=20) as cluster, ExitStack() as others:
        databases = Postgres(cluster)
        with Server(tmp_path, **databases.settings) as server, ThreadPoolExecutor(24) as threads:
            merchant = Client(server).sign_up("Dewi").open_workspace("Acme")
            form = {**merchant.hidden_fields(), "_once": "", "name": "Budi"}
            with pytest.raises(psycopg.OperationalError, match="too many clients"):
                while True:
                    others.enter_context(psycopg.connect(cluster.url()))

            def work(_):
                write = merchant.request("POST", "/dashboard/customers", data=form)
                return write.status_code, merchant.request("GET", "/dashboard/team").status_code, readiness(server)

            assert set(threads.map(work, range(72))) == {(303, 200, 200)}


def test_search_and_paging_are_right_where_aa_sorts_after_z(tmp_path, cluster):
    databases = Postgres(cluster, "TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'da-DK'")
    assert databases.sql("id-jakarta", "SELECT 'aa' > 'z'") == [(True,)]
    with Server(tmp_path, **databases.settings) as server:
        merchant = Client(server).sign_up("Dewi").open_workspace("Acme")
        for name in ["Aase", "Abel"]:
            merchant.act("/dashboard/customers", name=name)
        found = merchant.get("/dashboard/search?q=a").text
        assert "Aase" in found and "Abel" in found
        for name, ending in [("Aase", "AA"), ("Abel", "AB")]:
            databases.sql("id-jakarta", "DELETE FROM customer_terms")
            databases.sql("id-jakarta", f"UPDATE customers SET id = 'cus_{ending:0>26}' WHERE name = '{name}'")
        assert "Aase" in merchant.get(f"/dashboard/customers?after=cus_{'AB':0>26}").text


def test_requests_that_are_caught_as_their_database_freezes_end_in_503(tmp_path):
    with Cluster() as cluster, Server(tmp_path, **Postgres(cluster).settings) as server:
        merchant = Client(server).sign_up("Dewi").open_workspace("Acme")
        key = {"authorization": f"Bearer {merchant.add_key()[0]}"}
        with cluster.frozen(), ThreadPoolExecutor(1) as aside:
            call = aside.submit(merchant.request, "GET", "/api/v1/customers", headers=key)
            page = merchant.request("GET", "/dashboard/team")
            assert (page.status_code, page.headers["retry-after"]) == (503, "5")
            assert (call.result().status_code, call.result().json()["error"]["code"]) == (503, "unavailable")
        eventually(lambda: merchant.get("/dashboard/team").is_success, "the server to recover")


def test_jobs_go_on_when_every_open_connection_hangs_and_new_ones_work(tmp_path, postgres, mailbox):
    def connections():
        others = "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
        return {pid for (pid,) in postgres.sql("id-jakarta", f"{others} AND backend_type = 'client backend'")}

    with Server(tmp_path, **postgres.settings, **mailbox.settings) as server:
        merchant, hanging = Client(server).sign_up("Dewi").open_workspace("Acme"), connections()
        with paused(hanging):
            eventually(lambda: len(connections() - hanging) >= 3, "the watch and both pools to connect again")
            merchant.invite("guest@example.com")
            mailbox.wait_for("guest@example.com", "invited you")
