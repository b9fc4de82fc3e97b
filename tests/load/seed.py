"""Fills a SQLite installation with made-up rows, far faster than the verbs could. Its audit chain does not verify."""

import sqlite3
import time
from contextlib import closing

from crowd import SEATS, numbered

QUARTER_HOUR = 900_000


def fill(file, big, workspaces, payments, customers):
    """`big` gets the payments and customers, an invoice for each two payments and a refund for each ten.

    Each other workspace gets an Owner and ten payments.
    """
    now = int(time.time() * 1000) // QUARTER_HOUR * QUARTER_HOUR
    when = f"{now} - n * {90 * 96 * QUARTER_HOUR // payments}"
    paid = f"'succeeded', 150000, 0, 'IDR', 'manual', 'R' || n, 'Sample', 'Sample Payer', '[]', {when}"
    payment_columns = (
        "payments (workspace_id, mode, id, customer_id, status, amount, refunded, currency, method, receipt_number, "
        "issuer_name, payer_name, lines, created_at)"
    )
    other, customer = "printf('ws_%026X', {})", "printf('cus_%026X', {})"
    inserts = [
        (
            workspaces - 1,
            "workspaces (id, name, slug, region, default_currency, timezone, created_at, changed_at, audit_count, "
            f"audit_seal) SELECT {other.format('n')}, 'Other', 'other-' || n, 'id-jakarta', 'IDR', 'UTC', 0, 0, 0, ''",
        ),
        (workspaces - 1, f"{SEATS} SELECT {other.format('n')}, printf('usr_%026X', n), 'owner', 0"),
        (
            (workspaces - 1) * 10,
            f"{payment_columns} SELECT {other.format('n / 10')}, 'test', printf('pay_%026X', n), NULL, {paid}",
        ),
        (
            customers,
            f"customers SELECT '{big}', 'test', {customer.format('n')}, 'Sample Buyer' || n, "
            "'buyer' || n || '@example.com', NULL, NULL, NULL, '{}', 0, 0, NULL",
        ),
        *[
            (
                customers,
                f"customer_terms SELECT '{big}', 'test', {term}, {customer.format('n')}, ' buyer' || n || ' sample'",
            )
            for term in ["'sample'", "'buyer' || n"]
        ],
        (
            payments,
            f"{payment_columns} SELECT '{big}', 'test', printf('pay_%026X', n), "
            f"{customer.format(f'n % {customers}')}, {paid}",
        ),
        (
            payments,
            f"audit_entries SELECT '{big}', printf('aud_%026X', n), -n - 1, {now}, 'Sample', 'test', 'buyer', "
            "'A buyer', 'payment.succeeded', 'A buyer made a payment.', 'pay', '', '', '', NULL, NULL",
        ),
        (
            payments // 2,
            "invoices (workspace_id, mode, id, customer_id, status, number, issuer_name, customer_name, currency, "
            f"lines, discount, tax, total, due_at, issued_at, created_at, updated_at) SELECT '{big}', 'test', "
            f"printf('inv_%026X', n), {customer.format(f'n % {customers}')}, iif(n % 20, 'paid', 'open'), 'N' || n, "
            f"'Sample', 'Sample Buyer', 'IDR', '[]', 0, 0, 150000, {when} - 1, {when}, {when}, {when}",
        ),
        (
            payments // 10,
            "refunds (workspace_id, mode, id, payment_id, status, amount, currency, reason, created_at, updated_at) "
            f"SELECT '{big}', 'test', printf('rf_%026X', n), printf('pay_%026X', n), 'succeeded', 50000, 'IDR', "
            f"'requested_by_customer', {when}, {when}",
        ),
        (
            90 * 96,
            f"volumes SELECT '{big}', 'test', {now} - n * {QUARTER_HOUR}, 'IDR', 'qris', "
            f"{payments // 8640}, 150000, 0, 0",
        ),
    ]
    with closing(sqlite3.connect(file)) as connection:
        connection.execute("PRAGMA cache_size = -500000")
        for count, insert in inserts:
            connection.execute(numbered(count, insert))
        connection.execute(
            "UPDATE payments SET refunded = 50000 "
            f"WHERE workspace_id = '{big}' AND mode = 'test' AND id IN (SELECT payment_id FROM refunds)"
        )
        connection.commit()
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def enter_in_ledger(ours):
    """Has the upgrade's step for data with no ledger enter the rows that `fill` wrote."""
    ours.server.stop()
    ours.databases.sql("id-jakarta", "UPDATE workspaces SET books_backlog = '' WHERE slug = 'aaa'")
    ours.databases.sql("directory", "UPDATE installation SET format = 2")
    ours.server.command("upgrade")
    ours.server.start()
    assert ours.databases.sql("id-jakarta", "SELECT 1 FROM ledger LIMIT 1")
