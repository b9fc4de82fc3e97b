//! The Security page.

pub mod approvals;
pub mod rules;
pub mod scim;
pub mod sso;
pub mod sso_sign_in;

use std::collections::HashMap;

use crate::tenancy::approvals::LIFETIME;
use crate::tenancy::approvals::rules::Rules;
use crate::tenancy::sso::links::{Link, Step};
use crate::tenancy::sso::{Connection, PASS_LIFETIME, Settings, callback_path, has_passed_provider};
use crate::tenancy::team::members::{self, Member};
use crate::tenancy::workspaces::ScimToken;
use crate::types::values::UserId;
use crate::web::prelude::*;
use crate::workflows::scim::operations::ROOT;
use crate::workflows::scim::{Group, Resource, UninvitedCounts};

pub const SECURITY: &str = "/dashboard/settings/security";

#[derive(Template)]
#[template(path = "dashboard/security/show.jinja")]
struct SecurityPage<'a> {
    page: &'a Dashboard,
    team: Vec<Member>,
    connection: Option<Connection>,
    /// New single sign-on settings that are not in use yet.
    pending: Option<Settings>,
    /// Each member's identity at the provider, and whether they are exempt from single sign-on.
    links: HashMap<UserId, Link>,
    /// Whether this session signed in through the identity provider, rather than with a recovery code.
    signed_in_through_provider: bool,
    token: Option<ScimToken>,
    /// The groups that the provider has sent through SCIM.
    groups: Vec<Group>,
    /// How many people the provider has assigned through SCIM who are not invited yet.
    tally: UninvitedCounts,
    /// The rules for which actions need a second person's approval.
    rules: Rules,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let connection = Connection::of(view)?;
    let content = SecurityPage {
        page,
        team: members::list(view)?,
        pending: connection.as_ref().map(|connection| connection.pending(&page.platform)).transpose()?.flatten(),
        connection,
        links: Link::all(view)?.into_iter().map(|link| (link.user_id, link)).collect(),
        signed_in_through_provider: has_passed_provider(view, page.user.id, page.sign_in.id)?,
        token: ScimToken::valid(view)?,
        groups: Group::list(view, None)?,
        tally: UninvitedCounts::of(view)?,
        rules: Rules::of(view)?,
    };
    Ok(page.render(t!("Security"), &content)?.allowing_forms_to_leave())
}

impl SecurityPage<'_> {
    fn members_with_link_matching(&self, is_wanted: fn(&Link) -> bool) -> Vec<&Member> {
        self.team.iter().filter(|member| self.links.get(&member.person.id).is_some_and(is_wanted)).collect()
    }

    /// The members who are exempt from single sign-on.
    fn exempt(&self) -> Vec<&Member> {
        self.members_with_link_matching(|link| link.is_exempt)
    }

    /// How many members are linked to an identity at the provider.
    fn linked_member_count(&self) -> usize {
        self.members_with_link_matching(|link| link.subject.is_some()).len()
    }

    fn connect_title(&self) -> Phrase {
        if self.connection.is_some() { t!("Change the provider or its secret") } else { t!("Connect a provider") }
    }

    /// The issuer and client id that fill the form: the pending ones, else the active ones, else blanks.
    fn saved(&self) -> (&str, &str) {
        match (&self.pending, &self.connection) {
            (Some(Settings { issuer, client_id, .. }), _) | (_, Some(Connection { issuer, client_id, .. })) => {
                (issuer, client_id)
            }
            (None, None) => ("", ""),
        }
    }

    /// Each member's id and label.
    fn member_options(&self) -> Vec<(String, String)> {
        self.team.iter().map(|member| (member.person.id.to_string(), member.person.label())).collect()
    }

    /// Each SCIM group's id and name.
    fn group_options(&self) -> Vec<(String, String)> {
        self.groups.iter().map(|group| (group.id.to_string(), group.name.clone())).collect()
    }

    fn has_two_approvers(&self) -> bool {
        self.team.iter().filter(|member| member.membership.role.may(Action::Approve)).nth(1).is_some()
    }
}
