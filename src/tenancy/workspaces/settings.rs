//! Creating a workspace, and editing its settings.

use diesel::prelude::*;
use serde_json::{Value, json};

use super::audit::Entry;
use super::memberships::Membership;
use super::workspace::being_moved_error;
use super::{Action, Activity, Actor, Alert, Change, Role, Scope, View, Workspace, slugs};
use crate::identity::{RequestContext, User, suspension};
use crate::infra::db::schema::workspaces;
use crate::infra::db::unless_duplicate;
use crate::tenancy::workspaces::audit::AuditAction;
use crate::types::error::{Error, Parsed, Result, parse_fields};
use crate::types::paths;
use crate::types::values::{Mode, Slug, WorkspaceId, text};

const MAX_PREFIX_LENGTH: usize = 8;

/// The form for a new workspace. Blank fields take the creator's defaults.
pub struct NewWorkspace<'a> {
    pub name: &'a str,
    pub region: &'a str,
    pub default_currency: &'a str,
    pub timezone: &'a str,
}

/// An edit of the settings. Fields that are `None` stay as they are.
#[derive(Default)]
pub struct Settings<'a> {
    pub name: Option<&'a str>,
    pub slug: Option<&'a str>,
    pub default_currency: Option<&'a str>,
    pub timezone: Option<&'a str>,
    /// Blank clears it, as it does the next one.
    pub environment: Option<&'a str>,
    pub number_prefix: Option<&'a str>,
    /// Whether the user has accepted that a new slug breaks existing links.
    pub confirm_slug_change: bool,
}

/// `set_up` runs in the transaction that creates the workspace, in test mode.
pub fn create(
    context: &RequestContext,
    creator: &User,
    input: &NewWorkspace,
    set_up: &dyn Fn(&mut Change) -> Result<()>,
) -> Result<WorkspaceId> {
    parse_fields! {
        name = text::name(input.name),
        region = text::or_default(input.region, creator.region),
        default_currency = text::or_default(input.default_currency, creator.default_currency),
        timezone = text::or_default(input.timezone, creator.timezone),
    }
    // Checked early too, so that a refused request claims no slug.
    if creator.suspension_reason.is_some() {
        return Err(suspension::error());
    }
    // The slug is claimed first, under the form's idempotency key. A resubmitted form therefore gets the same id, and
    // inserts the workspace if the first attempt did not.
    let (id, slug) = context.write(|directory| {
        let id = WorkspaceId::new(directory.now);
        let derived = Slug::derive(&name);
        let mut slug = derived.clone();
        while !slugs::claim(&context.platform, directory.db(), &slug, id, region)? {
            slug = derived.with_suffix();
        }
        Ok((id, slug))
    })?;
    let now = context.platform.now();
    let workspace = Workspace {
        id,
        name,
        slug,
        region,
        default_currency,
        timezone,
        language: creator.known_language().unwrap_or_default(),
        created_at: now,
        changed_at: now,
        archived_at: None,
        transfer_id: None,
        transfer_to: None,
        transfer_expires_at: None,
        audit_count: 0,
        audit_seal: String::new(),
        is_live: false,
        has_been_live: false,
        move_state: None,
        requires_second_factor: false,
        requires_sso: false,
        logo_id: None,
        letterhead: None,
        test_mail_resumes_at: None,
        suspension_reason: None,
        is_approved_for_managed: false,
        first_open_month: 0,
        backup_taken_at: None,
        backup_restored_at: None,
        needs_access_review: false,
        purge_not_before: None,
        environment: None,
        number_prefix: None,
    };
    let owner = Actor::member_without_session(creator.id, &creator.name, Role::Owner);
    let scope = Scope::new(&context.platform, workspace, Mode::Test, owner);
    if let Err(error) = scope.unless_member_is_suspended(|| insert_with_owner(&scope, creator, set_up)) {
        // The slug claim remains, so without this mark `plugipay check` would report the workspace as lost.
        slugs::mark_workspace_absent(&context.platform, id).ok();
        return Err(error);
    }
    Ok(id)
}

/// Inserts the workspace and its Owner's membership. It does nothing if an earlier attempt inserted them.
fn insert_with_owner(scope: &Scope, owner: &User, set_up: &dyn Fn(&mut Change) -> Result<()>) -> Result<()> {
    let workspace = &scope.workspace;
    let mut transaction = scope.platform.store.region(workspace.region).begin()?;
    if unless_duplicate(diesel::insert_into(workspaces::table).values(workspace).execute(&mut *transaction))?.is_none()
    {
        return Ok(());
    }
    let view = View::new(transaction, &scope.platform, workspace.clone(), scope.mode);
    let mut change = Change::new(view, scope.actor.clone(), None);
    Membership::new(owner.id, Role::Owner, change.now).insert(&mut change)?;
    change.audit(
        Entry::new(
            AuditAction::WorkspaceCreated,
            workspace.id,
            audit_msg!("{actor} created {workspace}.", workspace = workspace.name),
        )
        .after(audit_values(workspace)),
    )?;
    set_up(&mut change)?;
    change.commit()
}

pub fn update(scope: &Scope, input: &Settings) -> Result<()> {
    scope.require(Action::EditSettings)?;
    let slug = scope.workspace.edited(input)?.slug;
    if slug != scope.workspace.slug {
        claim_new_slug(scope, &slug, input.confirm_slug_change)?;
    }
    // Only a slug that has just been claimed may be saved.
    let input = Settings { slug: input.slug.filter(|_| slug != scope.workspace.slug), ..*input };
    scope.write(Action::EditSettings, |change| apply(change, &input))
}

/// Saves the edit. A new slug must have been claimed.
pub fn apply(change: &mut Change, input: &Settings) -> Result<()> {
    let old = change.workspace.clone();
    // Closes the months that have ended in the old timezone, so that a new timezone cannot reopen one.
    change.workspace = Workspace { first_open_month: old.open_month(change.now).0, ..old.edited(input)? };
    let entry =
        Entry::new(AuditAction::WorkspaceUpdated, old.id, audit_msg!("{actor} changed the workspace settings."));
    change.audit_edit(entry, audit_values(&old), audit_values(&change.workspace)).map(drop)
}

impl Workspace {
    fn edited(&self, input: &Settings) -> Result<Self> {
        // Without `..`, so that a new setting that is not handled here does not compile.
        let &Settings { name, slug, default_currency, timezone, environment, number_prefix, confirm_slug_change: _ } =
            input;
        let old = self.clone();
        parse_fields! {
            name = name.map_or(Ok(old.name), text::name),
            slug = slug.map_or(Ok(old.slug), str::parse),
            default_currency = default_currency.map_or(Ok(old.default_currency), str::parse),
            timezone = timezone.map_or(Ok(old.timezone), str::parse),
            environment = text::edited(environment, old.environment, str::parse),
            number_prefix = text::edited(number_prefix, old.number_prefix, parse_number_prefix),
        }
        Ok(Self { name, slug, default_currency, timezone, environment, number_prefix, ..old })
    }
}

/// The number is also a bank transfer's reference, so it has to be short and plain. `TEST` marks test mode.
fn parse_number_prefix(input: &str) -> Parsed<String> {
    let prefix = input.trim().trim_end_matches('-').to_ascii_uppercase();
    let is_plain =
        (1..=MAX_PREFIX_LENGTH).contains(&prefix.len()) && prefix.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if is_plain && prefix != "TEST" {
        Ok(prefix)
    } else {
        Err(t!("Use 1 to {most} letters or digits, other than TEST.", most = MAX_PREFIX_LENGTH))
    }
}

/// Turns the workspace's second-factor requirement on or off.
pub fn require_second_factor(scope: &Scope, required: bool) -> Result<()> {
    scope.write(Action::EditSettings, |change| {
        if required && !matches!(change.actor, Actor::Member { has_second_factor: true, .. }) {
            return Err(Error::conflict(t!("Set up two-factor authentication for your own account first.")));
        }
        let was_required = std::mem::replace(&mut change.workspace.requires_second_factor, required);
        let message = if required {
            audit_msg!("{actor} made two-factor authentication required.")
        } else {
            audit_msg!("{actor} made two-factor authentication optional.")
        };
        let entry = Entry::new(AuditAction::WorkspaceSecondFactorChanged, change.workspace.id, message.clone());
        change.audit_edit(entry, json!({ "required": was_required }), json!({ "required": required }))?;
        if was_required && !required {
            let subject =
                t!("{workspace} no longer requires two-factor authentication", workspace = change.workspace.name);
            change.alert(Alert { subject, message, facts: Vec::new(), page: paths::SECURITY.into() })?;
        }
        Ok(())
    })
}

fn claim_new_slug(scope: &Scope, slug: &Slug, is_confirmed: bool) -> Result<()> {
    let workspace = &scope.workspace;
    if !workspace.allows(Activity::Write) {
        return Err(being_moved_error());
    } else if !is_confirmed {
        let warning = t!(
            "Checkout links, invoice links and deep links with “{slug}” in them will stop working. Tick the box to go ahead.",
            slug = workspace.slug
        );
        return Err(Error::invalid("confirm_slug_change", warning));
    }
    if !slugs::claim(
        &scope.platform,
        &mut *scope.platform.store.directory.writer()?,
        slug,
        workspace.id,
        workspace.region,
    )? {
        return Err(Error::invalid("slug", t!("Another workspace has, or once had, this slug. Choose another.")));
    }
    Ok(())
}

fn audit_values(workspace: &Workspace) -> Value {
    let Workspace { name, slug, region, default_currency, timezone, environment, number_prefix, .. } = workspace;
    json!({ "name": name, "slug": slug, "region": region, "default_currency": default_currency, "timezone": timezone, "environment": environment, "number_prefix": number_prefix })
}
