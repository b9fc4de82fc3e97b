"""The two servers under test, each with a viewer who is in three workspaces of twenty members."""

import json
import re
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from urllib.parse import urlencode

import httpx
from client import Client
from harness import PASSWORD, Server, eventually
from postgres import free_port
from seed import SEATS
from wrk import Step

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
        self.viewer, self.forms = Client(self.server).sign_up("Person0"), []
        for number in range(1, 20):
            Client(self.server).sign_up(f"Person{number}")
        others = databases.sql("directory", "SELECT id FROM users WHERE name <> 'Person0'")
        for name in ["aaa", "bbb", "ccc"]:
            self.viewer.act("/dashboard/workspaces", name=name)
            self.forms.append(self.viewer.hidden_fields())
            rows = ", ".join(f"('{self.forms[-1]['_workspace']}', '{id}', 'member', 0)" for (id,) in others)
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
        return [self.get("/dashboard/team", "person19@example.com", index)]

    def switch(self):
        def to(index):
            target = {"target": self.forms[index]["_workspace"], "from": "/dashboard/team"}
            return [
                self.post(1 - index, "/dashboard/workspaces/switch", "/dashboard/team", **target),
                *self.team(index),
            ]

        return to(0) + to(1)

    def invite(self):
        fields = {"emails": "UNIQUE@example.com", "role": "member"}
        return [self.post(0, "/dashboard/team/invitations", "/dashboard/team", **fields)]

    def settle(self):
        """Waits for the queued mail, whose sending would slow the other subject's turn."""
        queued = "SELECT 1 FROM jobs WHERE lane LIKE '%mail' LIMIT 1"
        eventually(lambda: not self.databases.sql("id-jakarta", queued), "the mail to leave", seconds=120)

    def stop(self):
        self.server.stop()


class Peer:
    def __init__(self, folder):
        source, port = Path(__file__).parent / "peer", free_port()
        if not (source / "node_modules").exists():
            subprocess.run(["npm", "install", "--no-package-lock"], cwd=source, check=True)
        self.url, self.file = f"http://127.0.0.1:{port}", folder / "peer.db"
        self.process = subprocess.Popen(
            ["env", "NODE_ENV=production", "node", source / "server.js", str(port), self.file]
        )
        self.http = httpx.Client(base_url=f"{self.url}/api/auth", headers={"origin": self.url})
        eventually(self.sign_in, "the peer", seconds=120)
        self.ids = [organization["id"] for organization in self.http.get("/organization/list").json()]
        self.http.post("/organization/set-active", json={"organizationId": self.ids[0]}).raise_for_status()
        cookie = "; ".join(f"{name}={value}" for name, value in self.http.cookies.items())
        self.headers = {"cookie": cookie, "origin": self.url, "content-type": "application/json"}

    def sign_in(self):
        try:
            return self.http.post(
                "/sign-in/email", json={"email": "person0@example.com", "password": PASSWORD}
            ).is_success
        except httpx.TransportError:
            return False

    def post(self, action, expect, **body):
        return Step(f"/api/auth/organization/{action}", expect, self.headers, json.dumps(body))

    def team(self):
        return [Step("/api/auth/organization/get-full-organization", "person19@example.com", self.headers)]

    def switch(self):
        return [step for id in self.ids[:2] for step in [self.post("set-active", id, organizationId=id), *self.team()]]

    def invite(self):
        fields = {"email": "UNIQUE@example.com", "role": "member", "organizationId": self.ids[0]}
        return [self.post("invite-member", '"pending"', **fields)]

    def settle(self):
        """Starts each turn with no pending invitation, since the peer reads them all for each new one."""
        with closing(sqlite3.connect(self.file, isolation_level=None)) as connection:
            connection.execute("DELETE FROM invitation")

    def stop(self):
        self.process.terminate()
        self.process.wait()
