//! The checklist that a new Owner must review after a transfer. Each item stays on their Overview until it is done.

use diesel::prelude::*;

use crate::infra::db::schema::handover_reviews as table;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View, scoped};
use crate::types::error::{Result, parse_fields};
use crate::types::values::{Timestamp, UserId, text_enum};

text_enum! {
    pub enum Item {
        LegalDetails = "legal_details" as "Legal details",
        PaymentMethods = "payment_methods" as "Payment methods",
        ApiKeys = "api_keys" as "API keys",
        Endpoints = "endpoints" as "Webhook endpoints",
        FormerOwner = "former_owner" as "The former Owner",
    }
}

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = table)]
pub struct Review {
    pub item: Item,
    /// Set only for [`Item::FormerOwner`].
    pub former_owner_id: Option<UserId>,
    pub handed_over_at: Timestamp,
}

pub fn list(view: &mut View) -> Result<Vec<Review>> {
    let mut reviews = scoped!(view, table).select(Review::as_select()).load(view.db())?;
    reviews.sort_by_key(|review| review.item);
    Ok(reviews)
}

/// Starts a full checklist for the new Owner, replacing any earlier one.
pub(super) fn begin(change: &mut Change, former_owner: UserId) -> Result<()> {
    diesel::delete(scoped!(change, table)).execute(change.db())?;
    for &item in Item::ALL {
        let former_owner_id = (item == Item::FormerOwner).then_some(former_owner);
        let review = Review { item, former_owner_id, handed_over_at: change.now };
        diesel::insert_into(table::table)
            .values((table::workspace_id.eq(change.workspace.id), review))
            .execute(change.db())?;
    }
    Ok(())
}

pub fn mark_reviewed(scope: &Scope, item: &str) -> Result<()> {
    scope.write(Action::Transfer, |change| {
        parse_fields!(item = item.parse::<Item>());
        if !remove_item(change, item)? {
            return Ok(());
        }
        let message =
            audit_msg!("{actor} marked this as reviewed after becoming the Owner: {item}.", item = item.label());
        change.audit(Entry::new(AuditAction::OwnershipReviewed, change.workspace.id, message))
    })
}

/// Removes an item from the checklist, and returns whether it was there.
pub fn remove_item(change: &mut Change, item: Item) -> Result<bool> {
    Ok(diesel::delete(scoped!(change, table).filter(table::item.eq(item))).execute(change.db())? > 0)
}

/// Removes the item about the former Owner when they leave the workspace.
pub fn forget_former_owner(change: &mut Change, user: UserId) -> Result<()> {
    Ok(diesel::delete(scoped!(change, table).filter(table::former_owner_id.eq(user))).execute(change.db()).map(drop)?)
}
