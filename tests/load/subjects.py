"""Plugipay under test, with twenty people who share three workspaces. The first owns them, and is the viewer."""

import re
import tempfile
from pathlib import Path
from urllib.parse import urlencode

from client import Client
from crowd import SEATS
from databases import Sqlite
from harness import Server, eventually
from wrk import CONNECTIONS, Step

FORM = {"content-type": "application/x-www-form-urlencoded"}


def memory(process, measure):
    """In MB. VmHWM is the peak since `forget_peak`."""
    return int(re.search(rf"{measure}:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1024


def forget_peak(process):
    Path(f"/proc/{process.pid}/clear_refs").write_text("5")


class Plugipay:
    def __init__(self, folder, databases, program=None):
        self.server = Server(folder, rate_limits="off", log="warn", **databases.settings)
        self.server.program = program or self.server.program
        self.server.start()
        self.url, self.databases = self.server.url, databases
        self.people, self.forms = [Client(self.server).sign_up(f"Person{number}") for number in range(20)], []
        self.viewer = self.people[0]
        others = databases.sql("directory", "SELECT id FROM users WHERE name <> 'Person0'")
        for name in ["aaa", "bbb", "ccc"]:
            self.viewer.act("/dashboard/workspaces", name=name)
            self.forms.append(self.viewer.hidden_fields())
            rows = ", ".join(f"('{self.forms[-1]['_workspace']}', '{id}', 'admin', 0)" for (id,) in others)
            databases.sql("id-jakarta", f"INSERT INTO {SEATS} VALUES {rows}")

    @property
    def process(self):
        return self.server.process

    def cookies(self, index):
        session, workspace = self.viewer.http.cookies["plugipay_session"], self.forms[index]["_workspace"]
        return {"cookie": f"plugipay_session={session}; plugipay_active_workspace={workspace}"}

    def get(self, path, expect, index=0):
        return Step(path, expect, self.cookies(index))

    def post(self, index, path, leads_to, **fields):
        body = urlencode({**self.forms[index], "_once": "UNIQUE", **fields})
        return Step(path, leads_to, {**self.cookies(index), **FORM}, body, status=303)

    def team(self, index=0):
        slug = ["aaa", "bbb", "ccc"][index]
        return self.get(f"/w/{slug}/team?mode=test", "person19@example.com", index)

    def team_by_cookie(self):
        """The address that releases before format 3 link to."""
        return self.get("/dashboard/team", "person19@example.com")

    def switches(self):
        """For each connection, a person's cookies and their steps there and back."""

        def steps(form):
            for target in (each["_workspace"] for each in self.forms[:2]):
                body = urlencode({**form, "target": target, "from": "/dashboard/team"})
                yield Step("/dashboard/workspaces/switch", "/team", FORM, body, status=303)
                yield Step("/dashboard/team", f'name="_workspace" value="{target}"')

        forms = [(person, person.hidden_fields()) for person in self.people[:CONNECTIONS]]
        return [(dict(person.http.cookies), list(steps(form))) for person, form in forms]

    def invite(self):
        fields = {"emails": "UNIQUE@example.com", "role": "member"}
        return self.post(0, "/dashboard/team/invitations", "/team", **fields)

    def settle(self):
        """Waits for the queued mail, whose sending would slow the other subject's turn."""
        queued = "SELECT 1 FROM jobs WHERE lane LIKE '%mail' LIMIT 1"
        eventually(lambda: not self.databases.sql("id-jakarta", queued), "the mail to leave", seconds=120)

    def stop(self):
        self.server.stop()


def folder_in(stack):
    return Path(stack.enter_context(tempfile.TemporaryDirectory()))


def plugipay(stack, databases=None, program=None):
    folder = folder_in(stack)
    ours = Plugipay(folder, databases or Sqlite(folder), program)
    stack.callback(ours.stop)
    return ours
