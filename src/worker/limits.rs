//! How many jobs of one kind may run at once in one database. Each running job takes a slot and a thread.

use std::time::Duration;

use crate::infra::jobs::Resource;

pub struct Limits {
    pub slots: usize,
    /// Once this many slots are taken, the rest are reserved for workspaces with no running job.
    pub shared_slots: usize,
    pub slots_per_workspace: usize,
    pub slots_per_queue: usize,
    /// The timeout of one call, for jobs that call a server that may hang.
    call_timeout: Option<Duration>,
}

impl Limits {
    pub fn of(resource: Resource) -> Self {
        let (slots, shared_slots, slots_per_workspace, slots_per_queue, timeout_seconds) = match resource {
            // A workspace's writes are serialised, so a second slot would not help it.
            Resource::Database => (3, 3, 1, 1, None),
            Resource::MailServer => (16, 6, 6, 6, None),
            Resource::Provider => (96, 96, 1, 1, Some(20)),
            Resource::WebhookEndpoint => (192, 192, 16, 1, Some(10)),
        };
        Self {
            slots,
            shared_slots,
            slots_per_workspace,
            slots_per_queue,
            call_timeout: timeout_seconds.map(Duration::from_secs),
        }
    }

    /// The minimum gap between the starts of paced calls, or `None` if this call can start at once. `taken` is the
    /// number of slots in use, and `is_responsive` is whether the queue's last call was fast. The first third of the
    /// slots are open to any queue, and the second third to responsive queues. Beyond that, calls are paced: they start
    /// no faster than hanging calls time out, so a slot is always about to be free however many calls hang.
    pub fn pace(&self, taken: usize, is_responsive: bool) -> Option<Duration> {
        let third = self.slots / 3;
        let unpaced = if is_responsive { 2 * third } else { third };
        self.call_timeout.filter(|_| taken >= unpaced)?.checked_div(u32::try_from(third).ok()?)
    }
}
