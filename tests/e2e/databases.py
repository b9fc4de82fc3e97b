"""A server's three databases, of either kind, and a way to look into them."""

import sqlite3
import uuid
from contextlib import closing, contextmanager

import psycopg

NAMES = {
    "directory": "database_url",
    "id-jakarta": "database_url_id_jakarta",
    "sg-singapore": "database_url_sg_singapore",
}


class Sqlite:
    def __init__(self, folder, data_dir="data"):
        self.folder, self.settings = folder / data_dir, {}

    def sql(self, name, statement):
        with closing(sqlite3.connect(self.folder / f"{name}.db", timeout=30)) as connection, connection:
            return connection.execute(statement).fetchall()


class Postgres:
    def __init__(self, cluster, options=""):
        self.cluster = cluster
        self.names = {name: f"db_{uuid.uuid4().hex}" for name in NAMES}
        for database in self.names.values():
            self.sql(None, f"CREATE DATABASE {database} {options}")
        self.urls = {name: cluster.url(database) for name, database in self.names.items()}
        self.settings = {NAMES[name]: url for name, url in self.urls.items()}

    def sql(self, name, statement):
        with psycopg.connect(self.urls[name] if name else self.cluster.url(), autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else []

    @contextmanager
    def holding(self, slug):
        """Locks a Jakarta workspace's row, as a server does that hangs in the middle of a change."""
        with psycopg.connect(self.urls["id-jakarta"]) as connection:
            connection.execute("UPDATE workspaces SET changed_at = changed_at WHERE slug = %s", [slug])
            connection.execute(
                "DELETE FROM jobs WHERE workspace_id = (SELECT id FROM workspaces WHERE slug = %s)", [slug]
            )
            yield
            connection.rollback()

    def move_to(self, other, name):
        """Takes that database from another cluster."""
        self.urls[name] = self.settings[NAMES[name]] = other.urls[name]

    def set_reachable(self, name, is_reachable):
        self.sql(None, f"ALTER DATABASE {self.names[name]} ALLOW_CONNECTIONS {is_reachable}")
        self.sql(None, f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{self.names[name]}'")
