"""Real commands that overlap, are killed, or lose their lock."""

import signal

import large_workspace
import pytest
from databases import Sqlite
from harness import Server
from large_workspace import REGIONS, require_one_whole_copy

# What a move prints, from its first step to its last.
STEPS = ["Writes are held", "customers: 500 ", "customer_terms: 3000 ", "Switching over", "takes writes"]


@pytest.fixture
def running(tmp_path, databases):
    with Server(tmp_path, rate_limits="off", **databases.settings) as server:
        yield server, large_workspace.acme(server, databases)


def move_until(server, databases, step):
    """Starts a move to the other region, and freezes it once it has printed that step."""
    [(home,)] = databases.sql("directory", "SELECT region FROM slug_claims")
    move = server.spawn("workspace", "move", "acme", "--to", REGIONS[1 - REGIONS.index(home)])
    next(line for line in move.stdout if step in line)
    move.send_signal(signal.SIGSTOP)
    return move


def test_a_second_command_is_refused_at_every_step_of_a_move(running, databases):
    server, merchant = running
    others = [["workspace", "move", "acme", "--to", region] for region in REGIONS] + [
        ["backup", "b"],
        ["key", "reseal"],
    ]
    for step in STEPS:
        with move_until(server, databases, step) as move:
            try:
                for other in others:
                    with pytest.raises(AssertionError, match="`plugipay workspace move acme` is running"):
                        server.command(*other)
            finally:
                move.send_signal(signal.SIGCONT)
            assert move.wait() == 0
        require_one_whole_copy(server, databases, merchant)


def test_moves_that_start_together_leave_one_whole_copy(running, databases):
    server, merchant = running
    for _ in range(3):
        moves = [server.spawn("workspace", "move", "acme", "--to", region) for region in REGIONS * 2]
        outputs = [move.communicate()[0] for move in moves]
        assert all(" is in " in output or "is running" in output for output in outputs), outputs
        require_one_whole_copy(server, databases, merchant)


def test_the_server_tidies_up_after_a_move_that_is_killed_at_any_step(running, databases):
    server, merchant = running
    for step in STEPS:
        with move_until(server, databases, step) as move:
            move.kill()
        require_one_whole_copy(server, databases, merchant)


def test_a_move_that_has_lost_its_lock_stops(running, databases):
    server, merchant = running
    for step in STEPS[:3]:
        with move_until(server, databases, step) as move:
            if isinstance(databases, Sqlite):
                (databases.folder / "directory.db.maintenance-lock").unlink()
            else:
                holder = "FROM pg_stat_activity WHERE application_name LIKE '%workspace move%'"
                databases.sql("directory", f"SELECT pg_terminate_backend(pid, 5000) {holder}")
            move.send_signal(signal.SIGCONT)
            assert "lost its lock" in move.communicate()[0] and move.returncode != 0
        require_one_whole_copy(server, databases, merchant)
