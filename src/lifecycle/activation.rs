//! Going live.

use serde_json::json;

use crate::{
    billing::record::BillingRecord,
    error::{Error, Result},
    identity::users,
    payments::{invoices, methods},
    team::members,
    values::Mode,
    workspaces::{Action, Scope, View, audit::Entry},
};

pub struct Checklist {
    pub owner_is_verified: bool,
    pub has_business_details: bool,
    pub has_payout_account: bool,
    pub has_live_method: bool,
}

impl Checklist {
    pub fn of(view: &mut View) -> Result<Self> {
        let record = BillingRecord::get(view)?;
        Self::with_record(view, &record)
    }

    pub fn with_record(view: &mut View, record: &BillingRecord) -> Result<Self> {
        let owner = members::owner(view)?;
        Ok(Self {
            owner_is_verified: users::by_email(&view.platform, &owner.email)?.is_some_and(|user| user.email_verified),
            has_business_details: record.invoice_address.is_some(),
            has_payout_account: record.payout_account(view)?.is_some(),
            has_live_method: view.in_mode(Mode::Live, methods::bank_transfer)?.is_some()
                || !view.in_mode(Mode::Live, methods::routes)?.is_empty(),
        })
    }

    pub fn is_complete(&self) -> bool {
        self.owner_is_verified && self.has_business_details && self.has_payout_account && self.has_live_method
    }
}

pub fn go_live(scope: &Scope) -> Result<()> {
    scope.write(Action::GoLive, |change| {
        if change.workspace.is_live {
            return Err(Error::conflict("This workspace is live already."));
        }
        if !Checklist::of(change)?.is_complete() {
            return Err(Error::conflict("Finish the checklist before you go live."));
        }
        (change.workspace.is_live, change.workspace.has_been_live) = (true, true);
        invoices::release_held(change)?;
        let entry = Entry::new("workspace.went_live", change.workspace.id, "turned live mode on");
        change.audit(entry.before(json!({ "live": false })).after(json!({ "live": true })))
    })
}
