//! The fee rates that a workspace pays: the server's standard ones, unless the operator has set custom ones.
//!
//! Each row changes one rate from one moment on. `billing::agreed_fees` writes the rows.

use diesel::prelude::*;

use crate::infra::db::schema::fee_changes;
use crate::tenancy::workspaces::{View, scoped};
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::values::{Currency, Decimal, FeeChangeId, Money, Timestamp, Zone, text_enum};

text_enum! {
    /// Which fee: the percentage of a managed payment, or the flat fee on a payment into the merchant's own ("bring
    /// your own") account.
    pub enum Rate { Managed = "managed" as "Managed", ByoFlat = "byo_flat" as "Your own provider or bank account" }
}

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = fee_changes)]
pub struct FeeChange {
    pub id: FeeChangeId,
    pub rate: Rate,
    /// Basis points, or a flat fee in minor units of `currency`. `None` goes back to the standard rate.
    pub value: Option<i64>,
    pub currency: Currency,
    pub starts_at: Timestamp,
    /// The workspace's timezone when this was set, so that its first day is always shown the same.
    pub timezone: Zone,
}

/// Both rates, from one change until the next. `None` means the server's standard rate.
#[derive(Clone, Copy, Default)]
pub struct FeeSchedule {
    /// When the schedule starts, and the timezone to show that in. `None` for the schedule that every workspace starts
    /// with.
    start: Option<(Timestamp, Zone)>,
    pub agreed_basis_points: Option<i64>,
    pub agreed_flat_fee: Option<Money>,
}

pub struct Timeline {
    /// Earlier schedules, latest first.
    pub past: Vec<FeeSchedule>,
    pub current: FeeSchedule,
    /// Future schedules, soonest first.
    pub upcoming: Vec<FeeSchedule>,
}

impl FeeSchedule {
    pub fn current(view: &mut View) -> Result<Self> {
        Ok(Timeline::of(view)?.current)
    }

    /// The fee on a managed payment, as a percentage.
    pub fn managed_rate(&self, view: &View) -> Decimal {
        Decimal::from_basis_points(self.managed_basis_points(view))
    }

    pub fn managed_basis_points(&self, view: &View) -> i64 {
        self.agreed_basis_points.unwrap_or(view.platform.config.providers.managed_basis_points)
    }

    /// The fee on a live payment into the merchant's own account.
    pub fn flat_fee(&self, view: &View) -> Money {
        self.agreed_flat_fee.unwrap_or_else(|| view.platform.config.providers.own_account_fee(view.workspace.region))
    }

    pub fn starts_at(&self) -> Option<Timestamp> {
        self.start.map(|(at, _)| at)
    }

    /// The day on which the schedule starts, with the time unless that is midnight.
    pub fn first_day(&self) -> Option<Phrase> {
        self.start.map(|(at, zone)| if at == zone.start_of_day_at(at) { zone.date(at) } else { zone.date_time(at) })
    }

    fn apply(self, change: &FeeChange) -> Self {
        let next = Self { start: Some((change.starts_at, change.timezone)), ..self };
        match change.rate {
            Rate::Managed => Self { agreed_basis_points: change.value, ..next },
            Rate::ByoFlat => Self { agreed_flat_fee: change.value.map(|minor| change.currency.of(minor)), ..next },
        }
    }
}

impl Timeline {
    pub fn of(view: &mut View) -> Result<Self> {
        let mut timeline = Self { past: Vec::new(), current: FeeSchedule::default(), upcoming: Vec::new() };
        for simultaneous in changes(view)?.chunk_by(|one, next| one.starts_at == next.starts_at) {
            let previous = *timeline.upcoming.last().unwrap_or(&timeline.current);
            let schedule = simultaneous.iter().fold(previous, FeeSchedule::apply);
            if schedule.starts_at() > Some(view.now) {
                timeline.upcoming.push(schedule);
            } else {
                timeline.past.insert(0, std::mem::replace(&mut timeline.current, schedule));
            }
        }
        Ok(timeline)
    }
}

/// All of the workspace's fee changes, in the order in which they take effect.
pub fn changes(view: &mut View) -> Result<Vec<FeeChange>> {
    let all = scoped!(view, fee_changes).order((fee_changes::starts_at, fee_changes::id));
    Ok(all.select(FeeChange::as_select()).load(view.db())?)
}
