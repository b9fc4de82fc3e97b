//! Deletes expired rows. Correctness does not depend on this, since every deadline is also checked on use.

use chrono::TimeDelta;

use crate::identity::sign_ins::IDLE_LIFETIME;
use crate::infra::db::{Database, Rows};
use crate::infra::jobs;
use crate::types::error::Result;
use crate::types::values::Timestamp;

const ROWS_PER_STEP: usize = 200;
const FAILED_MAIL_RETENTION: TimeDelta = TimeDelta::days(30);

/// Cleans up one database, and returns how many rows were deleted.
pub fn run(database: &Database, now: Timestamp) -> Result<usize> {
    let by_expiry = |table| Rows::expired(table, "expires_at", now.millis());
    let expired = match database.region {
        // `spent_requests` holds the idempotency keys that have been used.
        Some(_) => vec![by_expiry("spent_requests")],
        None => {
            let idle = Rows::expired("sign_ins", "last_seen_at", (now - IDLE_LIFETIME).millis());
            // `gains` holds the short-lived blocks on an account's deletion. See
            // `erasure::with_account_deletion_blocked`.
            let with_expiry = ["account_links", "sign_ups", "throttles", "gains", "spent_forms"].map(by_expiry);
            [idle].into_iter().chain(with_expiry).collect()
        }
    };
    let mut total = jobs::delete_failed_mail(database, now - FAILED_MAIL_RETENTION)?;
    for rows in expired {
        let mut deleted = ROWS_PER_STEP;
        while deleted == ROWS_PER_STEP {
            deleted = rows.delete_some(&mut *database.writer()?, ROWS_PER_STEP)?;
            total += deleted;
        }
    }
    // This also finishes a purge that was killed just before it truncated the write-ahead log.
    database.truncate_wal().map(|()| total)
}
