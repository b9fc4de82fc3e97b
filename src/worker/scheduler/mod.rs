//! Which queue's turn it is. It knows no clock and no database: times are spans since some start.
//!
//! The workspace with the fewest jobs running goes first. Then queues that have had no turn yet alternate with those
//! that have. Of the former, awaited mail leads and then the latest to fall due, so a lone job never stands behind a
//! crowd that came just before it. The latter go round in order, and a slow turn puts a queue further back.

use std::{
    cmp::Reverse,
    collections::{HashMap, HashSet},
    time::Duration,
};

use super::limits::Crew;
use crate::infra::jobs::{Queue, Work};
use crate::types::values::{Instant, WorkspaceId};

const BRISK: Duration = Duration::from_secs(1);
/// A queue goes back by this many times what its turn took.
const SETBACK: u32 = 4;
const REMEMBERED: Duration = Duration::from_secs(600);

#[derive(Default)]
pub struct Rota {
    due: HashMap<Queue, Waiting>,
    /// The workspaces with awaited mail due. Their other mail waits.
    awaiting: HashSet<Option<WorkspaceId>>,
    /// When each queue last had a brisk turn, unless it has had a slow one since.
    brisk: HashMap<Queue, Duration>,
    running: Vec<Turn>,
    /// The kinds of work whose latest turn went to a newcomer.
    after_newcomer: HashSet<Work>,
}

struct Waiting {
    work: Work,
    since: Instant,
    /// Its place in the round, once it has had a turn.
    place: Option<Duration>,
}

#[derive(Clone, PartialEq)]
pub struct Turn {
    queue: Queue,
    work: Work,
    started: Duration,
    is_paced: bool,
}

impl Rota {
    /// Takes a fresh list of the queues that have jobs due.
    pub fn see(&mut self, due: Vec<(Queue, Instant)>, now: Duration) {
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
        let (crew, running) = (Crew::of(work), self.running.iter().filter(|turn| turn.work == work));
        let (mut of_workspace, mut of_queue) = (HashMap::new(), HashMap::new());
        for turn in running.clone() {
            *of_workspace.entry(turn.queue.workspace).or_insert(0) += 1;
            *of_queue.entry(&turn.queue).or_insert(0) += 1;
        }
        let taken = Some(running.clone().count()).filter(|taken| *taken < crew.seats)?;
        let latest_paced = running.filter(|turn| turn.is_paced).map(|turn| turn.started).max();
        let is_in_pace =
            |is_brisk| crew.pace(taken, is_brisk).zip(latest_paced).is_none_or(|(pace, at)| now >= at + pace);
        let (anyone_may, brisk_may) = (is_in_pace(false), is_in_pace(true));
        let ranked = self.due.iter().filter(|(_, waiting)| waiting.work == work).filter_map(|(queue, waiting)| {
            let busy = (anyone_may || (brisk_may && self.brisk.contains_key(queue)))
                .then(|| of_workspace.get(&queue.workspace).copied().unwrap_or(0))?;
            let has_seat = (busy == 0 || (taken < crew.shared_seats && busy < crew.seats_per_workspace))
                && of_queue.get(queue).is_none_or(|n| *n < crew.seats_per_queue);
            let gives_way = work == Work::Relay && !queue.is_awaited() && self.awaiting.contains(&queue.workspace);
            let is_out_of_turn = waiting.place.is_none() == self.after_newcomer.contains(&work);
            let rank = (busy, is_out_of_turn, waiting.place, !queue.is_awaited(), Reverse(waiting.since), &queue.lane);
            (has_seat && !gives_way).then_some((rank, queue))
        });
        ranked.min_by(|one, other| one.0.cmp(&other.0)).map(|(_, queue)| queue.clone())
    }

    pub fn start(&mut self, queue: Queue, now: Duration) -> Turn {
        let work = queue.work();
        if self.due.get_mut(&queue).is_some_and(|waiting| waiting.place.replace(now).is_none()) {
            self.after_newcomer.insert(work);
        } else {
            self.after_newcomer.remove(&work);
        }
        let taken = self.running.iter().filter(|turn| turn.work == work).count();
        let is_paced = Crew::of(work).pace(taken, self.brisk.contains_key(&queue)).is_some();
        let turn = Turn { queue, work, started: now, is_paced };
        self.running.push(turn.clone());
        turn
    }

    pub fn end(&mut self, turn: &Turn, now: Duration) {
        if let Some(index) = self.running.iter().position(|running| running == turn) {
            self.running.swap_remove(index);
        }
        let took = now.saturating_sub(turn.started);
        if let Some(waiting) = self.due.get_mut(&turn.queue) {
            waiting.place = Some(now + took * SETBACK);
        }
        if took < BRISK {
            self.brisk.insert(turn.queue.clone(), now);
        } else {
            self.brisk.remove(&turn.queue);
        }
    }
}

#[cfg(test)]
mod tests;
