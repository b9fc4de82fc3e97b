use std::time::Duration;

use super::{Rota, Turn};
use crate::infra::jobs::Queue;
use crate::types::values::{Instant, WorkspaceId};

fn workspace() -> Option<WorkspaceId> {
    Some(WorkspaceId::new(Instant::from_millis(1)))
}

fn queue(workspace: Option<WorkspaceId>, lane: &str) -> Queue {
    Queue { workspace, lane: lane.into() }
}

/// Each falls due after the one before it.
fn see(rota: &mut Rota, queues: &[Queue], now: Duration) {
    rota.see(queues.iter().cloned().zip((0..).map(Instant::from_millis)).collect(), now);
}

fn start_all(rota: &mut Rota, now: Duration) -> Vec<Turn> {
    std::iter::from_fn(|| rota.next(now).map(|queue| rota.start(queue, now))).collect()
}

#[test]
fn a_backlog_of_any_kind_leaves_a_seat_for_a_neighbour() {
    for lane in ["mail", "awaited mail", "calendar", "purge", "providers of a", "whe_1"] {
        let (mut rota, busy, quiet) = (Rota::default(), queue(workspace(), lane), queue(workspace(), lane));
        see(&mut rota, std::slice::from_ref(&busy), Duration::ZERO);
        assert!(!start_all(&mut rota, Duration::ZERO).is_empty());
        see(&mut rota, &[busy, quiet.clone()], Duration::ZERO);
        assert_eq!(rota.next(Duration::ZERO), Some(quiet));
    }
}

#[test]
fn backlogs_get_equal_turns_by_workspace_and_by_kind() {
    let (mut rota, first) = (Rota::default(), workspace());
    let queues = [queue(first, "calendar"), queue(first, "billing"), queue(workspace(), "calendar")];
    see(&mut rota, &queues, Duration::ZERO);
    let turns: Vec<Queue> = (0..36)
        .map(|tick| {
            let now = Duration::from_millis(tick);
            let turn = rota.start(rota.next(now).unwrap(), now);
            rota.end(&turn, now);
            turn.queue
        })
        .collect();
    // By then the last of them has joined the round.
    assert_eq!(queues.map(|queue| turns[6..].iter().filter(|turn| **turn == queue).count()), [10; 3]);
}

#[test]
fn awaited_mail_goes_before_its_workspaces_other_mail_and_before_a_crowd() {
    let (mut rota, own) = (Rota::default(), workspace());
    let crowd = (0..1000).map(|_| queue(workspace(), "sales mail"));
    let queues: Vec<_> = [queue(own, "awaited mail")].into_iter().chain(crowd).chain([queue(own, "mail")]).collect();
    see(&mut rota, &queues, Duration::ZERO);
    let turns = start_all(&mut rota, Duration::ZERO);
    assert!(turns[0].queue.is_awaited() && turns.iter().all(|turn| turn.queue.lane != "mail"));
}

#[test]
fn among_a_thousand_hanging_endpoints_a_new_one_starts_within_a_second_and_threads_stay_bounded() {
    const HANG: Duration = Duration::from_secs(10);
    for (workspaces, were_brisk) in [(63, false), (1000, false), (1000, true)] {
        let owners: Vec<_> = (0..workspaces).map(|_| workspace()).collect();
        let mut due: Vec<_> = (0..1000).map(|n| queue(owners[n % workspaces], &format!("whe_{n}"))).collect();
        let (mut rota, mut running, mut waits) = (Rota::default(), Vec::<Turn>::new(), Vec::new());
        rota.brisk.extend(due.iter().filter(|_| were_brisk).map(|queue| (queue.clone(), Duration::ZERO)));
        let mut quiet_since = None;
        for now in (0..500).map(|tick| Duration::from_millis(50 * tick)) {
            running.extract_if(.., |turn| now >= turn.started + HANG).for_each(|turn| rota.end(&turn, now));
            if now.as_millis() % 3000 == 100 {
                due.push(queue(workspace(), "whe_quiet"));
                quiet_since = Some(now);
            }
            see(&mut rota, &due, now);
            for turn in start_all(&mut rota, now) {
                if turn.queue.lane == "whe_quiet" {
                    waits.push(now - quiet_since.take().unwrap());
                    rota.end(&turn, now);
                    due.pop();
                } else {
                    running.push(turn);
                }
            }
            assert!(running.len() < 192);
        }
        assert!(waits.len() == 9 && waits.iter().all(|wait| wait.as_secs() == 0), "{workspaces}: {waits:?}");
    }
}

#[test]
fn several_workspaces_whose_mail_hangs_leave_a_seat_for_another() {
    let (mut rota, mut due) = (Rota::default(), Vec::new());
    for _ in 0..10 {
        due.push(queue(workspace(), "awaited mail"));
        see(&mut rota, &due, Duration::ZERO);
        assert_eq!(start_all(&mut rota, Duration::ZERO).first().map(|turn| &turn.queue), due.last());
    }
}
