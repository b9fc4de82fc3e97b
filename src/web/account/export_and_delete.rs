use crate::tenancy::workspaces::Workspace;
use crate::tenancy::workspaces::export::Export;
use crate::tenancy::workspaces::switcher::JoinedWorkspace;
use crate::types::values::Money;
use crate::web::prelude::*;
use crate::workflows::lifecycle::{deletion, personal_data};

pub fn export(page: &SignedIn) -> Result<Download> {
    let data = serde_json::to_vec_pretty(&personal_data::of(page.platform(), page.user())?)?;
    Ok(Download { file_name: "account.json".into(), export: Export(Box::new(std::iter::once(Ok(data)))) })
}

#[derive(Template)]
#[template(path = "account/delete.jinja")]
struct DeletePage<'a> {
    page: &'a SignedIn,
    owned: Vec<&'a Workspace>,
    /// Archived workspaces, each with the balances that could no longer be paid out after the deletion.
    archived: Vec<(&'a Workspace, Vec<Money>)>,
    /// The workspaces in which the user is a member but not the Owner.
    joined: Vec<&'a Workspace>,
}

pub fn delete_form(page: &SignedIn) -> Result<Response> {
    let memberships = page.memberships().all(page.platform())?;
    let (owned, joined): (Vec<_>, Vec<_>) =
        memberships.current().partition(|membership| membership.role() == Role::Owner);
    let [owned, joined] =
        [owned, joined].map(|memberships| memberships.into_iter().map(JoinedWorkspace::workspace).collect());
    let archived = memberships.archived().map(JoinedWorkspace::workspace);
    let archived = archived
        .map(|workspace| Ok((workspace, deletion::unpayable_balance(page.platform(), workspace)?)))
        .collect::<Result<_>>()?;
    page.render_with_reauthentication(&DeletePage { page, owned, archived, joined })
}

pub fn delete(page: &SignedIn, proof: Form<Proof>) -> Result<Response> {
    // Check this before reauthenticating, which uses up a one-time code.
    deletion::require_no_active_workspace_owned(page.platform(), page.user())?;
    proof.confirm(page, paths::ACCOUNT_DELETE, |confirmed| {
        deletion::delete(&page.context()?, page.user(), confirmed)?;
        super::session::clear(page);
        page.done(t!("Your account is deleted."), paths::SIGN_IN)
    })
}
