//! The recipient's side of an invitation.

use diesel::prelude::*;
use serde_json::json;

use super::{Invitation, State, close, get};
use crate::{
    error::{Error, Result},
    identity::{Attempt, User, users},
    platform::Platform,
    store::schema::{invitations, workspaces},
    team::members,
    values::{Instant, InvitationId, Region, WorkspaceId, hash_token},
    workspaces::{Action, Change, Scope, Workspace, audit::Entry, memberships, slugs},
};

/// An invitation, reached by its link or by a verified address.
pub struct Offer {
    invitation: Invitation,
    workspace: Workspace,
}

/// The open invitations to a person's address, once they have shown that it is theirs.
pub fn for_address(platform: &Platform, user: &User, unavailable: &[Region]) -> Result<Vec<Offer>> {
    let mut offers = Vec::new();
    for region in Region::ALL.iter().filter(|region| user.email_verified && !unavailable.contains(region)) {
        let open = invitations::table
            .filter(invitations::email.eq(&user.email))
            .filter(invitations::state.eq(State::Pending))
            .filter(invitations::expires_at.gt(platform.now()));
        let found = open.inner_join(workspaces::table).select((Invitation::as_select(), Workspace::as_select()));
        let found: Vec<(Invitation, Workspace)> = found.load(&mut *platform.store.region(*region).reader()?)?;
        offers.extend(
            found
                .into_iter()
                .filter(|(_, workspace)| workspace.is_whole())
                .map(|(invitation, workspace)| Offer { invitation, workspace }),
        );
    }
    Ok(offers)
}

impl Offer {
    pub fn by_link(platform: &Platform, token: &str) -> Result<Self> {
        let workspace = slugs::locate(platform, WorkspaceId::at_end_of(token).ok_or(Error::NotFound)?)?;
        let theirs = invitations::table.filter(invitations::workspace_id.eq(workspace.id));
        let invitation = theirs.filter(invitations::token_hash.eq(hash_token(token))).select(Invitation::as_select());
        Ok(Self { invitation: invitation.first(&mut *platform.store.region(workspace.region).reader()?)?, workspace })
    }

    pub fn by_address(platform: &Platform, user: &User, workspace: WorkspaceId, id: InvitationId) -> Result<Self> {
        let workspace = slugs::locate(platform, workspace)?;
        let found = invitations::table.find((workspace.id, id)).select(Invitation::as_select());
        let offer =
            Self { invitation: found.first(&mut *platform.store.region(workspace.region).reader()?)?, workspace };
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

    pub fn require_open(&self, now: Instant) -> Result<()> {
        require_open(&self.invitation, now)
    }

    pub fn accept(&self, attempt: &Attempt, user: &User) -> Result<()> {
        let Invitation { id, role, .. } = self.invitation;
        self.answer(attempt, user, State::Accepted, |change| {
            // They can be a member already, having joined under another address.
            if memberships::role_of(change, user.id)?.is_some() {
                return Err(Error::conflict("You are a member of this workspace already."));
            }
            members::require_room(change)?;
            memberships::add(change, user.id, role)?;
            let entry = Entry::new(
                "invitation.accepted",
                id,
                format!("accepted the invitation and joined as {}", role.label()),
            );
            change.audit(entry.after(json!({ "email": user.email, "role": role })))
        })?;
        users::mark_verified(&attempt.platform, user)
    }

    pub fn decline(&self, attempt: &Attempt, user: &User) -> Result<()> {
        let entry =
            Entry::new("invitation.declined", self.invitation.id, format!("declined the invitation to {}", user.email));
        self.answer(attempt, user, State::Declined, |change| change.audit(entry))
    }

    fn answer(
        &self,
        attempt: &Attempt,
        user: &User,
        answer: State,
        act: impl FnOnce(&mut Change) -> Result<()>,
    ) -> Result<()> {
        if !self.is_for(user) {
            return Err(Error::Forbidden(format!("This invitation is for another address, not for {}.", user.email)));
        }
        if self.invitation.state != answer {
            self.require_open(attempt.platform.now())?;
        }
        let scope = Scope::of_invitee(&attempt.platform, self.workspace.clone(), user);
        scope.acting_once(attempt.once.clone()).write(Action::AnswerInvitation, |change| {
            let invitation = get(change, self.invitation.id)?;
            let is_repeat_from_another_tab =
                invitation.state == answer && memberships::role_of(change, user.id)?.is_some();
            if is_repeat_from_another_tab {
                return Ok(());
            }
            require_open(&invitation, change.now)?;
            close(change, invitation.id, answer)?;
            act(change)
        })
    }
}

fn require_open(invitation: &Invitation, now: Instant) -> Result<()> {
    if invitation.is_open(now) { Ok(()) } else { Err(Error::Gone(invitation.state.label().into())) }
}
