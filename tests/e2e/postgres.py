"""A throwaway PostgreSQL cluster. As a script, it runs a command with PLUGIPAY_TEST_POSTGRES pointing at one."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Cluster:
    def __init__(self, fsync="off"):
        """Without fsync, only a crash of the whole machine loses data."""
        self.fsync = fsync

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="plugipay-postgres-"))
        self.port = free_port()
        # PostgreSQL refuses to run as root.
        self.user = "postgres" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(self.folder, self.user)
        self.run("initdb", "--no-sync", "--auth=trust", "--username=plugipay", "--encoding=UTF8", "--locale=C.UTF-8")
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def run(self, program, *arguments):
        installed = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{program}"))
        command = [installed[-1] if installed else program, "-D", self.folder / "data", *arguments]
        subprocess.run(command, user=self.user, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)

    def start(self):
        options = f"-p {self.port} -k {self.folder} -c listen_addresses=127.0.0.1 -c max_connections=400"
        options += f" -c fsync={self.fsync} -c jit=off"
        self.run("pg_ctl", "start", "--wait", "--log", self.folder / "log", "--options", options)

    def stop(self):
        self.run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def url(self, database="postgres"):
        return f"postgres://plugipay@127.0.0.1:{self.port}/{database}"


if __name__ == "__main__":
    with Cluster() as cluster:
        status = subprocess.call(sys.argv[1:], env={**os.environ, "PLUGIPAY_TEST_POSTGRES": cluster.url()})
    sys.exit(status)
