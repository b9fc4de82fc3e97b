//! Running sums for the overview, so that it costs the same however many payments there are.

use diesel::prelude::*;

use crate::{
    error::Result,
    store::schema::volumes,
    values::{Currency, Money},
    workspaces::{Change, in_mode},
};

/// Every timezone's midnight falls on a quarter of an hour, so these sums survive a change of timezone.
const STEP_MILLIS: i64 = 15 * 60 * 1000;

pub(super) fn add_payment(change: &mut Change, money: Money) -> Result<()> {
    add(change, money.currency, 1, money.minor, 0)
}

/// Reversals count too.
pub(super) fn add_refund(change: &mut Change, money: Money) -> Result<()> {
    add(change, money.currency, 0, 0, money.minor)
}

fn add(change: &mut Change, currency: Currency, count: i64, paid: i64, refunded: i64) -> Result<()> {
    let starts_at = volumes::starts_at.eq(change.now.millis() / STEP_MILLIS * STEP_MILLIS);
    let current = in_mode!(change, volumes).filter(starts_at).filter(volumes::currency.eq(currency));
    let more = (
        volumes::payment_count.eq(volumes::payment_count + count),
        volumes::paid.eq(volumes::paid + paid),
        volumes::refunded.eq(volumes::refunded + refunded),
    );
    if diesel::update(current).set(more).execute(change.db())? == 0 {
        let place = (
            volumes::workspace_id.eq(change.workspace.id),
            volumes::mode.eq(change.mode),
            starts_at,
            volumes::currency.eq(currency),
        );
        let sums = (volumes::payment_count.eq(count), volumes::paid.eq(paid), volumes::refunded.eq(refunded));
        diesel::insert_into(volumes::table).values((place, sums)).execute(change.db())?;
    }
    Ok(())
}
