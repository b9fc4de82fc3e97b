//! Rate limits for a workspace's API reads, writes and exports, and for provider lookups. Each server counts in memory.

mod lookups;

use std::num::NonZeroU32;

pub use lookups::{LookupPacer, LookupPriority};

use governor::{
    Quota, RateLimiter,
    clock::{Clock, DefaultClock},
    middleware::StateInformationMiddleware,
    state::keyed::DefaultKeyedStateStore,
};

use crate::infra::config::Config;
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::{Mode, WorkspaceId};

/// Enough for an identity provider's first sync of a full workspace.
const SCIM_PER_MINUTE: NonZeroU32 = NonZeroU32::new(6000).unwrap();

type Key = (WorkspaceId, Mode);

pub struct RateLimits {
    pub reads: RateLimit,
    pub writes: RateLimit,
    pub exports: RateLimit,
    pub scim: RateLimit,
    pub lookups: LookupPacer,
}

pub struct RateLimit {
    /// Builds the error message from the limit.
    over_limit_message: fn(u32) -> Phrase,
    quota: Quota,
    /// `None` if rate limits are turned off.
    limiter: Option<RateLimiter<Key, DefaultKeyedStateStore<Key>, DefaultClock, StateInformationMiddleware>>,
}

pub struct QuotaStatus {
    pub limit: u32,
    pub remaining: u32,
    /// Seconds until the whole limit is available again.
    pub reset_seconds: u64,
}

impl RateLimits {
    pub fn new(config: &Config) -> Self {
        let new_limit = |over_limit_message, quota| RateLimit {
            over_limit_message,
            quota,
            limiter: config.rate_limits.then(|| RateLimiter::keyed(quota).with_middleware()),
        };
        Self {
            reads: new_limit(
                |most| english!("A workspace can make {most} reads a second in each mode."),
                Quota::per_second(config.api_reads_per_second),
            ),
            writes: new_limit(
                |most| english!("A workspace can make {most} writes a second in each mode."),
                Quota::per_second(config.api_writes_per_second),
            ),
            exports: new_limit(
                |most| t!("A workspace can run {most} exports a minute in each mode.", most),
                Quota::per_minute(config.exports_per_minute),
            ),
            scim: new_limit(
                |most| english!("A workspace can make {most} SCIM requests a minute."),
                Quota::per_minute(SCIM_PER_MINUTE),
            ),
            lookups: LookupPacer::default(),
        }
    }
}

impl RateLimit {
    /// Counts one request. Returns the remaining quota, and an error if the request is over the limit.
    pub fn check(&self, workspace: WorkspaceId, mode: Mode) -> (QuotaStatus, Result<()>) {
        let limit = self.quota.burst_size().get();
        let (remaining, verdict) = match self.limiter.as_ref().map(|limiter| limiter.check_key(&(workspace, mode))) {
            None => (limit, Ok(())),
            Some(Ok(state)) => (state.remaining_burst_capacity(), Ok(())),
            Some(Err(wait)) => {
                let seconds = wait.wait_time_from(DefaultClock::default().now()).as_secs() + 1;
                let message = (self.over_limit_message)(limit).then(t!("Try again in {seconds} s.", seconds));
                (0, Err(Error::Throttled { message, retry_after_seconds: seconds.try_into().unwrap_or(1) }))
            }
        };
        let time_until_full = self.quota.replenish_interval() * limit.saturating_sub(remaining);
        (
            QuotaStatus {
                limit,
                remaining,
                reset_seconds: time_until_full.as_secs() + u64::from(time_until_full.subsec_nanos() > 0),
            },
            verdict,
        )
    }
}
