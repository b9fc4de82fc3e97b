//! Picks the queue whose job runs next. It reads no clock or database: its times are durations since the
//! dispatcher started.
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
use crate::infra::jobs::{Queue, Resource};
use crate::types::values::{Timestamp, WorkspaceId};

/// A job that takes less than this marks its queue as fast, which `Limits::pace` calls responsive.
const FAST_JOB_THRESHOLD: Duration = Duration::from_secs(1);
/// After a job, its queue moves back in the order by this many times the job's duration.
const SLOWNESS_PENALTY: u32 = 4;
/// How long a queue counts as fast after its last fast job.
const FAST_QUEUE_MEMORY: Duration = Duration::from_secs(600);

#[derive(Default)]
pub struct Scheduler {
    due: HashMap<Queue, DueQueue>,
    /// The workspaces with priority mail due. Their other mail waits.
    workspaces_with_priority_mail: HashSet<Option<WorkspaceId>>,
    /// When each queue last finished a job fast, unless a slow job has followed.
    fast_queues: HashMap<Queue, Duration>,
    running: Vec<Slot>,
    /// The resources whose last slot went to a queue that had not run yet.
    last_ran_new_queue: HashSet<Resource>,
}

struct DueQueue {
    resource: Resource,
    due_since: Timestamp,
    /// The queue's position in the round robin, once it has run.
    position: Option<Duration>,
}

/// The capacity that one running job occupies.
#[derive(Clone, PartialEq)]
pub struct Slot {
    queue: Queue,
    resource: Resource,
    started: Duration,
    /// Whether the job took one of the rationed slots. See `Limits::pace`.
    is_paced: bool,
}

impl Scheduler {
    /// Replaces the list of queues that have due jobs.
    pub fn update_due(&mut self, due: Vec<(Queue, Timestamp)>, now: Duration) {
        let previously_due = std::mem::take(&mut self.due);
        for (queue, due_since) in due {
            let position = previously_due.get(&queue).and_then(|due_queue| due_queue.position);
            self.due.insert(queue.clone(), DueQueue { resource: queue.resource(), due_since, position });
        }
        self.workspaces_with_priority_mail =
            self.due.keys().filter(|queue| queue.is_priority()).map(|queue| queue.workspace).collect();
        self.fast_queues.retain(|_, at| now < *at + FAST_QUEUE_MEMORY);
    }

    pub fn mark_empty(&mut self, queue: &Queue) {
        self.due.remove(queue);
        if queue.is_priority() {
            self.workspaces_with_priority_mail.remove(&queue.workspace);
        }
    }

    pub fn has_due(&self) -> bool {
        !self.due.is_empty()
    }

    pub fn next(&self, now: Duration) -> Option<Queue> {
        [Resource::MailServer, Resource::WebhookEndpoint, Resource::Provider, Resource::Database]
            .into_iter()
            .find_map(|resource| self.next_for_resource(resource, now))
    }

    fn next_for_resource(&self, resource: Resource, now: Duration) -> Option<Queue> {
        let limits = Limits::of(resource);
        let running = self.running.iter().filter(|slot| slot.resource == resource);
        let mut running_by_workspace = HashMap::new();
        let mut running_by_queue = HashMap::new();
        for slot in running.clone() {
            *running_by_workspace.entry(slot.queue.workspace).or_insert(0) += 1;
            *running_by_queue.entry(&slot.queue).or_insert(0) += 1;
        }
        let taken = Some(running.clone().count()).filter(|taken| *taken < limits.slots)?;
        let latest_paced = running.filter(|slot| slot.is_paced).map(|slot| slot.started).max();
        let pace_allows = |is_responsive| {
            limits.pace(taken, is_responsive).zip(latest_paced).is_none_or(|(pace, at)| now >= at + pace)
        };
        let any_may_start = pace_allows(false);
        let fast_may_start = pace_allows(true);
        let ranked =
            self.due.iter().filter(|(_, due_queue)| due_queue.resource == resource).filter_map(|(queue, due_queue)| {
                let running_in_workspace = (any_may_start || (fast_may_start && self.fast_queues.contains_key(queue)))
                    .then(|| running_by_workspace.get(&queue.workspace).copied().unwrap_or(0))?;
                let has_slot = (running_in_workspace == 0
                    || (taken < limits.shared_slots && running_in_workspace < limits.slots_per_workspace))
                    && running_by_queue.get(queue).is_none_or(|n| *n < limits.slots_per_queue);
                let waits_for_priority_mail = resource == Resource::MailServer
                    && !queue.is_priority()
                    && self.workspaces_with_priority_mail.contains(&queue.workspace);
                // New queues alternate with those that have run. A queue is out of turn if it is new and the last slot
                // went to a new queue, or if neither is new.
                let is_out_of_turn = due_queue.position.is_none() == self.last_ran_new_queue.contains(&resource);
                // The lowest rank runs first. The fields are compared in order.
                let rank = (
                    running_in_workspace,
                    is_out_of_turn,
                    due_queue.position,
                    !queue.is_priority(),
                    Reverse(due_queue.due_since),
                    &queue.lane,
                );
                (has_slot && !waits_for_priority_mail).then_some((rank, queue))
            });
        ranked.min_by(|one, other| one.0.cmp(&other.0)).map(|(_, queue)| queue.clone())
    }

    pub fn start(&mut self, queue: Queue, now: Duration) -> Slot {
        let resource = queue.resource();
        if self.due.get_mut(&queue).is_some_and(|due_queue| due_queue.position.replace(now).is_none()) {
            self.last_ran_new_queue.insert(resource);
        } else {
            self.last_ran_new_queue.remove(&resource);
        }
        let taken = self.running.iter().filter(|slot| slot.resource == resource).count();
        let is_paced = Limits::of(resource).pace(taken, self.fast_queues.contains_key(&queue)).is_some();
        let slot = Slot { queue, resource, started: now, is_paced };
        self.running.push(slot.clone());
        slot
    }

    pub fn end(&mut self, slot: &Slot, now: Duration) {
        if let Some(index) = self.running.iter().position(|running| running == slot) {
            self.running.swap_remove(index);
        }
        let took = now.saturating_sub(slot.started);
        if let Some(due_queue) = self.due.get_mut(&slot.queue) {
            due_queue.position = Some(now + took * SLOWNESS_PENALTY);
        }
        if took < FAST_JOB_THRESHOLD {
            self.fast_queues.insert(slot.queue.clone(), now);
        } else {
            self.fast_queues.remove(&slot.queue);
        }
    }
}

#[cfg(test)]
mod tests;
