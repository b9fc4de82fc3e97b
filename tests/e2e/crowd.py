"""Made-up workspaces and members, written straight into a SQLite installation."""

SEATS = "memberships (workspace_id, user_id, role, joined_at)"


def numbered(count, insert):
    """The statement that does that insert for each `n` below `count`."""
    numbers = f"WITH RECURSIVE numbers (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers LIMIT {count})"
    return f"{numbers} INSERT INTO {insert} FROM numbers"


def add_workspaces(databases, email, count):
    """They are named Shop 0 and on, and that person owns them."""
    [(user,)] = databases.sql("directory", f"SELECT id FROM users WHERE email = '{email}'")
    for insert in [
        "workspaces (id, name, slug, region, default_currency, timezone, created_at, changed_at, audit_count, "
        "audit_seal) SELECT printf('ws_%026X', n), 'Shop ' || n, 'shop-' || n, 'id-jakarta', 'IDR', 'UTC', 0, 0, 0, ''",
        f"{SEATS} SELECT printf('ws_%026X', n), '{user}', 'owner', 0",
    ]:
        databases.sql("id-jakarta", numbered(count, insert))


def add_members(databases, slug, count):
    [(workspace,)] = databases.sql("id-jakarta", f"SELECT id FROM workspaces WHERE slug = '{slug}'")
    [(people,)] = databases.sql("directory", "SELECT count(*) FROM users")
    user = f"printf('usr_%026X', n + {people})"
    users = "users (id, email, email_verified, name, default_currency, region, timezone)"
    person = f"{user}, '{slug}' || n || '@example.com', 1, 'Sample ' || n, 'IDR', 'id-jakarta', 'UTC'"
    databases.sql("directory", numbered(count, f"{users} SELECT {person}"))
    databases.sql("id-jakarta", numbered(count, f"{SEATS} SELECT '{workspace}', {user}, 'member', 0"))
