//! Picks the queue whose job runs next. It reads no clock or database: its times are durations since the start.
//!
//! The workspace with the fewest running jobs goes first. Then queues that have not run yet alternate with those that
//! have. Among new queues, priority mail leads and then the most recently due, so a single job never waits behind a
//! burst that came just before it. The others take turns, and a slow job moves its queue further back.

use std::{
    cmp::Reverse,
    collections::{HashMap, HashSet},
    time::Duration,
};

use super::limits::Limits;
use crate::infra::jobs::{Queue, Work};
use crate::types::values::{Timestamp, WorkspaceId};

const BRISK: Duration = Duration::from_secs(1);
/// After a job, its queue moves back in the order by this many times the job's duration.
const SETBACK: u32 = 4;
const REMEMBERED: Duration = Duration::from_secs(600);

#[derive(Default)]
pub struct Scheduler {
    due: HashMap<Queue, Waiting>,
    /// The workspaces with priority mail due. Their other mail waits.
    awaiting: HashSet<Option<WorkspaceId>>,
    /// When each queue last finished a job fast, unless a slow job has followed.
    brisk: HashMap<Queue, Duration>,
    running: Vec<Slot>,
    /// The resources whose last slot went to a queue that had not run yet.
    after_newcomer: HashSet<Work>,
}

struct Waiting {
    work: Work,
    since: Timestamp,
    /// The queue's position in the round robin, once it has run.
    place: Option<Duration>,
}

#[derive(Clone, PartialEq)]
pub struct Slot {
    queue: Queue,
    work: Work,
    started: Duration,
    is_paced: bool,
}

impl Scheduler {
    /// Replaces the list of queues that have due jobs.
    pub fn see(&mut self, due: Vec<(Queue, Timestamp)>, now: Duration) {
        let earlier = std::mem::take(&mut self.due);
        for (queue, since) in due {
            let place = earlier.get(&queue).and_then(|waiting| waiting.place);
            self.due.insert(queue.clone(), Waiting { work: queue.work(), since, place });
        }
        self.awaiting = self.due.keys().filter(|queue| queue.is_awaited()).map(|queue| queue.workspace).collect();
        self.brisk.retain(|_, at| now < *at + REMEMBERED);
    }

    pub fn emptied(&mut self, queue: &Queue) {
        self.due.remove(queue);
        if queue.is_awaited() {
            self.awaiting.remove(&queue.workspace);
        }
    }

    pub fn has_due(&self) -> bool {
        !self.due.is_empty()
    }

    pub fn next(&self, now: Duration) -> Option<Queue> {
        [Work::Relay, Work::Endpoint, Work::Provider, Work::Database]
            .into_iter()
            .find_map(|work| self.next_of(work, now))
    }

    fn next_of(&self, work: Work, now: Duration) -> Option<Queue> {
        let limits = Limits::of(work);
        let running = self.running.iter().filter(|slot| slot.work == work);
        let mut of_workspace = HashMap::new();
        let mut of_queue = HashMap::new();
        for slot in running.clone() {
            *of_workspace.entry(slot.queue.workspace).or_insert(0) += 1;
            *of_queue.entry(&slot.queue).or_insert(0) += 1;
        }
        let taken = Some(running.clone().count()).filter(|taken| *taken < limits.slots)?;
        let latest_paced = running.filter(|slot| slot.is_paced).map(|slot| slot.started).max();
        let is_in_pace = |is_responsive| {
            limits.pace(taken, is_responsive).zip(latest_paced).is_none_or(|(pace, at)| now >= at + pace)
        };
        let anyone_may = is_in_pace(false);
        let brisk_may = is_in_pace(true);
        let ranked = self.due.iter().filter(|(_, waiting)| waiting.work == work).filter_map(|(queue, waiting)| {
            let busy = (anyone_may || (brisk_may && self.brisk.contains_key(queue)))
                .then(|| of_workspace.get(&queue.workspace).copied().unwrap_or(0))?;
            let has_seat = (busy == 0 || (taken < limits.shared_slots && busy < limits.slots_per_workspace))
                && of_queue.get(queue).is_none_or(|n| *n < limits.slots_per_queue);
            let gives_way = work == Work::Relay && !queue.is_awaited() && self.awaiting.contains(&queue.workspace);
            let is_out_of_turn = waiting.place.is_none() == self.after_newcomer.contains(&work);
            let rank = (busy, is_out_of_turn, waiting.place, !queue.is_awaited(), Reverse(waiting.since), &queue.lane);
            (has_seat && !gives_way).then_some((rank, queue))
        });
        ranked.min_by(|one, other| one.0.cmp(&other.0)).map(|(_, queue)| queue.clone())
    }

    pub fn start(&mut self, queue: Queue, now: Duration) -> Slot {
        let work = queue.work();
        if self.due.get_mut(&queue).is_some_and(|waiting| waiting.place.replace(now).is_none()) {
            self.after_newcomer.insert(work);
        } else {
            self.after_newcomer.remove(&work);
        }
        let taken = self.running.iter().filter(|slot| slot.work == work).count();
        let is_paced = Limits::of(work).pace(taken, self.brisk.contains_key(&queue)).is_some();
        let slot = Slot { queue, work, started: now, is_paced };
        self.running.push(slot.clone());
        slot
    }

    pub fn end(&mut self, slot: &Slot, now: Duration) {
        if let Some(index) = self.running.iter().position(|running| running == slot) {
            self.running.swap_remove(index);
        }
        let took = now.saturating_sub(slot.started);
        if let Some(waiting) = self.due.get_mut(&slot.queue) {
            waiting.place = Some(now + took * SETBACK);
        }
        if took < BRISK {
            self.brisk.insert(slot.queue.clone(), now);
        } else {
            self.brisk.remove(&slot.queue);
        }
    }
}

#[cfg(test)]
mod tests;
