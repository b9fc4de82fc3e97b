import pytest
from databases import Postgres, Sqlite
from harness import Mailbox, Person, Server, launch_chromium
from playwright.sync_api import sync_playwright
from postgres import Cluster


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture
def mailbox():
    with Mailbox() as mailbox:
        yield mailbox


@pytest.fixture
def server(tmp_path, mailbox):
    with Server(tmp_path, **mailbox.settings) as server:
        yield server


@pytest.fixture
def person(browser, server):
    """Makes people, and afterwards fails the test if any of their consoles showed an error."""
    people = []

    def make(name, **context):
        people.append(Person(browser, server, name, **context))
        return people[-1]

    yield make
    for each in people:
        each.context.close()
    assert [complaint for each in people for complaint in each.complaints] == []


@pytest.fixture(scope="session")
def cluster():
    with Cluster() as cluster:
        yield cluster


@pytest.fixture
def postgres(cluster):
    return Postgres(cluster)


@pytest.fixture(params=["SQLite", "PostgreSQL"])
def databases(request, tmp_path):
    return Sqlite(tmp_path) if request.param == "SQLite" else request.getfixturevalue("postgres")
