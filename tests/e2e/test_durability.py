"""Nothing is lost in a crash, a backup, a move or a change of database."""

import random
import time

import pytest
from client import Client, dashboard_path, repeating
from databases import Sqlite
from harness import PASSWORD, Server, eventually

TRANSFER = "/dashboard/settings/workspace/transfer"
EXPORTS = ["customers.csv", "payments.csv", "payments.json"]


def test_thirty_kills_during_mixed_writes(tmp_path, databases, mailbox):
    with Server(tmp_path, rate_limits="off", **databases.settings, **mailbox.settings) as server:
        pair = [Client(server).sign_up(name) for name in ["Dewi", "Wei"]]
        pair[0].act("/dashboard/workspaces", name="Acme")
        pair[0].act("/dashboard/team/invitations", emails=pair[1].email, role="admin")
        pair[1].act(mailbox.link(pair[1].email, "invited you") + "/accept")
        ids = [id for (id,) in databases.sql("directory", "SELECT id FROM users ORDER BY name")]
        hidden = [{**person.hidden_fields(), "_once": ""} for person in pair]
        customers, invited, paid, transfers = set(), set(), set(), []

        def post(who, path, **fields):
            reply = pair[who].request("POST", path, data={**hidden[who], **fields})
            assert reply.status_code < 500
            return reply.status_code == 303 and dashboard_path(reply.headers["location"])

        def add_customer_and_invite(number):
            if post(0, "/dashboard/customers", name=f"C{number}"):
                customers.add(f"C{number}")
            if post(1, "/dashboard/team/invitations", emails=f"guest{number}@example.com", role="member"):
                invited.add(f"guest{number}@example.com")

        def take_payment(_):
            session = post(0, "/dashboard/checkout-sessions", amount="5000").rpartition("/")[2]
            if post(0, f"/c/acme/{session}", method="succeed"):
                paid.add(session)

        def hand_over(number):
            post(number % 2, TRANSFER, user_id=ids[1 - number % 2], password=PASSWORD)
            if post(1 - number % 2, f"{TRANSFER}/accept"):
                transfers.append(number)

        dice = random.Random(1)
        with repeating(add_customer_and_invite, take_payment, hand_over):
            for kill in range(30):
                # A transfer checks a password, so on a slow machine none would end between two kills by itself.
                awaited = transfers if kill % 10 == 0 else customers
                before = len(awaited)
                eventually(lambda awaited=awaited, before=before: len(awaited) > before, "a write")
                time.sleep(dice.uniform(0, 0.15))
                server.process.kill()
                server.process.wait()
                server.start()

        def column(query):
            return [value for (value,) in databases.sql("id-jakarta", f"SELECT {query}")]

        assert paid and transfers
        assert customers <= set(column("name FROM customers")) and paid <= set(column("session_id FROM payments"))
        assert len(column("id FROM audit_entries WHERE action = 'ownership.accepted'")) >= len(transfers)
        assert sorted(column("role FROM memberships")) == ["admin", "owner"]
        server.command("audit", "verify")

        eventually(lambda: not column("1 FROM jobs WHERE lane LIKE '%mail'"), "the leases to run out", 120)
        assert invited <= set(column("email FROM invitations")) <= {str(m["To"]) for m in mailbox.messages}


def trading(server):
    merchant = Client(server).sign_up("Dewi")
    merchant.act("/dashboard/workspaces", name="Acme")
    for name in ["陈 Zoë", 'O\'Neil "\\ 😀"', "=1+1"]:
        customer = merchant.act("/dashboard/customers", name=name, metadata="a = b").url.path.rpartition("/")[2]
        session = dashboard_path(
            merchant.act("/dashboard/checkout-sessions", amount="999999999999", customer_id=customer).url
        )
        merchant.act(f"/c/acme/{session.rpartition('/')[2]}", method="succeed")
    return merchant


def exports(merchant, server):
    merchant.servers = [server]
    merchant.get("/w/acme")
    return [merchant.get(f"/dashboard/reports/exports/{name}").raise_for_status().text for name in EXPORTS]


def test_a_backup_under_load_opens_with_the_same_exports(tmp_path):
    with Server(tmp_path, rate_limits="off") as server:
        merchant = trading(server)
        expected, busy = exports(merchant, server), Client(server).sign_up("Wei")
        busy.act("/dashboard/workspaces", name="Busy")
        with repeating(lambda n: busy.act("/dashboard/customers", name=f"C{n}")):
            eventually(lambda: len(Sqlite(tmp_path).sql("id-jakarta", "SELECT 1 FROM customers")) > 6, "the load")
            server.command("backup", "copy")
    with Server(tmp_path, data_dir="copy") as restored:
        merchant.sign_in_at(restored)
        assert exports(merchant, restored) == expected
        assert "Intact: 2 audit logs" in restored.command("audit", "verify")


def test_a_move_that_is_killed_after_each_step_ends_with_the_same_exports(tmp_path, databases):
    with Server(tmp_path, rate_limits="off", **databases.settings) as server:
        merchant = trading(server)
        expected, command = exports(merchant, server), ["workspace", "move", "acme", "--to", "sg-singapore"]
        for step in ["held", "customers", "payments", "Switching over", "takes writes"]:
            with server.spawn(*command) as move:
                next((line for line in move.stdout if step in line), None)
                move.kill()
            assert merchant.get("/dashboard/payments").text.count("Rp999.999.999.999") == 3
        server.command(*command)
        assert exports(merchant, server) == expected and not databases.sql("id-jakarta", "SELECT 1 FROM workspaces")
        assert "Intact: 1 audit log" in server.command("audit", "verify")


def test_a_copy_into_postgres_after_a_change_of_key_has_every_row_and_the_same_exports(tmp_path, postgres):
    with Server(tmp_path) as server:
        merchant = trading(server)
    old_key = (key_file := tmp_path / "data/secret.key").read_text()
    key_file.unlink()
    with Server(tmp_path, old_secret_keys=old_key) as server:
        server.command("key", "reseal")
    with Server(tmp_path) as server:
        expected = exports(merchant, server)
        copy = ["copy-to-postgres", *(f"--{name}={url}" for name, url in postgres.urls.items())]
        with pytest.raises(AssertionError, match="stop the server first"):
            server.command(*copy)
    server.command(*copy)
    with pytest.raises(AssertionError, match="a target database is not empty"):
        server.command(*copy)
    for name in postgres.urls:
        for (table,) in Sqlite(tmp_path).sql(name, "SELECT name FROM sqlite_master WHERE type = 'table'"):
            count = f"SELECT count(*) FROM {table}"
            assert postgres.sql(name, count) == Sqlite(tmp_path).sql(name, count), table
    with Server(tmp_path, **postgres.settings) as grown:
        assert exports(merchant, grown) == expected
        assert "Intact: 1 audit log" in grown.command("audit", "verify")


def test_the_files_that_were_copied_to_postgres_serve_again_only_on_request(tmp_path, postgres):
    with Server(tmp_path) as server:
        merchant = trading(server)
        expected = exports(merchant, server)
    copy = ["copy-to-postgres", *(f"--{name}={url}" for name, url in postgres.urls.items())]
    with server.spawn(*copy) as killed:
        next(line for line in killed.stdout if line.startswith("id-jakarta"))
        killed.kill()
    with pytest.raises(AssertionError, match="run `plugipay copy-to-postgres` again"):
        Server(tmp_path, **postgres.settings).command()
    server.command(*copy)

    mistyped = {name.replace("database_url_id", "databse_url_id"): url for name, url in postgres.settings.items()}
    for settings in [{}, mistyped]:
        with pytest.raises(AssertionError, match="was copied to PostgreSQL|another installation"):
            Server(tmp_path, **settings).command()
    server.command("use-sqlite")
    with Server(tmp_path) as again:
        assert exports(merchant, again) == expected


def test_a_copy_into_databases_that_its_role_does_not_own_names_the_flag_and_the_cure(tmp_path, postgres):
    with Server(tmp_path) as server:
        trading(server)
    postgres.sql(None, "CREATE ROLE guest LOGIN")
    targets = [f"--{name}={url.replace('plugipay@', 'guest@')}" for name, url in postgres.urls.items()]
    with pytest.raises(AssertionError, match="^plugipay: --directory: .*ALTER DATABASE"):
        server.command("copy-to-postgres", *targets)
    server.command("audit", "verify")


def test_a_change_of_key_does_not_finish_while_a_server_still_seals_with_the_old_one(tmp_path):
    old, new = "ab" * 32, "cd" * 32
    operator = Server(tmp_path, secret_key=new, old_secret_keys=old)
    with Server(tmp_path, secret_key=old, old_secret_keys=new) as forgotten:
        trading(forgotten)
        with pytest.raises(AssertionError, match="a server still seals with another key"):
            operator.command("key", "reseal")
    with pytest.raises(AssertionError, match="another secret key"):
        Server(tmp_path, secret_key=new).command("audit", "verify")
    operator.command("key", "reseal")
    Server(tmp_path, secret_key=new).command("audit", "verify")
