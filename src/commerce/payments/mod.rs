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
pub mod suspense;
pub mod volume;

use crate::infra::mail::Mail;
use crate::tenancy::workspaces::{Change, View};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::paths::PathPattern;
use crate::types::values::Mode;

/// Fails if the workspace cannot request or take payments: it is archived, not live yet, or suspended.
pub fn require_accepting_payments(view: &View) -> Result<()> {
    if view.workspace.is_archived() {
        Err(Error::archived())
    } else if view.mode == Mode::Live && !view.workspace.is_live {
        Err(Error::conflict(t!("This workspace has not gone live, so it takes no real payments yet.")))
    } else if view.mode == Mode::Live && view.workspace.suspension_reason.is_some() {
        Err(Error::conflict(t!("This workspace cannot take real payments just now.")))
    } else {
        Ok(())
    }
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
