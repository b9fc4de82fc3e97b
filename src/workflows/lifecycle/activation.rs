//! Turning on live mode, and the checklist that must be complete first.

use serde_json::json;

use crate::commerce::billing::payouts;
use crate::commerce::billing::record::BillingRecord;
use crate::commerce::brand::templates;
use crate::commerce::payments::methods::{self, Method};
use crate::infra::jobs::JobFilter;
use crate::tenancy::team::members;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Scope, View};
use crate::types::error::{Error, Result};
use crate::types::values::Mode;
use crate::workflows::setup;

pub struct Checklist {
    pub owner_is_verified: bool,
    pub has_business_details: bool,
    /// `None` where there are no payouts, so that no account is needed.
    pub has_payout_account: Option<bool>,
    pub has_live_method: bool,
}

impl Checklist {
    pub fn of(view: &mut View) -> Result<Self> {
        let record = BillingRecord::get(view)?;
        Self::with_record(view, &record)
    }

    pub fn with_record(view: &mut View, record: &BillingRecord) -> Result<Self> {
        let owner = members::owner(view)?;
        let methods = view.in_mode(Mode::Live, methods::list)?;
        Ok(Self {
            owner_is_verified: owner.email_verified,
            has_business_details: record.invoice_address.is_some(),
            has_payout_account: payouts::are_offered(&view.platform, &view.workspace)
                .then_some(record.sealed_payout_account.is_some()),
            has_live_method: methods.iter().any(|method| {
                method.kind == Method::BankTransfer || method.route(view, view.workspace.region).is_some()
            }),
        })
    }

    pub fn is_complete(&self) -> bool {
        self.owner_is_verified
            && self.has_business_details
            && self.has_payout_account != Some(false)
            && self.has_live_method
    }
}

#[derive(Default)]
pub struct Choices {
    /// Whether to copy the plans of test mode. Its templates are copied in any case, the first time.
    pub copy_setup: bool,
    /// Whether the user has confirmed that a staging or development workspace is to take real payments.
    pub is_confirmed: bool,
}

pub fn go_live(scope: &Scope, choices: &Choices) -> Result<()> {
    scope.write(Action::GoLive, |change| {
        if change.workspace.is_live {
            return Err(Error::conflict(t!("This workspace is live already.")));
        }
        if !Checklist::of(change)?.is_complete() {
            return Err(Error::conflict(t!("Finish the checklist before you go live.")));
        }
        if let Some(environment) = change.workspace.non_production().filter(|_| !choices.is_confirmed) {
            let warning = t!(
                "This workspace is marked {environment}. Tick the box to take real payments anyway.",
                environment = environment.label()
            );
            return Err(Error::invalid("confirm", warning));
        }
        if choices.copy_setup {
            setup::copy_test_to_live(change)?;
        } else if !change.workspace.has_been_live {
            templates::copy_to_live_mode(change)?;
        }
        change.workspace.is_live = true;
        change.workspace.has_been_live = true;
        change.run_jobs_now(JobFilter::HeldInvoices)?;
        let entry =
            Entry::new(AuditAction::WorkspaceWentLive, change.workspace.id, audit_msg!("{actor} turned live mode on."));
        change.audit(entry.before(json!({ "live": false })).after(json!({ "live": true })))
    })
}
