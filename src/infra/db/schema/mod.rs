//! The tables, for diesel. One definition serves SQLite and PostgreSQL.
//!
//! Times are milliseconds since the Unix epoch, and amounts are in minor units. A `sealed_` column is encrypted.

mod accounting;
mod billing;
mod directory;
mod payment;
mod security;
mod uploads;
mod volume;
mod webhook;
mod workspace;

pub use accounting::*;
pub use billing::*;
pub use directory::*;
pub use payment::*;
pub use security::*;
pub use uploads::*;
pub use volume::*;
pub use webhook::*;
pub use workspace::*;

diesel::table! {
    installation (database_name) {
        database_name -> Text,
        // The fingerprint of every secret key that may have encrypted data here, separated by spaces.
        secret_check -> Text,
        // A random id that the three databases of one installation share.
        id -> Nullable<Text>,
        /// The version of the data format.
        format -> BigInt,
        /// Set on the source and the target of `copy-to-postgres` while they must not be served.
        copy_state -> Nullable<Text>,
        // This table's OID on PostgreSQL. A restore changes the real one, which is how it is detected.
        table_oid -> Nullable<BigInt>,
        // When the most recently restored backup was taken.
        restored_from -> Nullable<BigInt>,
        /// The last time that a server recorded, for detecting clock leaps. Used only in the directory.
        clock_seen_at -> Nullable<BigInt>,
        /// Whether a restore has put payouts on hold. Used only in a region.
        payouts_held -> Bool,
    }
}

diesel::table! {
    jobs (id) {
        id -> Text,
        workspace_id -> Nullable<Text>,
        /// With `workspace_id`, this names the job's queue.
        lane -> Text,
        /// The id or topic that the job is about, by which it can be found or cancelled.
        subject -> Text,
        payload -> Text,
        run_at -> BigInt,
        attempts -> BigInt,
        // True once the job has been given up, and not while it is still being retried.
        failed -> Bool,
        last_error -> Nullable<Text>,
    }
}
