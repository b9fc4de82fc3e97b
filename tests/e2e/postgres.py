"""A throwaway PostgreSQL cluster. As a script, it runs a command with PLUGIPAY_TEST_POSTGRES pointing at one."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def paused(processes):
    def tell(order):
        for process in processes:
            with suppress(ProcessLookupError):
                os.kill(int(process), order)

    try:
        tell(signal.SIGSTOP)
        yield
    finally:
        tell(signal.SIGCONT)


class Cluster:
    def __init__(self, fsync="off", max_connections=400, standby_of=None, settings=()):
        """Without fsync, only a crash of the whole machine loses data."""
        self.fsync, self.max_connections, self.primary = fsync, max_connections, standby_of
        self.settings = settings

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="plugipay-postgres-"))
        self.port = free_port()
        # PostgreSQL refuses to run as root.
        self.user = "postgres" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(self.folder, self.user)
        if self.primary:
            self.run("pg_basebackup", "--no-sync", "-R", "--checkpoint=fast", f"--dbname={self.primary.url()}")
        else:
            self.run("initdb", "--no-sync", "-A", "trust", "-U", "plugipay", "--encoding=UTF8", "--locale=C.UTF-8")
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
        options = f"-p {self.port} -k {self.folder} -c listen_addresses=127.0.0.1"
        options += f" -c max_connections={self.max_connections} -c fsync={self.fsync} -c jit=off"
        options += "".join(f" -c {setting}" for setting in self.settings)
        self.run("pg_ctl", "start", "--wait", "--log", self.folder / "log", "--options", options)

    def stop(self):
        self.run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def leader(self):
        return (self.folder / "data/postmaster.pid").read_text().split()[0]

    def workers(self):
        return Path(f"/proc/{self.leader()}/task/{self.leader()}/children").read_text().split()

    @contextmanager
    def frozen(self):
        """Its sockets stay open, and nothing answers on them."""
        with paused([self.leader()]), paused(self.workers()):
            yield

    def url(self, database="postgres"):
        return f"postgres://plugipay@127.0.0.1:{self.port}/{database}"


if __name__ == "__main__":
    # A test's database lives for a second or two, so work towards its future or its recovery is wasted.
    short_lived = ["autovacuum=off", "track_counts=off", "synchronous_commit=off", "full_page_writes=off"]
    with Cluster(settings=[*short_lived, "wal_level=minimal", "max_wal_senders=0"]) as cluster:
        status = subprocess.call(sys.argv[1:], env={**os.environ, "PLUGIPAY_TEST_POSTGRES": cluster.url()})
    sys.exit(status)
