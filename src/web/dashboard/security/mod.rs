//! The Security page.

mod approvals;
mod routes;
mod rules;
mod scim;
mod sso;
mod sso_sign_in;

use std::collections::HashMap;

pub use routes::routes;

use self::rules::{DestinationsRuleForm, RefundRuleForm};
use self::scim::GroupRoleForm;
use self::sso::{ConnectionForm, MemberLinkForm};
use self::sso_sign_in::GateForm;
use crate::tenancy::approvals::LIFETIME;
use crate::tenancy::approvals::rules::Rules;
use crate::tenancy::sso::links::{Link, Step};
use crate::tenancy::sso::{Connection, PASS_LIFETIME, Settings, callback_path, has_passed_provider};
use crate::tenancy::team::members::{self, Member};
use crate::tenancy::workspaces::ScimToken;
use crate::types::values::UserId;
use crate::web::dashboard::workspace::settings::SecondFactorForm;
use crate::web::prelude::*;
use crate::workflows::scim::operations::ROOT;
use crate::workflows::scim::{Group, Resource, UninvitedCounts};

form! {
    /// A link opens the form for one SCIM group, or for the refund rule of one currency.
    pub struct SecurityQuery {
        group: Option<String> = t!("Group"),
        currency: Option<String> = t!("Currency"),
    }
}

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
    saved_connection: ConnectionForm,
    /// The group and the currency whose forms are open, or blank.
    chosen_group: &'a str,
    chosen_currency: &'a str,
}

pub fn show(
    page: &Dashboard,
    query: Query<SecurityQuery>,
    group: Form<GroupRoleForm>,
    rule: Form<RefundRuleForm>,
) -> Result<Response> {
    let content = page.scope.read(|view| {
        let connection = Connection::of(view)?;
        Ok(SecurityPage {
            page,
            saved_connection: ConnectionForm::load(view)?,
            chosen_group: query.group.as_deref().unwrap_or(&group.group_id),
            chosen_currency: query.currency.as_deref().unwrap_or(&rule.currency),
            team: members::list(view)?,
            pending: connection.as_ref().map(|connection| connection.pending(page.platform())).transpose()?.flatten(),
            connection,
            links: Link::all(view)?.into_iter().map(|link| (link.user_id, link)).collect(),
            signed_in_through_provider: has_passed_provider(view, page.user().id, page.sign_in().id)?,
            token: ScimToken::valid(view)?,
            groups: Group::list(view, None)?,
            tally: UninvitedCounts::of(view)?,
            rules: Rules::of(view)?,
        })
    })?;
    page.render_allowing_external_redirect(&content)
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

    /// The refund rule that its form opens on: the chosen one, or else that of the default currency, or else any.
    fn saved_refund_rule(&self) -> RefundRuleForm {
        let default = self.page.workspace().default_currency;
        let with_rule = self.rules.refund_limit(default).or(self.rules.refund_limits().into_iter().next());
        let currency = self.chosen_currency.parse().unwrap_or(with_rule.map_or(default, |limit| limit.currency));
        RefundRuleForm::of(&self.rules, currency, self.page.language())
    }

    /// Each member's id and label.
    fn member_options(&self) -> Vec<(String, String)> {
        self.team.iter().map(|member| (member.person.id.to_string(), member.person.label())).collect()
    }

    /// The group that the form for roles opens on.
    fn edited_group(&self) -> Option<&Group> {
        self.groups.iter().find(|group| group.id.as_str() == self.chosen_group).or(self.groups.first())
    }

    fn has_two_approvers(&self) -> bool {
        self.team.iter().filter(|member| member.membership.role.may(Action::Approve)).nth(1).is_some()
    }
}
