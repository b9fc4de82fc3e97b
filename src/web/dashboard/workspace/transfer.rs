use crate::commerce::payments::methods::Method;
use crate::tenancy::team::handover_review::Item;
use crate::tenancy::team::members::{self, Member};
use crate::tenancy::team::{handover_review, transfers};
use crate::tenancy::workspaces::Transfer;
use crate::web::auth::AnyMember;
use crate::web::fields::{FieldKind, FieldSpec, Fields};
use crate::web::forms::FormValue;
use crate::web::prelude::*;
use crate::workflows::lifecycle::handover::{self, Answer, Decision, DirectAccount, Finances};

form! {
    /// A link from a member's page preselects them.
    pub struct TransferQuery {
        to: String = t!("New Owner"),
    }
}

#[derive(Template)]
#[template(path = "dashboard/workspace/settings/transfer.jinja")]
struct TransferPage<'a> {
    page: &'a Dashboard,
    /// The pending transfer, with the name of its recipient.
    pending: Option<(Transfer, String)>,
    /// The id and label of each member who can receive ownership.
    candidates: Vec<(String, Phrase)>,
    finances: Finances,
    preselected: &'a str,
    posted: &'a Decisions,
    accounts: Vec<DirectAccount>,
}

impl TransferPage<'_> {
    fn method_labels(&self) -> Vec<Phrase> {
        self.accounts.iter().map(|account| account.method.label()).collect()
    }

    /// Whether this decision's radio button stays selected when the form is shown again after an error. It does not if
    /// the account has changed since the form was first shown.
    fn is_chosen(&self, account: &DirectAccount, decision: &Decision) -> bool {
        let answer = self.posted.answer_for(account.method);
        answer.fingerprint == account.fingerprint && answer.decision == decision.as_str()
    }
}

pub fn show(page: &Dashboard, query: Query<TransferQuery>, posted: Form<AnswerForm>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let mut members = members::list(view)?;
        members.sort_by_cached_key(|member| member.person.label().to_lowercase());
        let pending = page.workspace().pending_transfer(page.platform().now()).and_then(|transfer| {
            Some((transfer, members.iter().find(|member| member.person.id == transfer.to)?.person.label()))
        });
        let pending = pending
            .map(|(transfer, name)| {
                transfers::open_until(view, transfer).map(|expires_at| (Transfer { expires_at, ..transfer }, name))
            })
            .transpose()?;
        let candidates = members.iter().filter(|member| transfers::can_receive_ownership(member.membership.role)).map(
            |Member { person, membership }| {
                (person.id.to_string(), t!("{name}, {role}", name = person.label(), role = membership.role.label()))
            },
        );
        Ok(TransferPage {
            page,
            preselected: &query.to,
            posted: &posted.decisions,
            pending,
            candidates: candidates.collect(),
            finances: Finances::of(view)?,
            accounts: handover::direct_accounts(view)?,
        })
    })?;
    page.render_with_reauthentication(&content)
}

form! {
    pub struct OfferForm {
        user_id: Reference = t!("New Owner"),
    }
}

pub fn start(page: &Dashboard, form: Form<OfferForm>, proof: Form<Proof>) -> Result<Response> {
    proof.confirm_for(page, Action::Transfer, paths::TRANSFER, |confirmed| {
        let (name, until) = transfers::start(&page.scope, confirmed, &form.user_id)?;
        page.done(
            t!("{name} has until {time} to accept. Until then you remain the Owner.", name, time = page.time(until)),
            paths::TRANSFER,
        )
    })
}

form! {
    /// Accepts, declines or cancels the transfer that the page showed.
    pub struct AnswerForm {
        transfer_id: Reference = t!("Transfer"),
        decisions: Decisions = t!("Payment methods"),
    }
}

pub fn accept(page: &Dashboard, form: Form<AnswerForm>) -> Result<Response> {
    let are_payouts_held =
        handover::accept(&page.scope, &form.transfer_id, |method| form.decisions.answer_for(method))?;
    let advice = are_payouts_held.then_some(t!("Please confirm its payout account."));
    page.done(t!("You now own {workspace}.", workspace = page.workspace().name).then(advice), paths::BILLING)
}

/// Cancels the transfer as the Owner, or declines it as the recipient.
pub fn cancel(page: &AnyMember, form: Form<AnswerForm>) -> Result<Response> {
    transfers::cancel(&page.leave_scope()?, &form.transfer_id)?;
    let is_owner = page.membership.role() == Role::Owner;
    let notice = if is_owner { t!("The transfer is cancelled.") } else { t!("You have declined the transfer.") };
    page.done(notice, paths::WORKSPACE_SETTINGS)
}

form! {
    pub struct ReviewForm {
        item: Selected<Item> = t!("Item"),
    }
}

/// Ticks off one item that a new Owner has to review after a transfer.
pub fn mark_reviewed(page: &Dashboard, form: Form<ReviewForm>) -> Result<Response> {
    handover_review::mark_reviewed(&page.scope, &form.item)?;
    page.redirect(paths::OVERVIEW)
}

/// The recipient's decision on each payment method, posted under the method's name. `_shown_{method}` has the
/// fingerprint of the account that the form showed.
#[derive(Default, serde::Serialize, serde::Deserialize)]
pub struct Decisions(Fields);

impl FormValue for Decisions {
    const KIND: FieldKind = FieldKind::Group(|_, name| {
        let method: Method = name.trim_start_matches("_shown_").parse().ok()?;
        Some(FieldSpec::new(name.to_owned(), method.label(), Selected::<Decision>::KIND))
    });
}

impl Decisions {
    fn answer_for(&self, method: Method) -> Answer<'_> {
        Answer { decision: self.0.get(method.as_str()), fingerprint: self.0.get(&format!("_shown_{method}")) }
    }
}
