//! The sample people and their workspaces.

use std::sync::Arc;

use chrono::TimeDelta;

use super::features;
use super::sales::Shop;
use crate::commerce::billing::agreed_fees::{self, NewFees};
use crate::commerce::billing::record;
use crate::commerce::payments::methods::{self, BankAccountInput, BankTransferInput};
use crate::identity::sign_up::{self, Browser, NewAccount};
use crate::identity::{Reauthenticated, RequestContext, User, users};
use crate::infra::platform::Platform;
use crate::tenancy::team::invitations::{self, NewInvitations};
use crate::tenancy::team::{edit_member, transfers};
use crate::tenancy::workspaces::Scope;
use crate::tenancy::workspaces::settings::{self, NewWorkspace, Settings};
use crate::tenancy::workspaces::switcher::JoinedWorkspaces;
use crate::types::error::{Error, Result};
use crate::types::values::{Email, Mode, Region, WorkspaceId};
use crate::worker;
use crate::workflows::lifecycle::{activation, archive, join};
use crate::workflows::setup::{self, CheckedSetup, Part};

pub const PASSWORD: &str = "sample password";
/// Each sample user's name and email address.
pub const PEOPLE: [(&str, &str); 4] = [
    ("Sample Owner", "owner@example.com"),
    ("Sample Admin", "admin@example.com"),
    ("Sample Member", "member@example.com"),
    ("Sample Reader", "reader@example.com"),
];
const DAYS_OF_SALES: i64 = 90;

/// Creates all the sample data. It sets the clock back to build up a history, and restores the real time at the end.
pub fn populate(platform: &Arc<Platform>) -> Result<()> {
    let today = platform.now();
    let set_clock_days_ago = |days| platform.clock.set(Some(today - TimeDelta::days(days)));
    let context = &RequestContext::local(platform);
    set_clock_days_ago(DAYS_OF_SALES + 1);
    let [owner, admin, member, reader] = PEOPLE.map(|(name, email)| create_account(context, name, email));
    let owner = owner?;
    let admin = admin?;
    let reader = reader?;
    let team = [(&admin, "admin"), (&member?, "member"), (&reader, "read_only")];

    let jakarta = create_workspace(context, &owner, &team, ["Sample Coffee Co", "id-jakarta", "IDR", "Asia/Jakarta"])?;
    let singapore =
        create_workspace(context, &owner, &team, ["Sample Tea Pte Ltd", "sg-singapore", "SGD", "Asia/Singapore"])?;
    let to_archive =
        create_workspace(context, &owner, &team[..1], ["Sample Pop-up Store", "id-jakarta", "IDR", "Asia/Jakarta"])?;
    let reauthenticated = Reauthenticated::by_password(platform, &owner, "password", PASSWORD)?;
    // Two shops sell in live mode and one in test mode. The number is the most sales that the shop makes in a day.
    let mut shops =
        [Shop::open(go_live(&jakarta)?, 5)?, Shop::open(go_live(&singapore)?, 2)?, Shop::open(jakarta.clone(), 1)?];
    for days_ago in (1..=DAYS_OF_SALES).rev() {
        for shop in &mut shops {
            shop.sell_for_a_day(today - TimeDelta::days(days_ago))?;
        }
        if days_ago == 30 {
            agree_fees(&jakarta)?;
        }
        worker::run_due(platform)?;
    }
    platform.clock.set(Some(today - TimeDelta::minutes(30)));
    shops.iter_mut().try_for_each(Shop::create_pending_items)?;
    features::set_up(&jakarta.in_mode(Mode::Live), &reauthenticated)?;
    let staging = create_workspace(
        context,
        &owner,
        &team[..1],
        ["Sample Coffee Co Staging", "id-jakarta", "IDR", "Asia/Jakarta"],
    )?;
    settings::update(&staging, &Settings { environment: Some("staging"), ..Settings::default() })?;
    settings::update(&jakarta, &Settings { environment: Some("production"), ..Settings::default() })?;
    let file = serde_json::to_vec(&setup::read(&mut jakarta.in_mode(Mode::Live).view()?, Part::ALL)?)?;
    setup::apply(&staging, &CheckedSetup::parse(platform, &file)?, Part::ALL)?;
    features::ask_for_a_refund(&scope_of(platform, &admin, jakarta.workspace().id)?.in_mode(Mode::Live))?;
    invitations::invite(
        &jakarta,
        &owner,
        &NewInvitations { emails: "invited@example.com", role: "member", access_until: "" },
    )?;
    edit_member::update(
        &jakarta,
        reader.id,
        None,
        Some(&(today + TimeDelta::days(45)).utc().date_naive().to_string()),
    )?;
    transfers::start(&singapore, &reauthenticated, admin.id.as_str())?;
    archive::archive(&to_archive, to_archive.workspace().slug.as_str())?;
    worker::run_due(platform)?;
    platform.clock.set(None);
    Ok(())
}

/// Signs up as an invited user, so that the account is verified at once.
fn create_account(context: &RequestContext, name: &str, address: &str) -> Result<User> {
    let email: Email = address.parse().map_err(Error::internal)?;
    let browser = Browser { secret: "", invited: Some(email.clone()) };
    sign_up::start(context, &browser, address, &NewAccount { name, password: PASSWORD, timezone: "" })?;
    users::by_email(&context.platform, &email)?.ok_or(Error::NotFound)
}

/// Gives the workspace a lower flat fee.
fn agree_fees(scope: &Scope) -> Result<()> {
    let fees = NewFees {
        managed_basis_points: None,
        byo_flat: Some("500"),
        from: None,
        reason: Some("Sample volume discount"),
    };
    agreed_fees::set(&Scope::of_operator(scope.platform(), scope.workspace().clone()), &fees)
}

/// Creates a workspace with its team, and returns the Owner's scope in test mode.
fn create_workspace(
    context: &RequestContext,
    owner: &User,
    team: &[(&User, &str)],
    [name, region, default_currency, timezone]: [&str; 4],
) -> Result<Scope> {
    let platform = &context.platform;
    let id = settings::create(context, owner, &NewWorkspace { name, region, default_currency, timezone }, &|_| Ok(()))?;
    let scope = scope_of(platform, owner, id)?;
    for (person, role) in team {
        invitations::invite(&scope, owner, &NewInvitations { emails: person.email.as_str(), role, access_until: "" })?;
        invitations::open_offers_for(platform, person, &[])?
            .iter()
            .try_for_each(|invitation| join::accept(invitation, context, person))?;
    }
    Ok(scope)
}

/// The person's scope in that workspace, in test mode.
fn scope_of(platform: &Arc<Platform>, person: &User, workspace: WorkspaceId) -> Result<Scope> {
    let memberships = JoinedWorkspaces::of(platform, person.id)?;
    Scope::of_member(platform, person, None, memberships.require(platform, workspace)?, Mode::Test)
}

/// Sets the business details and bank transfer method, activates live mode, and returns the live scope.
fn go_live(scope: &Scope) -> Result<Scope> {
    let live = scope.in_mode(Mode::Live);
    let name = &scope.workspace().name;
    let account = BankAccountInput { bank_name: "Sample Bank", account_number: "0000012345", account_holder: name };
    record::set_details(&live, Some(name), Some("1 Sample Street\nSample City"), None)?;

    methods::set_bank_transfer(
        &live,
        &BankTransferInput {
            accounts: vec![account],
            instructions: "This is a sample account. Send it no money.",
            paynow_uen: if scope.workspace().region == Region::Singapore { "00000000A" } else { "" },
            ..Default::default()
        },
    )?;
    activation::go_live(&live, &Default::default()).map(|()| live)
}
