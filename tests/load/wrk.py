"""Runs wrk on loopback, and counts a run only if every reply was right."""

import json
import subprocess
import tempfile
import uuid
from dataclasses import dataclass, field

SCRIPT = """
local steps, turn, threads = {%s}, 0, {}
wrong = 0
function setup(thread) table.insert(threads, thread) end
function request()
  turn = turn + 1
  local step = steps[turn %% #steps + 1]
  return wrk.format(step.method, step.path, step.headers, step.body and step.body:gsub("UNIQUE", "%s" .. turn) or nil)
end
function response(status, headers, body)
  local text = status == 303 and (headers["location"] or "") or body
  for _, step in ipairs(steps) do
    if status == step.status and text:find(step.expect, 1, true) then return end
  end
  wrong = wrong + 1
end
function done(summary, latency)
  local errors = summary.errors
  local failed = threads[1]:get("wrong") + errors.connect + errors.read + errors.write + errors.timeout
  print(summary.requests * 1e6 / summary.duration, latency:percentile(50) / 1e3, latency:percentile(99) / 1e3, failed)
end
"""


@dataclass
class Step:
    """`expect` must be in the body, or for a 303 in the Location. UNIQUE in `body` differs with each request."""

    path: str
    expect: str
    headers: dict = field(default_factory=dict)
    body: str | None = None
    status: int = 200

    def lua(self):
        headers = ", ".join(f"[ {json.dumps(name)} ] = {json.dumps(value)}" for name, value in self.headers.items())
        method, body = ("GET", "nil") if self.body is None else ("POST", json.dumps(self.body))
        return (
            f'{{method = "{method}", path = {json.dumps(self.path)}, headers = {{{headers}}}, body = {body}, '
            f"status = {self.status}, expect = {json.dumps(self.expect)}}}"
        )


def run(url, steps, seconds, connections=16):
    """Takes the steps in turn. Returns requests a second, and p50 and p99 in milliseconds."""
    assert url.startswith("http://127.0.0.1:")
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        script.write(SCRIPT % (", ".join(step.lua() for step in steps), uuid.uuid4().hex[:8]))
        script.flush()
        command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--timeout", "20s", "-s", script.name, url]
        rate, p50, p99, failed = map(float, subprocess.check_output(command, text=True).split()[-4:])
    assert rate > 0 and failed == 0, f"{failed:.0f} wrong replies to {steps[0].path}"
    return {"rate": rate, "p50": p50, "p99": p99}
