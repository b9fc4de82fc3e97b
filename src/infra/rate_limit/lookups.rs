//! A lookup asks a payment provider for the status of an order or a refund. Background lookups are paced well below the
//! provider's rate limit for one account, leaving room for buyers' checkouts.
//! Xendit allows 600 calls a minute to each endpoint, and 60 in test mode. Midtrans publishes no figure.

use std::collections::{HashMap, VecDeque};

use chrono::TimeDelta;
use parking_lot::Mutex;

use crate::types::values::{Mode, Timestamp, hash_token};

const WINDOW: TimeDelta = TimeDelta::minutes(1);
/// The limit for each provider account and priority.
const LIVE_PER_WINDOW: u16 = 120;
const TEST_PER_WINDOW: u16 = 20;

/// Each priority has its own quota, so that routine lookups do not delay an order that is being paid.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LookupPriority {
    /// A lookup of an open order or a pending refund.
    Urgent,
    /// A lookup of an order that was paid earlier.
    Routine,
}

#[derive(Default)]
pub struct LookupPacer {
    /// Keyed by the hash of the provider account's key, and the priority.
    windows: Mutex<HashMap<(String, LookupPriority), Window>>,
}

struct Window {
    /// When each recent lookup began, oldest first.
    starts: VecDeque<Timestamp>,
    /// The latest time to which a lookup was deferred.
    last_deferral: Timestamp,
}

impl LookupPacer {
    /// Counts a lookup and returns `None` if it may run now. Otherwise returns when to try again. Retry times are
    /// spread out, so that a backlog stays within the limit.
    pub fn admit_or_defer(
        &self,
        account_key: &str,
        mode: Mode,
        priority: LookupPriority,
        now: Timestamp,
    ) -> Option<Timestamp> {
        let limit = if mode == Mode::Live { LIVE_PER_WINDOW } else { TEST_PER_WINDOW };
        let empty = || Window { starts: VecDeque::new(), last_deferral: now };
        let mut windows = self.windows.lock();
        let window = windows.entry((hash_token(account_key), priority)).or_insert_with(empty);
        // A start far in the future means that the clock has been set back, so the count begins again.
        if window.starts.back().is_some_and(|latest| *latest > now + WINDOW) {
            *window = empty();
        }
        window.starts.retain(|start| now - *start < WINDOW);
        if window.starts.len() < usize::from(limit) {
            window.starts.push_back(now);
            return None;
        }
        let next_free = *window.starts.front()? + WINDOW;
        window.last_deferral = next_free.max(window.last_deferral + WINDOW / i32::from(limit));
        Some(window.last_deferral)
    }
}
