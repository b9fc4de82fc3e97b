//! The server under test, the clients that drive it, and stand-ins for other services.

mod api;
mod app;
mod browser;
mod connection;
mod controls;
mod database;
pub mod device;
pub mod files;
pub mod huudis;
mod mail;
mod page;
pub mod providers;
pub mod search;
pub mod smtp;
pub mod sql_guard;
pub mod stand_in;
mod team;
mod trade;

pub use api::{Key, hmac_hex};
pub use app::{App, START};
pub use browser::{Browser, PASSWORD};
pub use chrono::TimeDelta;
pub use controls::{SECURITY, Scim};
pub use database::{DIRECTORY, Databases, JAKARTA, SINGAPORE};
pub use mail::Mail;
pub use page::{Form, Page, unnamed};
pub use serde_json::{Value, json};
pub use team::Team;
pub use trade::BANK;

pub const SECOND: TimeDelta = TimeDelta::seconds(1);

pub fn days(count: i64) -> TimeDelta {
    TimeDelta::days(count)
}

/// Runs the calls at the same moment, and returns their results in order.
pub fn at_once<T: Send>(count: usize, call: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let start = &std::sync::Barrier::new(count);
    let call = &call;
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..count).map(|index| scope.spawn(move || (start.wait(), call(index)).1)).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// The flag that gives a server a managed account in Jakarta, without which it shows no payouts.
pub const MANAGED: &str = "--managed-id-jakarta=xendit:xnd_production_operator:operator-token";
