"""A workspace with enough rows that moving it takes a while."""

from client import Client
from harness import eventually

CUSTOMERS = 3000
REGIONS = ["id-jakarta", "sg-singapore"]


def fill(databases, count):
    """Adds made-up customers to the one workspace in Jakarta, each with a search term."""
    numbers = f"WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {count})"
    databases.sql(
        "id-jakarta",
        f"""{numbers} INSERT INTO customers (workspace_id, mode, id, name, email, metadata, created_at, updated_at)
        SELECT id, 'test', 'cus_0000000000000000' || (1000000000 + n), 'Sample ' || n, n || '@example.com', '{{}}', 0, 0
        FROM numbers, workspaces""",
    )
    databases.sql(
        "id-jakarta", "INSERT INTO customer_terms SELECT workspace_id, mode, 'sample', id, 'sample' FROM customers"
    )


def acme(server, databases):
    merchant = Client(server).sign_up("Dewi").open_workspace("Acme")
    fill(databases, CUSTOMERS)
    return merchant


def require_one_whole_copy(server, databases, merchant):
    def counts(table):
        return sorted(databases.sql(region, f"SELECT count(*) FROM {table}")[0][0] for region in REGIONS)

    eventually(lambda: counts("workspaces") == [0, 1], "the spare copy to go")
    eventually(lambda: merchant.post("/dashboard/settings/workspace", name="Acme").status_code == 303, "a write")
    assert counts("customers") == counts("customer_terms") == [0, CUSTOMERS]
    server.command("audit", "verify")
