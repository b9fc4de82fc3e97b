//! Checkouts, invoices, payments and refunds: the operations that the dashboard, the hosted pages and the API share.

pub mod attention;
pub mod balance;
pub mod charges;
pub mod checkout;
pub mod close_invoice;
mod counters;
mod description;
pub mod fee_schedule;
pub mod fees;
pub mod invoices;
pub mod lines;
pub mod methods;
pub mod payment;
pub mod refunds;
pub mod simulator;
pub mod suspense;
pub mod tax;
pub mod tax_sums;
pub mod volume;

use crate::infra::mail::Mail;
use crate::tenancy::workspaces::{Activity, Change, View};
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::paths::PathPattern;
use crate::types::values::Mode;

pub fn require_accepting_payments(view: &View) -> Result<()> {
    view.workspace.require(if view.mode == Mode::Live {
        Activity::TakeLivePayments
    } else {
        Activity::TakeTestPayments
    })
}

/// The full URL of a buyer's page, such as `paths::HOSTED_CHECKOUT`.
fn hosted_url(view: &View, page: &str, id: &str) -> String {
    view.platform.config.url(&page.with(&view.workspace.slug).with(id))
}

/// Starts an email about money, marked as a test if it comes from test mode.
fn new_mail(change: &Change, subject: Phrase) -> Mail {
    match change.mode {
        Mode::Live => Mail::new(subject),
        Mode::Test => Mail::new(t!("[Test] {subject}", subject))
            .footnote(t!("This is from test mode. No real money is involved.")),
    }
}
