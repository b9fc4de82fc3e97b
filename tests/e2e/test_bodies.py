"""Clients that send part of a body and then stall."""

import contextlib
import resource
import socket
import threading
import time

import httpx
from client import Client
from harness import Server

MEMORY_CAP = 512 << 20
BODY_TIMEOUT = 10
MULTIPART = "Content-Type: multipart/form-data; boundary=b"


class Stalled:
    """Sends as much as the server takes, short of the last byte."""

    def __init__(self, server):
        self.address, self.unsent = ("127.0.0.1", httpx.URL(server.url).port), {}

    def add(self, count, path, length, *headers):
        head = "\r\n".join([f"POST {path} HTTP/1.1", "Host: x", f"Content-Length: {length}", *headers, "", ""])
        body = memoryview(b"a" * (length - 1))
        for _ in range(count):
            connection = socket.create_connection(self.address)
            connection.sendall(head.encode())
            connection.setblocking(False)
            self.unsent[connection] = body

    def push(self, seconds):
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            for connection, rest in self.unsent.items():
                with contextlib.suppress(OSError):
                    self.unsent[connection] = rest[connection.send(rest) :] if rest else rest
            time.sleep(0.01)

    def wait_until_all_are_answered(self):
        for connection in self.unsent:
            with connection, contextlib.suppress(ConnectionResetError):
                connection.settimeout(6 * BODY_TIMEOUT)
                assert connection.recv(12)[-3:] in [b"408", b"413", b"503", b""]


def test_stalled_uploads_and_posts_neither_kill_a_small_server_nor_stop_other_people(tmp_path):
    hard_limit = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (1024, hard_limit))
    with Server(tmp_path) as server:
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard_limit, hard_limit))
        resource.prlimit(server.process.pid, resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
        staller, merchant = (Client(server).sign_up(name).open_workspace(name) for name in ["Rudi", "Dewi"])
        cookies = "Cookie: " + "; ".join(f"{name}={value}" for name, value in staller.http.cookies.items())
        stalled = Stalled(server)
        stalled.add(50, "/dashboard/customers/import", 10 << 20, MULTIPART, "Authorization: Bearer nonsense")
        stalled.add(50, "/dashboard/customers/import", 10 << 20, MULTIPART, cookies)
        stalled.add(1000, "/signin", 256 << 10)
        pushing = threading.Thread(target=stalled.push, args=[5])
        pushing.start()

        while pushing.is_alive():
            merchant.act("/dashboard/customers", name="Budi")
        assert (
            merchant.upload("/dashboard/customers/import", "file", b"name\nAni" + b" " * (1 << 20)).status_code == 303
        )
        stalled.wait_until_all_are_answered()
        assert server.is_up() and staller.get("/dashboard").is_success
