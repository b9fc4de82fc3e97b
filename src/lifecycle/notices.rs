//! The wording of mails about archiving.

use crate::{mail::Letter, values::Instant, workspaces::Change};

pub fn archived(change: &Change) -> Letter {
    let (owner, workspace) = (change.actor.name(), &change.workspace.name);
    Letter::new(format!("{workspace} was archived"))
        .say(format!("{owner} archived {workspace}, so it has left your switcher and takes no more payments."))
        .say("If it is restored, you will be back with the role that you had.")
}

pub fn archived_to_owner(change: &Change, purge_at: Instant) -> Letter {
    let letter = Letter::new(format!("You archived {}", change.workspace.name));
    with_way_back(letter.say("You can still view and export its data, and restore it."), change, purge_at)
}

pub fn purge_reminder(change: &Change, purge_at: Instant) -> Letter {
    let letter = Letter::new(format!("{} will soon be deleted for good", change.workspace.name));
    with_way_back(
        letter.say("Time is running out to restore this archived workspace or to export its data."),
        change,
        purge_at,
    )
}

pub fn restored(change: &Change) -> Letter {
    let (owner, workspace) = (change.actor.name(), &change.workspace.name);
    Letter::new(format!("{workspace} was restored"))
        .say(format!("{owner} restored {workspace}. It is back in your switcher, and you have the role that you had."))
        .button("Open the workspace", change.link_to(""))
}

fn with_way_back(letter: Letter, change: &Change, purge_at: Instant) -> Letter {
    let zone = change.workspace.timezone;
    letter
        .fact("Deleted for good on", format!("{} ({zone})", zone.date_time(purge_at)))
        .button("See archived workspaces", change.platform.config.url("/dashboard/settings/workspaces/archived"))
}
