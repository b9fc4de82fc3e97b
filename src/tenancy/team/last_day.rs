//! Access that expires on a last day. The day is enforced wherever a membership is read. The jobs only remind and clean
//! up.

use super::members::{self, Member};
use super::notices;
use crate::infra::jobs::Job;
use crate::tenancy::workspaces::memberships::Membership;
use crate::tenancy::workspaces::{Action, Change, Scope, View};
use crate::types::error::Result;
use crate::types::values::{Period, UserId, Zone};

/// How long before the access ends the reminder is sent.
pub const REMINDER_LEAD: Period = Period::weeks(1);

/// Reschedules a membership's jobs after its last day was set, changed or removed.
pub fn schedule(change: &mut Change, membership: &Membership) -> Result<()> {
    let user = membership.user_id;
    cancel_jobs(change, user)?;
    let Some(ends_at) = membership.last_day.map(|day| day.ends_at(change.workspace.timezone)) else { return Ok(()) };
    change.schedule(
        &Job::RemindOfLastDay { user },
        &reminder_job_subject(user),
        (ends_at - REMINDER_LEAD).max(change.now),
    )?;
    // The job first runs early, since a change of timezone can bring the end of the day forward.
    change.schedule(&Job::EndAccess { user }, user.as_str(), ends_at - Zone::MAX_DIFFERENCE)
}

/// Reschedules all reminders when a workspace is restored, since none are sent while it is archived.
pub fn reschedule_all(change: &mut Change) -> Result<()> {
    Membership::all(change)?
        .iter()
        .filter(|membership| membership.last_day.is_some())
        .try_for_each(|membership| schedule(change, membership))
}

/// The members whose last day is already over in the timezones that are furthest ahead.
pub fn ending_in_some_timezone(view: &mut View) -> Result<Vec<Member>> {
    let (zone, horizon) = (view.workspace.timezone, view.now + Zone::MAX_DIFFERENCE);
    let is_near = |membership: &Membership| membership.last_day.is_some_and(|day| day.ends_at(zone) <= horizon);
    let near = Membership::all(view)?.into_iter().filter(is_near);
    near.map(|membership| members::get(view, membership.user_id)).collect()
}

pub fn cancel_jobs(change: &mut Change, user: UserId) -> Result<()> {
    change.cancel_jobs(&reminder_job_subject(user))?;
    change.cancel_jobs(user.as_str())
}

/// Reminds the member, and whoever set the day. If that person no longer manages the team, the Owner is reminded
/// instead.
pub fn remind(scope: &Scope, user: UserId) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        // The job is deleted in the transaction that queues the emails, so that a crash cannot send them twice.
        change.cancel_jobs(&reminder_job_subject(user))?;
        let Some(Membership { last_day: Some(day), last_day_setter_id, .. }) = Membership::of(change, user)? else {
            return Ok(());
        };

        let setter = last_day_setter_id.map(|id| Membership::of(change, id)).transpose()?.flatten();
        let Member { person, .. } = members::get(change, user)?;
        let setter = match setter.filter(|setter| setter.role.may(Action::ManageTeam)) {
            Some(setter) => members::get(change, setter.user_id)?.person,
            None => members::owner(change)?,
        };
        change.mail(person.recipient(), notices::last_day_to_member(change, day, &setter))?;
        change.mail(setter.recipient(), notices::last_day_to_manager(change, day, &person))
    })
}

fn reminder_job_subject(user: UserId) -> String {
    format!("reminder of {user}")
}
