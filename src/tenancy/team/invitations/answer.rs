//! The recipient's side of an invitation.

use std::sync::Arc;

use diesel::prelude::*;
use serde_json::json;

use super::{Invitation, State, close, get};
use crate::identity::{RequestContext, User, users};
use crate::infra::db::schema::{invitations, workspaces};
use crate::infra::db::with_backend;
use crate::infra::platform::Platform;
use crate::tenancy::team::grants::{Access, Granter};
use crate::tenancy::team::{departures, last_day, members, scim_access};
use crate::tenancy::workspaces::audit::Entry;
use crate::tenancy::workspaces::memberships::{self, Membership};
use crate::tenancy::workspaces::{Action, Alert, Change, Role, Scope, View, Workspace, slugs};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::{Email, InvitationId, LastDay, Region, Timestamp, UserId, WorkspaceId, hash_token};

/// An invitation with its workspace, found by its link or by the recipient's verified address.
pub struct Offer {
    invitation: Invitation,
    workspace: Workspace,
}

/// The open invitations to a user's address. There are none until the address is verified.
pub fn for_address(platform: &Platform, user: &User, unavailable: &[Region]) -> Result<Vec<Offer>> {
    let mut offers = Vec::new();
    for region in Region::ALL.iter().filter(|region| user.email_verified && !unavailable.contains(region)) {
        offers.extend(in_region(platform, *region, &user.email)?);
    }
    Ok(offers)
}

/// Whether the address has an open invitation. An unavailable region is an error only if no other region has one.
pub fn is_open_to(platform: &Platform, email: &Email) -> Result<bool> {
    let mut answer = Ok(false);
    for &region in Region::ALL {
        match in_region(platform, region, email) {
            Ok(offers) if offers.is_empty() => {}
            Ok(_) => return Ok(true),
            Err(error) => answer = Err(error),
        }
    }
    answer
}

fn in_region(platform: &Platform, region: Region, email: &Email) -> Result<Vec<Offer>> {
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

    pub fn require_open(&self, now: Timestamp) -> Result<()> {
        self.invitation.require_open(&self.workspace, now)
    }

    /// Checked when the invitation is shown, so that nobody creates an account for one that they then cannot accept.
    pub fn require_grantable(&self, platform: &Arc<Platform>) -> Result<()> {
        let scope = Scope::of_system(platform, self.workspace.region, self.workspace.id)?;
        require_still_grantable(&mut scope.view()?, &self.invitation, self.invitation.access())
    }

    /// `clear_seat` ends a membership of theirs whose last day has passed, if the job has not yet done so.
    pub fn accept(
        &self,
        context: &RequestContext,
        user: &User,
        clear_seat: fn(&mut Change, UserId) -> Result<()>,
    ) -> Result<()> {
        self.answer(context, user, State::Accepted, |change| {
            // They can be a member already, having joined under another address.
            if memberships::role_of(change, user.id)?.is_some() {
                return Err(Error::conflict(t!("You are a member of this workspace already.")));
            }
            clear_seat(change, user.id)?;
            if departures::last_of(change, user.id)? > Some(self.invitation.id.created_at()) {
                return Err(Error::Gone(State::Outdated.label()));
            }
            // SCIM can have changed its role since it was first read.
            let invitation = get(change, self.invitation.id)?;
            membership(change, &invitation, user)
        })?;
        users::mark_verified(&context.platform, user)
    }

    pub fn decline(&self, context: &RequestContext, user: &User) -> Result<()> {
        let entry = Entry::new(
            "invitation.declined",
            self.invitation.id,
            audit_msg!("{actor} declined the invitation to {email}.", email = user.email),
        );
        self.answer(context, user, State::Declined, |change| change.audit(entry))
    }

    fn answer(
        &self,
        context: &RequestContext,
        user: &User,
        answer: State,
        act: impl FnOnce(&mut Change) -> Result<()>,
    ) -> Result<()> {
        if !self.is_for(user) {
            return Err(Error::Forbidden(t!(
                "This invitation is for another address, not for {email}.",
                email = user.email
            )));
        }
        if self.invitation.state != answer {
            self.require_open(context.platform.now())?;
        }
        let scope = Scope::of_invitee(&context.platform, self.workspace.clone(), user);
        scope.with_idempotency_key(context.idempotency_key.clone()).write(Action::AnswerInvitation, |change| {
            let invitation = get(change, self.invitation.id)?;
            let is_repeat_from_another_tab =
                invitation.state == answer && memberships::role_of(change, user.id)?.is_some();
            if is_repeat_from_another_tab {
                return Ok(());
            }
            invitation.require_open(&change.workspace, change.now)?;
            close(change, invitation.id, answer)?;
            act(change)
        })
    }
}

/// The rule for granting is asked again, since an approval rule or a transfer may have come since it was sent.
fn access_now(change: &mut Change, invitation: &Invitation, user: UserId) -> Result<Access> {
    let mut access = invitation.access();
    if invitation.is_provisioned {
        // SCIM does not undo a last day, under whichever address it invites the person again.
        access.last_day = LastDay::earlier(access.last_day, departures::last_day_of(change, user)?);
        if change.workspace.has_ended(access.last_day, change.now) {
            return Err(Error::Gone(t!(
                "Your access to this workspace has ended. Ask its Owner or an Admin to invite you."
            )));
        }
    }
    require_still_grantable(change, invitation, access).map(|()| access)
}

fn require_still_grantable(view: &mut View, invitation: &Invitation, access: Access) -> Result<()> {
    let Some(sender) = invitation.inviter_id else { return Ok(()) };
    let granted = Granter::of(view, sender)?.check(None, access);
    granted.map_err(|why| Error::conflict(why.message().then(t!("Ask the Owner to resend this invitation."))))
}

fn membership(change: &mut Change, invitation: &Invitation, user: &User) -> Result<()> {
    let Invitation { id, inviter_id, ref inviter_name, .. } = *invitation;
    let living = |id| users::active_person(&change.platform, id)?.ok_or_else(|| Error::Gone(State::Lapsed.label()));
    let inviter = inviter_id.map(living).transpose()?;
    let Access { role, last_day } = access_now(change, invitation, user.id)?;
    members::require_below_member_limit(change)?;
    let membership = Membership {
        inviter_id,
        inviter_name: Some(inviter_name.clone()),
        last_day,
        last_day_setter_id: last_day.and(inviter_id),
        ..Membership::new(user.id, role, change.now)
    };
    membership.insert(change)?;
    last_day::schedule(change, &membership)?;
    scim_access::link_record(change, &invitation.email, user.id)?;
    let entry = Entry::new(
        "invitation.accepted",
        id,
        audit_msg!("{actor} accepted the invitation and joined as {role}.", role = role.label()),
    );
    change.audit(entry.after(json!({ "email": user.email, "role": role, "access_until": last_day })))?;
    if role != Role::Admin {
        return Ok(());
    }
    change.alert_all_but(
        user.id,
        Alert {
            subject: t!("{name} joined {workspace} as an Admin", name = user.name, workspace = change.workspace.name),
            message: audit_msg!("{actor} accepted an invitation, and can now manage the team, keys and settings."),
            facts: vec![(
                t!("Invited by"),
                Phrase::Verbatim(inviter.map_or_else(|| inviter_name.clone(), |inviter| inviter.label())),
            )],
            page: format!("/team/members/{}", user.id),
        },
    )
}
