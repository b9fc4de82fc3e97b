use crate::commerce::payments::methods::Method;
use crate::tenancy::team::members::{self, Member};
use crate::tenancy::team::{handover_review, transfers};
use crate::tenancy::workspaces::Transfer;
use crate::web::auth::OptingOut;
use crate::web::prelude::*;
use crate::workflows::lifecycle::handover::{self, Answer, Decision, DirectAccount, Finances};

const TRANSFER: &str = "/dashboard/settings/workspace/transfer";

#[derive(Template)]
#[template(path = "dashboard/workspace/settings/transfer.jinja")]
struct TransferPage<'a> {
    page: &'a Dashboard,
    /// The pending transfer, with the name of its recipient.
    pending: Option<(Transfer, String)>,
    /// The id and label of each member who can receive ownership.
    candidates: Vec<(String, Phrase)>,
    finances: Finances,
    accounts: Vec<DirectAccount>,
}

impl TransferPage<'_> {
    fn method_labels(&self) -> Vec<Phrase> {
        self.accounts.iter().map(|account| account.method.label()).collect()
    }

    /// Whether this decision's radio button stays selected when the form is shown again after an error. It does not if
    /// the account has changed since the form was first shown.
    fn is_chosen(&self, account: &DirectAccount, decision: &Decision) -> bool {
        let answer = posted_answer(self.page, account.method);
        answer.fingerprint == account.fingerprint && answer.decision == decision.as_str()
    }
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let mut members = members::list(view)?;
    members.sort_by_cached_key(|member| member.person.label().to_lowercase());
    let pending = page.workspace().pending_transfer(page.platform.now()).and_then(|transfer| {
        Some((transfer, members.iter().find(|member| member.person.id == transfer.to)?.person.label()))
    });
    let candidates = members.iter().filter(|member| transfers::can_receive_ownership(member.membership.role)).map(
        |Member { person, membership }| {
            (person.id.to_string(), t!("{name}, {role}", name = person.label(), role = membership.role.label()))
        },
    );
    let content = TransferPage {
        page,
        pending,
        candidates: candidates.collect(),
        finances: Finances::of(view)?,
        accounts: handover::direct_accounts(view)?,
    };
    Ok(page.may_leave_for_provider(page.render(t!("Transfer ownership"), &content)?))
}

pub fn start(page: &Dashboard) -> Result<Reply> {
    page.with_reauthentication_for(Action::Transfer, TRANSFER, |confirmed| {
        let name = transfers::start(&page.scope, confirmed, page.posted.get("user_id"))?;
        page.done(
            t!("{name} has {term} to accept. Until then you remain the Owner.", name, term = transfers::LIFETIME),
            TRANSFER,
        )
    })
}

pub fn accept(page: &Dashboard) -> Result<Reply> {
    let are_payouts_held =
        handover::accept(&page.scope, page.posted.get("transfer_id"), |method| posted_answer(page, method))?;
    let advice = are_payouts_held.then_some(t!("Please confirm its payout account."));
    page.done(
        t!("You now own {workspace}.", workspace = page.workspace().name).then(advice),
        "/dashboard/settings/billing",
    )
}

/// Cancels the transfer as the Owner, or declines it as the recipient.
pub fn cancel(page: &OptingOut) -> Result<Reply> {
    transfers::cancel(&page.withdrawal, page.posted.get("transfer_id"))?;
    let is_owner = page.active().is_some_and(|(membership, _)| membership.role() == Role::Owner);
    let notice = if is_owner { t!("The transfer is cancelled.") } else { t!("You have declined the transfer.") };
    page.done(notice, "/dashboard/settings/workspace")
}

/// Ticks off one item that a new Owner has to review after a transfer.
pub fn mark_reviewed(page: &Dashboard) -> Result<Reply> {
    handover_review::mark_reviewed(&page.scope, page.posted.get("item"))?;
    Ok(Reply::see_other("/dashboard"))
}

/// The recipient's decision on one payment method, with the fingerprint of the account that the form showed.
fn posted_answer(page: &Dashboard, method: Method) -> Answer<'_> {
    Answer { decision: page.posted.get(method.as_str()), fingerprint: page.posted.get(&format!("_shown_{method}")) }
}
