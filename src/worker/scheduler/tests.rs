use std::time::Duration;

use super::{Scheduler, Slot};
use crate::infra::jobs::Queue;
use crate::types::values::{Timestamp, WorkspaceId};

fn new_workspace() -> Option<WorkspaceId> {
    Some(WorkspaceId::new(Timestamp::from_millis(1)))
}

fn queue(workspace: Option<WorkspaceId>, lane: &str) -> Queue {
    Queue { workspace, lane: lane.into() }
}

/// Marks the queues as due, each later than the one before it.
fn mark_due(scheduler: &mut Scheduler, queues: &[Queue], now: Duration) {
    scheduler.update_due(queues.iter().cloned().zip((0..).map(Timestamp::from_millis)).collect(), now);
}

fn start_all(scheduler: &mut Scheduler, now: Duration) -> Vec<Slot> {
    std::iter::from_fn(|| scheduler.next(now).map(|queue| scheduler.start(queue, now))).collect()
}

#[test]
fn a_backlog_of_any_kind_leaves_a_slot_for_a_neighbour() {
    for lane in ["mail", "awaited mail", "calendar", "purge", "providers of a", "whe_1"] {
        let mut scheduler = Scheduler::default();
        let busy = queue(new_workspace(), lane);
        let quiet = queue(new_workspace(), lane);
        mark_due(&mut scheduler, std::slice::from_ref(&busy), Duration::ZERO);
        assert!(!start_all(&mut scheduler, Duration::ZERO).is_empty());
        mark_due(&mut scheduler, &[busy, quiet.clone()], Duration::ZERO);
        assert_eq!(scheduler.next(Duration::ZERO), Some(quiet));
    }
}

#[test]
fn backlogs_get_equal_turns_by_workspace_and_by_kind() {
    let mut scheduler = Scheduler::default();
    let first = new_workspace();
    let queues = [queue(first, "calendar"), queue(first, "billing"), queue(new_workspace(), "calendar")];
    mark_due(&mut scheduler, &queues, Duration::ZERO);
    let turns: Vec<Queue> = (0..36)
        .map(|tick| {
            let now = Duration::from_millis(tick);
            let slot = scheduler.start(scheduler.next(now).unwrap(), now);
            scheduler.end(&slot, now);
            slot.queue
        })
        .collect();
    // After six turns, every queue has joined the round robin.
    assert_eq!(queues.map(|queue| turns[6..].iter().filter(|slot| **slot == queue).count()), [10; 3]);
}

#[test]
fn awaited_mail_goes_before_its_workspaces_other_mail_and_before_a_crowd() {
    let mut scheduler = Scheduler::default();
    let own = new_workspace();
    let other_workspaces_mail = (0..1000).map(|_| queue(new_workspace(), "sales mail"));
    let queues: Vec<_> =
        [queue(own, "awaited mail")].into_iter().chain(other_workspaces_mail).chain([queue(own, "mail")]).collect();
    mark_due(&mut scheduler, &queues, Duration::ZERO);
    let turns = start_all(&mut scheduler, Duration::ZERO);
    assert!(turns[0].queue.is_priority() && turns.iter().all(|slot| slot.queue.lane != "mail"));
}

#[test]
fn among_a_thousand_hanging_endpoints_a_new_one_starts_within_a_second_and_threads_stay_bounded() {
    const HANG: Duration = Duration::from_secs(10);
    for (workspaces, start_as_fast) in [(63, false), (1000, false), (1000, true)] {
        let owners: Vec<_> = (0..workspaces).map(|_| new_workspace()).collect();
        let mut due: Vec<_> = (0..1000).map(|n| queue(owners[n % workspaces], &format!("whe_{n}"))).collect();
        let mut scheduler = Scheduler::default();
        let mut running = Vec::<Slot>::new();
        let mut waits = Vec::new();
        scheduler.fast_queues.extend(due.iter().filter(|_| start_as_fast).map(|queue| (queue.clone(), Duration::ZERO)));
        let mut quiet_due_since = None;
        for now in (0..500).map(|tick| Duration::from_millis(50 * tick)) {
            running.extract_if(.., |slot| now >= slot.started + HANG).for_each(|slot| scheduler.end(&slot, now));
            // Every three seconds, nine times in all, a new workspace has one delivery to a healthy endpoint.
            if now.as_millis() % 3000 == 100 {
                due.push(queue(new_workspace(), "whe_quiet"));
                quiet_due_since = Some(now);
            }
            mark_due(&mut scheduler, &due, now);
            for slot in start_all(&mut scheduler, now) {
                if slot.queue.lane == "whe_quiet" {
                    waits.push(now - quiet_due_since.take().unwrap());
                    scheduler.end(&slot, now);
                    due.pop();
                } else {
                    running.push(slot);
                }
            }
            // 192 is the number of slots for webhook endpoints.
            assert!(running.len() < 192);
        }
        assert!(waits.len() == 9 && waits.iter().all(|wait| wait.as_secs() == 0), "{workspaces}: {waits:?}");
    }
}

#[test]
fn several_workspaces_whose_mail_hangs_leave_a_slot_for_another() {
    let mut scheduler = Scheduler::default();
    let mut due = Vec::new();
    for _ in 0..10 {
        due.push(queue(new_workspace(), "awaited mail"));
        mark_due(&mut scheduler, &due, Duration::ZERO);
        assert_eq!(start_all(&mut scheduler, Duration::ZERO).first().map(|slot| &slot.queue), due.last());
    }
}
