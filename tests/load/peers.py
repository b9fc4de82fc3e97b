"""Other people's servers, given the same twenty people in three teams."""

import json
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from urllib.parse import urlencode

import httpx
from harness import PASSWORD, eventually
from postgres import free_port
from wrk import CONNECTIONS, Step


class Peer:
    def start(self, command, health):
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL)

        def answers():
            try:
                return httpx.get(self.url + health).is_success
            except httpx.TransportError:
                return False

        eventually(answers, "the peer", seconds=120)

    def stop(self):
        self.process.terminate()
        self.process.wait()


class BetterAuth(Peer):
    def __init__(self, folder):
        source, port = Path(__file__).parent / "peer", free_port()
        if not (source / "node_modules").exists():
            subprocess.run(["npm", "install", "--no-package-lock"], cwd=source, check=True)
        self.url, self.file = f"http://127.0.0.1:{port}", folder / "peer.db"
        self.start(["env", "NODE_ENV=production", "node", source / "server.js", str(port), self.file], "/api/auth/ok")
        self.people = [self.sign_in(number) for number in range(CONNECTIONS)]
        viewer = self.people[0]
        self.ids = [organization["id"] for organization in viewer.get("/organization/list").json()]
        viewer.post("/organization/set-active", json={"organizationId": self.ids[0]}).raise_for_status()
        cookie = "; ".join(f"{name}={value}" for name, value in viewer.cookies.items())
        self.headers = {"cookie": cookie, "origin": self.url, "content-type": "application/json"}

    def sign_in(self, number):
        http = httpx.Client(base_url=f"{self.url}/api/auth", headers={"origin": self.url}, timeout=60)
        credentials = {"email": f"person{number}@example.com", "password": PASSWORD}
        http.post("/sign-in/email", json=credentials).raise_for_status()
        return http

    def post(self, action, expect, **body):
        return Step(f"/api/auth/organization/{action}", expect, self.headers, json.dumps(body))

    def team(self, expect="person19@example.com"):
        return Step("/api/auth/organization/get-full-organization", expect, self.headers)

    def switches(self):
        steps = [
            step for id in self.ids[:2] for step in [self.post("set-active", id, organizationId=id), self.team(id)]
        ]
        return [(dict(person.cookies), steps) for person in self.people]

    def invite(self):
        fields = {"email": "UNIQUE@example.com", "role": "member", "organizationId": self.ids[0]}
        return self.post("invite-member", '"pending"', **fields)

    def settle(self):
        """Starts each turn with no pending invitation, since the peer reads them all for each new one."""
        with closing(sqlite3.connect(self.file, isolation_level=None)) as connection:
            connection.execute("DELETE FROM invitation")


class PocketBase(Peer):
    """A membership holds its person's name and address, which is faster there than expanding a relation."""

    def __init__(self, folder):
        port, program = free_port(), ["pocketbase", "--dir", folder / "data", "--automigrate=false"]
        self.url = f"http://127.0.0.1:{port}"
        subprocess.run(
            [*program, "superuser", "upsert", "operator@example.com", PASSWORD], check=True, capture_output=True
        )
        self.start([*program, "serve", "--http", f"127.0.0.1:{port}"], "/api/health")
        self.http = httpx.Client(base_url=f"{self.url}/api", timeout=60)
        self.http.headers["authorization"] = self.sign_in("_superusers", "operator@example.com")
        self.http.patch("/settings", json={"logs": {"maxDays": 0}}).raise_for_status()
        self.define()
        self.workspace = self.fill()
        self.token = self.sign_in("users", "person0@example.com")

    def post(self, path, **body):
        return self.http.post(f"/collections{path}", json=body).raise_for_status().json()

    def sign_in(self, collection, email):
        return self.post(f"/{collection}/auth-with-password", identity=email, password=PASSWORD)["token"]

    def define(self):
        workspaces = self.post("", name="workspaces", fields=[{"name": "name", "type": "text"}])["id"]
        relations = {"workspace": workspaces, "user": self.http.get("/collections/users").json()["id"]}
        fields = [
            {"name": name, "type": "relation", "collectionId": id, "maxSelect": 1} for name, id in relations.items()
        ]
        fields += [{"name": name, "type": "text"} for name in ["name", "email", "role"]]
        self.post(
            "", name="memberships", fields=fields, indexes=["CREATE UNIQUE INDEX seat ON memberships (workspace, user)"]
        )
        rule = "workspace.memberships_via_workspace.user ?= @request.auth.id"
        self.http.patch("/collections/memberships", json={"listRule": rule}).raise_for_status()

    def fill(self):
        """Returns the first workspace's id."""
        workspaces = [self.post("/workspaces/records", name=name)["id"] for name in "abc"]
        for number in range(20):
            person = {"name": f"Person{number}", "email": f"person{number}@example.com"}
            user = self.post("/users/records", **person, password=PASSWORD, passwordConfirm=PASSWORD)["id"]
            for workspace in workspaces:
                self.post("/memberships/records", **person, user=user, workspace=workspace, role="admin")
        return workspaces[0]

    def team(self):
        query = urlencode({"filter": f"workspace='{self.workspace}'", "skipTotal": 1})
        path = f"/api/collections/memberships/records?{query}"
        return Step(path, "person19@example.com", {"authorization": self.token})
