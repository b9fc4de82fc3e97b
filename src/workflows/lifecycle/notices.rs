//! The text of emails about archiving, departures and the operator's actions.

use crate::commerce::billing::payouts;
use crate::commerce::payments::methods::Method;
use crate::identity::users::Person;
use crate::infra::mail::Mail;
use crate::tenancy::workspaces::{Change, Role, Workspace};
use crate::types::i18n::Phrase;
use crate::types::paths::{self, PathPattern};
use crate::types::values::{LastDay, Mode, Timestamp};

/// Tells the members other than the Owner that the workspace was archived.
pub fn archived(change: &Change, last_day: Option<LastDay>) -> Mail {
    let owner = change.actor.name();
    let workspace = &change.workspace.name;
    Mail::new(t!("{workspace} was archived", workspace))
        .paragraph(t!(
            "{owner} archived {workspace}, so it has left your switcher and takes no more payments.",
            owner,
            workspace
        ))
        .paragraph(match last_day {
            None => t!("If it is restored, you will be back with the role that you had."),
            Some(day) => t!(
                "Your access still expires on {day}. If it is restored before then, you get it back until that day.",
                day = day.label()
            ),
        })
}

pub fn archived_to_owner(change: &Change, purge_at: Timestamp) -> Mail {
    let mail = Mail::new(t!("You archived {workspace}", workspace = change.workspace.name));
    with_restore_link(mail.paragraph(t!("You can still view and export its data, and restore it.")), change, purge_at)
}

pub fn purge_reminder(change: &Change, purge_at: Timestamp) -> Mail {
    let mail = Mail::new(t!("{workspace} will soon be permanently deleted", workspace = change.workspace.name));
    with_restore_link(
        mail.paragraph(t!("Time is running out to restore this archived workspace or to export its data.")),
        change,
        purge_at,
    )
}

pub fn restored(change: &Change) -> Mail {
    let owner = change.actor.name();
    let workspace = &change.workspace.name;
    Mail::new(t!("{workspace} was restored", workspace))
        .paragraph(t!(
            "{owner} restored {workspace}. It is back in your switcher, and you have the role that you had.",
            owner,
            workspace
        ))
        .button(t!("Open the workspace"), change.link_to(paths::OVERVIEW))
}

fn with_restore_link(mail: Mail, change: &Change, purge_at: Timestamp) -> Mail {
    let zone = change.workspace.timezone;
    mail.fact(t!("Permanently deleted on"), zone.date_time_with_zone(purge_at))
        .button(t!("See archived workspaces"), change.platform.config.url(paths::WORKSPACES_ARCHIVED))
}

pub fn removed(change: &Change) -> Mail {
    let actor = change.actor.name();
    let workspace = &change.workspace.name;
    Mail::new(t!("You were removed from {workspace}", workspace)).paragraph(t!(
        "{actor} removed you from {workspace}. Your account and your other workspaces are as they were.",
        actor,
        workspace
    ))
}

pub fn departed(change: &Change, person: &Person, role: Role, departure_sentence: Phrase) -> Mail {
    Mail::new(t!("{name} has left {workspace}", name = person.name, workspace = change.workspace.name))
        .paragraph(departure_sentence)
        .paragraph(t!("Any API keys and webhook endpoints that they created wait for your review on the Overview."))
        .fact(t!("Role"), role.label())
        .button(t!("Open the Overview"), change.link_to(paths::OVERVIEW))
}

/// Tells the new Owner of an accepted transfer. `methods` pairs each payment method with what they chose for it.
pub fn ownership_received(change: &Change, methods: Vec<(Phrase, Phrase)>, payouts_paused: bool) -> Mail {
    let workspace = &change.workspace.name;
    let mail = Mail::new(t!("You now own {workspace}", workspace))
        .paragraph(t!("You are the Owner and billing contact of {workspace}.", workspace))
        .paragraph(t!("The Overview lists what is left to review."));
    let check_account =
        |mail: Mail, why| mail.paragraph(why).button(t!("Check the payout account"), change.link_to(paths::BILLING));
    let mail = if payouts_paused {
        check_account(mail, t!("Payouts are paused until you confirm the payout account, or give your own."))
    } else if payouts::are_offered(&change.platform, &change.workspace) {
        check_account(mail, t!("It has no payout account yet."))
    } else {
        mail.button(t!("Open the Overview"), change.link_to(paths::OVERVIEW))
    };
    methods.into_iter().fold(mail, |mail, (method, outcome)| mail.fact(method, outcome))
}

/// Tells a member that the operator has made them the Owner.
pub fn owner_assigned_by_operator(change: &Change, reason: &str, former: &Person, payouts_paused: bool) -> Mail {
    let workspace = &change.workspace.name;
    let mail = Mail::new(t!("You now own {workspace}", workspace))
        .paragraph(t!(
            "The operator of your Plugipay server made you the Owner and billing contact of {workspace}.",
            workspace
        ))
        .paragraph(if former.is_deleted {
            t!("The former Owner had deleted their account, and is no longer a member.")
        } else {
            t!("The former Owner is now an Admin. If they are not coming back, remove them on the team page.")
        });
    let mail = if payouts_paused {
        mail.paragraph(t!("Payouts are paused until you confirm the payout account."))
    } else {
        mail
    };
    mail.fact(t!("Reason"), reason).button(t!("Open billing"), change.link_to(paths::BILLING))
}

pub fn security_inherited(change: &Change, has_scim_token: bool, lacks_recovery_codes: bool) -> Mail {
    let steps = [
        (
            lacks_recovery_codes,
            t!(
                "Create new recovery codes for single sign-on. Those of the former Owner no longer work. If you are exempt from it, that ends when you create them."
            ),
        ),
        (
            has_scim_token,
            t!("Replace the SCIM token. The former Owner has seen it, and it stops when they are no longer an Admin."),
        ),
    ];
    let mail = Mail::new(t!("Take over the security of {workspace}", workspace = change.workspace.name));
    let mail = steps.into_iter().filter(|(is_needed, _)| *is_needed).fold(mail, |mail, (_, step)| mail.paragraph(step));
    mail.button(t!("Open the security settings"), change.link_to(paths::SECURITY))
}

pub fn methods_inherited(change: &Change, methods: &[Method]) -> Mail {
    Mail::new(t!("Check where the buyers of {workspace} pay", workspace = change.workspace.name))
        .paragraph(t!(
            "Live payments still go to the accounts that were set up before you became the Owner. Replace any that are not yours."
        ))
        .fact(t!("Payment methods"), Phrase::joined(methods.iter().map(|method| method.label()), ", "))
        .button(t!("Check the payment methods"), change.link_to(&paths::PAYMENT_METHODS.query("mode", Mode::Live)))
}

pub fn suspended(change: &Change, reason: &str) -> Mail {
    Mail::new(t!("{workspace} is suspended", workspace = change.workspace.name))
        .paragraph(t!(
            "The operator of your Plugipay server has stopped its live payments and payouts. Ask them what is needed."
        ))
        .paragraph(t!("You can still refund, export and work in test mode."))
        .fact(t!("Reason"), reason)
}

pub fn unsuspended(change: &Change) -> Mail {
    Mail::new(t!("{workspace} is no longer suspended", workspace = change.workspace.name))
        .paragraph(t!("The operator has lifted the suspension, so live payments and payouts resume."))
        .button(t!("Open the workspace"), change.link_to(&paths::OVERVIEW.query("mode", Mode::Live)))
}

/// Tells the Owner that the operator has approved the workspace for managed payments.
pub fn approved(change: &Change) -> Mail {
    Mail::new(t!("{workspace} is approved for managed payments", workspace = change.workspace.name))
        .paragraph(t!("Buyers can pay through the operator's account whenever that payment method is on."))
        .button(t!("See the payment methods"), change.link_to(&paths::PAYMENT_METHODS.query("mode", Mode::Live)))
}

pub fn managed_has_stopped(change: &Change, currency: &str) -> Mail {
    let Workspace { name: workspace, region, .. } = &change.workspace;
    Mail::new(t!("Managed payments have stopped for {workspace}", workspace))
        .paragraph(t!(
            "The operator moved {workspace} to {region}, where no managed account takes {currency}. Make sure that buyers have another way to pay.",
            workspace,
            region = region.label(),
            currency
        ))
        .button(t!("Check the payment methods"), change.link_to(&paths::PAYMENT_METHODS.query("mode", Mode::Live))).with_support_contact()
}

pub fn backup_restored(change: &Change, taken_at: Timestamp) -> Mail {
    let Workspace { name: workspace, timezone, .. } = &change.workspace;
    Mail::new(t!("{workspace} was restored from a backup", workspace))
        .paragraph(t!("The operator has restored this server from a backup. Whatever happened in {workspace} in the period below is missing, so compare it with your own records and your payment provider's.", workspace))
        .paragraph(t!("People and API keys that you removed in that time are back. Until you confirm the team and the keys, only you can open the workspace and its keys do not work. Buyers can still pay."))
        .paragraph(t!("If you or a teammate changed a password or two-factor settings in that time, change it again."))
        .fact(t!("Missing from"), timezone.date_time_with_zone(taken_at))
        .fact(t!("Missing until"), timezone.date_time_with_zone(change.now))
        .button(t!("Review the team and the keys"), change.link_to(paths::RECOVERY)).with_support_contact()
}

pub fn payouts_resumed(change: &Change) -> Mail {
    Mail::new(t!("Payouts resume for {workspace}", workspace = change.workspace.name))
        .paragraph(t!("The operator has finished checking, and your payouts are no longer paused for this."))
        .button(t!("Open the balance"), change.link_to(&paths::BALANCE.query("mode", Mode::Live)))
}

pub fn moved(change: &Change) -> Mail {
    let Workspace { name: workspace, region, .. } = &change.workspace;
    Mail::new(t!("{workspace} was moved to {region}", workspace, region = region.label()))
        .paragraph(t!("The operator has moved its data to another region. Its links and API keys still work."))
        .button(t!("Open the workspace"), change.link_to(paths::OVERVIEW))
}
