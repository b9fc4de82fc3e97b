//! Finds an invitation for its recipient. `workflows::lifecycle::join` accepts or declines it.

use std::sync::Arc;

use diesel::prelude::*;

use super::{Invitation, State};
use crate::identity::User;
use crate::infra::db::schema::{invitations, workspaces};
use crate::infra::db::{OrNotFound, with_backend};
use crate::infra::platform::Platform;
use crate::tenancy::team::grants::{Access, Granter};
use crate::tenancy::workspaces::{Scope, View, Workspace, slugs};
use crate::types::error::{Error, Result};
use crate::types::values::{Email, InvitationId, Region, Timestamp, WorkspaceId, hash_token};

/// An invitation with its workspace, found by its link or by the recipient's verified address.
pub struct Offer {
    invitation: Invitation,
    workspace: Workspace,
}

/// The open invitations to a user's address, outside the `unavailable` regions. There are none until the address is
/// verified.
pub fn open_offers_for(platform: &Platform, user: &User, unavailable: &[Region]) -> Result<Vec<Offer>> {
    let mut offers = Vec::new();
    for region in Region::ALL.iter().filter(|region| user.email_verified && !unavailable.contains(region)) {
        offers.extend(open_offers_in_region(platform, *region, &user.email)?);
    }
    Ok(offers)
}

/// Whether the address has an open invitation. An unavailable region is an error only if no other region has one.
pub fn has_open_invitation(platform: &Platform, email: &Email) -> Result<bool> {
    let mut answer = Ok(false);
    for &region in Region::ALL {
        match open_offers_in_region(platform, region, email) {
            Ok(offers) if offers.is_empty() => {}
            Ok(_) => return Ok(true),
            Err(error) => answer = Err(error),
        }
    }
    answer
}

fn open_offers_in_region(platform: &Platform, region: Region, email: &Email) -> Result<Vec<Offer>> {
    let open = invitations::table
        .filter(invitations::email.eq(email))
        .filter(invitations::state.eq(State::Pending))
        .filter(invitations::expires_at.gt(platform.now()));
    let found: Vec<(Invitation, Workspace)> = with_backend!(&mut *platform.store.region(region).reader()?, |db| {
        open.inner_join(workspaces::table).select((Invitation::as_select(), Workspace::as_select())).load(db)
    })?;
    let mut offers = Vec::new();
    for (invitation, workspace) in found {
        if invitation.is_open(&workspace, platform.now()) && !slugs::is_stale_copy(platform, &workspace)? {
            offers.push(Offer { invitation, workspace });
        }
    }
    Ok(offers)
}

impl Offer {
    pub fn by_link(platform: &Platform, token: &str) -> Result<Self> {
        let workspace = slugs::locate(platform, WorkspaceId::from_token_suffix(token).ok_or(Error::NotFound)?)?;
        let in_workspace = invitations::table.filter(invitations::workspace_id.eq(workspace.id));
        let invitation =
            in_workspace.filter(invitations::token_hash.eq(hash_token(token))).select(Invitation::as_select());
        Ok(Self {
            invitation: invitation.first(&mut *platform.store.region(workspace.region).reader()?).or_not_found()?,
            workspace,
        })
    }

    pub fn by_address(platform: &Platform, user: &User, workspace: WorkspaceId, id: InvitationId) -> Result<Self> {
        let workspace = slugs::locate(platform, workspace)?;
        let found = invitations::table.find((workspace.id, id)).select(Invitation::as_select());
        let offer = Self {
            invitation: found.first(&mut *platform.store.region(workspace.region).reader()?).or_not_found()?,
            workspace,
        };
        if user.email_verified && offer.is_for(user) { Ok(offer) } else { Err(Error::NotFound) }
    }

    pub fn invitation(&self) -> &Invitation {
        &self.invitation
    }

    pub fn workspace(&self) -> &Workspace {
        &self.workspace
    }

    pub fn is_for(&self, user: &User) -> bool {
        self.invitation.email == user.email
    }

    pub fn require_open(&self, now: Timestamp) -> Result<()> {
        self.invitation.require_open(&self.workspace, now)
    }

    /// Checks that the sender may still grant the access. This runs when the invitation is shown, so that nobody
    /// creates an account for an invitation that they then cannot accept.
    pub fn require_grantable(&self, platform: &Arc<Platform>) -> Result<()> {
        let scope = Scope::of_system(platform, self.workspace.region, self.workspace.id)?;
        self.invitation.require_grantable(&mut scope.view()?, self.invitation.access())
    }
}

impl Invitation {
    /// Checks that the sender may still grant this access. A new approval rule or an ownership transfer may have
    /// changed that since the invitation was sent.
    pub fn require_grantable(&self, view: &mut View, access: Access) -> Result<()> {
        let Some(sender) = self.inviter_id else { return Ok(()) };
        let granted = Granter::of(view, sender)?.check(None, access);
        granted.map_err(|why| Error::conflict(why.message().then(t!("Ask the Owner to resend this invitation."))))
    }
}
