import subprocess
import sys
from pathlib import Path

from client import Client
from harness import Server


def test_schemathesis_finds_no_server_error_and_no_reply_that_breaks_the_document(tmp_path):
    with Server(tmp_path, rate_limits="off", log="warn") as server:
        merchant = Client(server).sign_up("Dewi")
        merchant.act("/dashboard/workspaces", name="Acme")
        merchant.act("/dashboard/customers", name="Budi")

        (tmp_path / "schemathesis.toml").write_text("[phases.coverage]\nunexpected-methods = []\n")
        command = [
            *[Path(sys.executable).with_name("schemathesis"), "run", f"{server.url}/api/v1/openapi.json"],
            *["--header", f"Authorization: Bearer {merchant.add_key()[0]}", "--seed", "1", "--max-examples", "12"],
            *["--checks", "not_a_server_error,response_schema_conformance", "--phases", "coverage,fuzzing"],
        ]
        # Webhooks come last and alone, so that no event is ever sent to a URL that the fuzzer made up.
        for selection in ["--exclude-path-regex", "--include-path-regex"]:
            run = subprocess.run([*command, selection, "/webhooks"], cwd=tmp_path, capture_output=True, text=True)
            assert run.returncode == 0, run.stdout[-6000:] + run.stderr
