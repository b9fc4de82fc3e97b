use crate::{
    lifecycle::handover,
    team::{members, members::Member, transfers},
    web::{callers::Withdrawing, prelude::*},
    workspaces::Transfer,
};

const TRANSFER: &str = "/dashboard/settings/workspace/transfer";

#[derive(Template)]
#[template(path = "dashboard/settings/transfer.jinja")]
struct TransferPage<'a> {
    page: &'a Dashboard,
    /// With the name of its recipient.
    pending: Option<(Transfer, String)>,
    candidates: Vec<(String, Phrase)>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let mut members = members::list(&mut page.scope.view()?)?;
    members.sort_by_cached_key(|member| member.person.label().to_lowercase());
    let pending = page.workspace().pending_transfer(page.platform.now()).and_then(|transfer| {
        Some((transfer, members.iter().find(|member| member.person.id == transfer.to)?.person.label()))
    });
    let candidates =
        members.iter().filter(|member| transfers::can_receive(member.seat.role)).map(|Member { person, seat }| {
            (person.id.to_string(), t!("{name}, {role}", name = person.label(), role = seat.role.label()))
        });
    Ok(page.may_leave_for_provider(
        page.render(t!("Transfer ownership"), &TransferPage { page, pending, candidates: candidates.collect() })?,
    ))
}

pub fn start(page: &Dashboard) -> Result<Reply> {
    page.once_confirmed(Action::Transfer, TRANSFER, |confirmed| {
        let name = transfers::start(&page.scope, confirmed, page.posted.get("user_id"))?;
        page.done(
            t!("{name} has {term} to accept. Until then you remain the Owner.", name, term = transfers::LIFETIME),
            TRANSFER,
        )
    })
}

pub fn accept(page: &Dashboard) -> Result<Reply> {
    let is_held = handover::accept(&page.scope, page.posted.get("transfer_id"))?;
    let advice = is_held.then_some(t!("Please confirm its payout account."));
    page.done(
        t!("You now own {workspace}.", workspace = page.workspace().name).then(advice),
        "/dashboard/settings/billing",
    )
}

pub fn cancel(page: &Withdrawing) -> Result<Reply> {
    transfers::cancel(&page.withdrawal, page.posted.get("transfer_id"))?;
    page.done(t!("The transfer is cancelled."), "/dashboard/settings/workspace")
}
