//! The Overview: a workspace's figures, and what needs attention.

mod figures;

use figures::Figures;

use super::activation::GoLiveForm;
use super::restored::RestartForm;
use crate::commerce::billing::payouts::{Timing, Upcoming};
use crate::commerce::billing::record::BillingRecord;
use crate::commerce::payments::attention::Attention;
use crate::commerce::payments::checkout::{self, Session};
use crate::commerce::payments::invoices::{self, Invoice};
use crate::commerce::payments::payment::{self, Payment};
use crate::commerce::reports::volume::{Range, Volume};
use crate::commerce::webhooks;
use crate::commerce::webhooks::endpoints::Endpoint;
use crate::tenancy::sso;
use crate::tenancy::team::handover_review::Item;
use crate::tenancy::team::invitations::Offer;
use crate::tenancy::workspaces::keys::{self, ApiKey};
use crate::types::values::{Mode, Period};
use crate::web::dashboard::workspace::transfer::ReviewForm;
use crate::web::dashboard::workspace::workspaces::offers;
use crate::web::layout;
use crate::web::prelude::*;
use crate::workflows::lifecycle::activation::Checklist;
use crate::workflows::lifecycle::failed_jobs::{self, FailedJobNotice};
use crate::workflows::lifecycle::handover::{self, ToReview};
use crate::workflows::lifecycle::restore_tasks::RestoreTasks;

const MAX_ROWS_PER_LIST: u16 = 6;
/// How long after a restore from backup the Overview links to the page for recording lost payments.
const RESTORE_NOTICE_PERIOD: Period = Period::days(30);

form! {
    /// The days and the currency that the figures are for.
    pub struct OverviewQuery {
        period: String = t!("Period"),
        currency: String = t!("Currency"),
    }
}

#[derive(Template)]
#[template(path = "dashboard/home/overview/show.jinja")]
struct OverviewPage<'a> {
    page: &'a Dashboard,
    figures: Figures<'a>,
    next_payout: Option<Upcoming>,
    /// The newest payments.
    payments: Vec<Payment>,
    /// The payments that are flagged as needing attention.
    unusual: Vec<Payment>,
    /// Checkouts whose buyer has reported a bank transfer.
    to_confirm: Page<Session>,
    past_due: Page<Invoice>,
    unsent_renewals: Vec<Invoice>,
    /// Whether to show the Owner the link for recording payments that a restore from backup lost.
    was_restored_lately: bool,
    /// The steps to go live. `None` if the workspace is live or archived.
    checklist: Option<Checklist>,
    /// The user's open invitations to other workspaces.
    offers: Vec<Offer>,
    /// The keys and endpoints that former members created, which need a review.
    keys: Vec<(Mode, ApiKey)>,
    endpoints: Vec<(Mode, Endpoint)>,
    payouts_paused: bool,
    /// Whether the Owner has no recovery codes for single sign-on.
    lacks_sso_recovery_codes: bool,
    attention: Attention,
    restore_tasks: RestoreTasks,
    failed_jobs: Vec<FailedJobNotice>,
    /// What a new Owner still has to review after a transfer.
    to_review: Vec<(Item, ToReview)>,
}

pub fn show(page: &Dashboard, query: Query<OverviewQuery>) -> Result<Response> {
    let offers = offers(page)?;
    let content = page.scope.read(|view| {
        let range = query.period.parse().unwrap_or(Range::ThirtyDays);
        let volume = Volume::of(view, range, query.currency.parse().ok())?;
        let record = BillingRecord::get(view)?;

        let to_confirm = checkout::Filter { status: Some(checkout::Status::PendingReview), ..Default::default() };
        let past_due = invoices::Filter { status: Some(invoices::Status::PastDue), ..Default::default() };
        let attention = Attention::of(view)?;
        let has_restore_tasks = attention.has_restore_tasks[0] && page.may(Action::ManageCommerce);
        let is_new_owner = attention.has_handover_reviews && page.may(Action::Transfer);
        Ok(OverviewPage {
            page,
            offers,
            keys: keys::review::of_both_modes(view, None)?,
            endpoints: webhooks::review::of_both_modes(view, None)?,
            payouts_paused: record.payouts_paused,
            lacks_sso_recovery_codes: page.role == Role::Owner && sso::lacks_recovery_codes(view)?,
            to_review: if is_new_owner { handover::left_to_review(view)? } else { Vec::new() },
            restore_tasks: if has_restore_tasks { RestoreTasks::of(view)? } else { RestoreTasks::default() },
            attention,
            failed_jobs: failed_jobs::list(view, MAX_ROWS_PER_LIST.into())?,
            next_payout: Upcoming::of(view, &record, volume.currency)?,
            figures: Figures::new(page, range, volume),
            payments: payment::list(view, &Default::default(), Paging::newest(MAX_ROWS_PER_LIST))?.rows,
            unusual: payment::needing_attention(view, MAX_ROWS_PER_LIST)?,
            to_confirm: checkout::list(view, &to_confirm, Paging::newest(MAX_ROWS_PER_LIST))?,
            past_due: invoices::list(view, &past_due, Paging::newest(MAX_ROWS_PER_LIST))?,
            unsent_renewals: invoices::unsent_renewals(view, MAX_ROWS_PER_LIST.into())?,
            was_restored_lately: page.role == Role::Owner
                && view.workspace.predates_restore(view.now - RESTORE_NOTICE_PERIOD),
            checklist: (!view.workspace.is_live && !view.workspace.is_archived())
                .then(|| Checklist::with_record(view, &record))
                .transpose()?,
        })
    })?;
    page.render(&content)
}
