"""Runs wrk on loopback, and counts a run only if every reply was right."""

import json
import subprocess
import tempfile
import uuid
from dataclasses import dataclass, field

CONNECTIONS = 16

TALLY = """
local threads = {}
wrong = 0
function setup(thread)
  table.insert(threads, thread)
  thread:set("number", #threads)
end
local function fits(step, status, headers, body)
  return status == step.status and (status == 303 and (headers["location"] or "") or body):find(step.expect, 1, true)
end
function done(summary, latency)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.timeout
  for _, thread in ipairs(threads) do failed = failed + thread:get("wrong") end
  print(summary.requests * 1e6 / summary.duration, latency:percentile(50) / 1e3, latency:percentile(99) / 1e3, failed)
end
"""

REPEATED = """
local step, turn = %s, 0
function request()
  turn = turn + 1
  return wrk.format(step.method, step.path, step.headers, step.body and step.body:gsub("UNIQUE", "%s" .. turn) or nil)
end
function response(status, headers, body)
  if not fits(step, status, headers, body) then wrong = wrong + 1 end
end
"""

LINKED = """
local people, turn = {%s}, 1
function request()
  local person, pairs_sent = people[number], {}
  local step = person.steps[turn]
  for name, value in pairs(person.cookies) do table.insert(pairs_sent, name .. "=" .. value) end
  step.headers["cookie"] = table.concat(pairs_sent, "; ")
  return wrk.format(step.method, step.path, step.headers, step.body)
end
function response(status, headers, body)
  local person = people[number]
  if not fits(person.steps[turn], status, headers, body) then wrong = wrong + 1 end
  local name, value = (headers["set-cookie"] or ""):match("^([^=]+)=([^;]*)")
  if name then person.cookies[name] = value end
  turn = turn %% #person.steps + 1
end
"""


def table(texts):
    return "{" + ", ".join(f"[ {json.dumps(name)} ] = {json.dumps(value)}" for name, value in texts.items()) + "}"


@dataclass
class Step:
    """`expect` must be in the body, or for a 303 in the Location. UNIQUE in `body` differs with each request."""

    path: str
    expect: str
    headers: dict = field(default_factory=dict)
    body: str | None = None
    status: int = 200

    def lua(self):
        method, body = ("GET", "nil") if self.body is None else ("POST", json.dumps(self.body))
        return (
            f'{{method = "{method}", path = {json.dumps(self.path)}, headers = {table(self.headers)}, body = {body}, '
            f"status = {self.status}, expect = {json.dumps(self.expect)}}}"
        )


def run(url, step, seconds, connections=CONNECTIONS):
    """Repeats the step. Returns requests a second, and p50 and p99 in milliseconds."""
    return measure(url, REPEATED % (step.lua(), uuid.uuid4().hex[:8]), seconds, 1, connections)


def run_linked(url, people, seconds):
    """Each person is cookies and steps. They have a connection, take their steps in order and keep what is set."""
    each = (
        f"{{cookies = {table(cookies)}, steps = {{{', '.join(map(Step.lua, steps))}}}}}" for cookies, steps in people
    )
    return measure(url, LINKED % ", ".join(each), seconds, len(people), len(people))


def measure(url, lua, seconds, threads, connections):
    assert url.startswith("http://127.0.0.1:")
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        script.write(TALLY + lua)
        script.flush()
        command = [
            "wrk",
            f"-t{threads}",
            f"-c{connections}",
            f"-d{seconds}s",
            "--timeout",
            "20s",
            "-s",
            script.name,
            url,
        ]
        rate, p50, p99, failed = map(float, subprocess.check_output(command, text=True).split()[-4:])
    assert rate > 0 and failed == 0, f"{failed:.0f} wrong replies to {lua[:200]}"
    return {"rate": rate, "p50": p50, "p99": p99}
