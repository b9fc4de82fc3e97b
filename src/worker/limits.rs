//! How many jobs of one kind may run at once in one database. Each has a thread while it runs.

use std::time::Duration;

use crate::infra::jobs::Work;

pub struct Crew {
    pub seats: usize,
    /// Once this many are taken, the rest are for workspaces that have none.
    pub shared_seats: usize,
    pub seats_per_workspace: usize,
    pub seats_per_queue: usize,
    /// For calls to servers that may hang: how long one can take.
    longest_call: Option<Duration>,
}

impl Crew {
    pub fn of(work: Work) -> Self {
        let (seats, shared_seats, seats_per_workspace, seats_per_queue, seconds) = match work {
            // A workspace's writes take turns anyway.
            Work::Database => (3, 3, 1, 1, None),
            Work::Relay => (16, 6, 6, 6, None),
            Work::Provider => (96, 96, 1, 1, Some(20)),
            Work::Endpoint => (192, 192, 16, 1, Some(10)),
        };
        Self {
            seats,
            shared_seats,
            seats_per_workspace,
            seats_per_queue,
            longest_call: seconds.map(Duration::from_secs),
        }
    }

    /// How long the latest paced call must have hung before this one may start, or `None` if it is not paced.
    ///
    /// A third of the seats are for anyone, and a third for queues that answered briskly last time. The rest are given
    /// out no faster than hanging calls give them back, so however many hang, there is always one about to be given.
    pub fn pace(&self, taken: usize, is_brisk: bool) -> Option<Duration> {
        let third = self.seats / 3;
        let unpaced = if is_brisk { 2 * third } else { third };
        self.longest_call.filter(|_| taken >= unpaced)?.checked_div(u32::try_from(third).ok()?)
    }
}
