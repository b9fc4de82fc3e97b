//! The JSON for objects that the API does not show. A test checks each against the manifest's exported columns.

use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::columns::Columns;
use crate::commerce::billing::invoices;
use crate::commerce::billing::record::BillingRecord;
use crate::commerce::brand::Brand;
use crate::commerce::ledger;
use crate::commerce::ledger::{Account, Cause};
use crate::commerce::payments::{fee_schedule, fees, methods, suspense, tax};
use crate::infra::db::{Page, Paging};
use crate::tenancy::approvals;
use crate::tenancy::approvals::rules::Rules;
use crate::tenancy::sso::Connection;
use crate::tenancy::sso::links::Link;
use crate::tenancy::team::invitations;
use crate::tenancy::team::members::{self, Member};
use crate::tenancy::workspaces::{View, audit, keys};
use crate::types::error::Result;
use crate::types::values::{
    ApprovalId, AuditId, Currency, InvitationId, KeyId, LedgerId, Mode, PaymentId, SuspenseId, Timestamp,
};
use crate::workflows::scim::{Group, Record, Resource};

pub fn workspace(view: &mut View) -> Result<Vec<Value>> {
    let workspace = view.workspace.clone();
    let record = BillingRecord::get(view)?;
    let rules = Rules::of(view)?;
    let provider =
        Connection::of(view)?.map(|provider| json!({ "issuer": provider.issuer, "clientId": provider.client_id, "hostedDomain": provider.hosted_domain }));
    let month = workspace.open_month(view.now);
    let schedule = record.schedule();
    Ok(vec![json!({
        "id": workspace.id, "name": workspace.name, "slug": workspace.slug, "region": workspace.region,
        "defaultCurrency": workspace.default_currency, "timezone": workspace.timezone, "isLive": workspace.is_live,
        "defaultTax": tax::default_tax(view)?, "environment": workspace.environment, "numberPrefix": workspace.number_prefix,
        "language": workspace.language, "createdAt": workspace.created_at, "archivedAt": workspace.archived_at,
        "legalName": record.legal_name, "invoiceAddress": record.invoice_address, "taxId": record.tax_id,
        "payoutAccount": record.payout_account(view)?.map(|account| account.masked()),
        "payoutSchedule": schedule.frequency, "payoutWeekday": schedule.weekday,
        "payoutDayOfMonth": schedule.day_of_month, "feesThisMonth": fees::totals(view, month)?,
        "requiresSecondFactor": workspace.requires_second_factor, "requiresSingleSignOn": workspace.requires_sso,
        "identityProvider": provider, "approvesRefundsOver": rules.refund_limits(),
        "approvesWhereMoneyGoes": rules.covers_destinations, "payoutsPaused": record.payouts_paused,
        "suspensionReason": workspace.suspension_reason, "isApprovedForManaged": workspace.is_approved_for_managed,
    })])
}

pub fn team(view: &mut View) -> Result<Vec<Value>> {
    let links = Link::all(view)?;
    let member = |Member { person, membership }| {
        let link = links.iter().find(|link| link.user_id == person.id);
        json!({
            "id": person.id, "name": person.name, "email": person.email, "role": membership.role,
            "hasSecondFactor": person.has_second_factor, "joinedAt": membership.joined_at, "invitedBy": membership.inviter_name,
            "lastActiveAt": membership.last_active_at, "accessUntil": membership.last_day,
            "ssoSubject": link.map(|link| &link.subject), "isExemptFromSso": link.is_some_and(|link| link.is_exempt),
        })
    };
    Ok(members::list(view)?.into_iter().map(member).collect())
}

pub fn invitations(view: &mut View, paging: Paging<InvitationId>) -> Result<Page<Value>> {
    Ok(invitations::list(view, paging)?.map(|invitation| {
        json!({
            "id": invitation.id, "email": invitation.email, "role": invitation.role, "state": invitation.state,
            "expiresAt": invitation.open_until(&view.workspace),
            "invitedBy": invitation.inviter_name, "createdAt": invitation.id.created_at(), "accessUntil": invitation.access().last_day,
        })
    }))
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct AuditEntry {
    id: AuditId,
    number: i64,
    occurred_at: Timestamp,
    mode: Option<Mode>,
    actor_id: String,
    actor: String,
    action: String,
    description: String,
    workspace_name: String,
    target_id: String,
    before: Option<Box<RawValue>>,
    after: Option<Box<RawValue>>,
}

pub fn audit_log(view: &mut View, paging: Paging<AuditId>) -> Result<Page<AuditEntry>> {
    let as_json = |values: String| if values.is_empty() { None } else { RawValue::from_string(values).ok() };
    Ok(audit::list(view, &audit::Filter::of(audit::Coverage::Everything), paging)?.map(|record| AuditEntry {
        id: record.id,
        number: record.number,
        occurred_at: record.occurred_at,
        mode: record.mode,
        actor_id: record.actor_id,
        actor: record.actor_name,
        action: record.action,
        description: record.sentence,
        workspace_name: record.workspace_name,
        target_id: record.target_id,
        before: as_json(record.values_before),
        after: as_json(record.values_after),
    }))
}

pub fn approvals(view: &mut View, paging: Paging<ApprovalId>) -> Result<Page<Value>> {
    Ok(approvals::list(view, paging)?.map(|request| {
        json!({
            "id": request.id, "kind": request.kind, "summary": request.summary.to_string(), "state": request.state,
            "about": request.about, "askerId": request.asker_id, "asker": request.asker_name, "keyId": request.key_id,
            "createdAt": request.id.created_at(), "outcome": request.closing_note.map(|note| note.to_string()),
        })
    }))
}

pub fn scim_users(view: &mut View) -> Result<Vec<Value>> {
    let records = Record::list(view, None)?;
    let user = |user: Value| {
        json!({
            "id": user["id"], "userName": user["userName"], "externalId": user["externalId"], "name": user["name"],
            "displayName": user["displayName"], "emails": user["emails"], "active": user["active"], "groups": user["groups"],
        })
    };
    Ok(Record::documents(view, &records)?.into_iter().map(Value::Object).map(user).collect())
}

pub fn scim_groups(view: &mut View) -> Result<Vec<Value>> {
    let columns = Columns::of("scim_groups");
    Group::list(view, None)?.iter().map(|group| columns.complete(json!({}), group)).collect()
}

pub fn fee_invoices(view: &mut View) -> Result<Vec<Value>> {
    let invoice = |invoice: &invoices::FeeInvoice| {
        json!({
            "id": invoice.id, "month": invoice.month().code(), "billedTo": invoice.billed_to, "lines": *invoice.lines,
            "shortfalls": *invoice.shortfalls, "toPay": invoice.owed(), "isOpen": invoice.is_open,
            "issuedAt": invoice.issued_at, "paidAt": invoice.paid_at, "bankReference": invoice.bank_reference,
            "number": invoice.number, "issuer": invoice.issuer, "dueAt": invoice.due_at,
            "taxBasisPoints": invoice.tax_basis_points, "waivedAt": invoice.waived_at,
        })
    };
    Ok(invoices::list(view)?.iter().map(invoice).collect())
}

/// A null `value` means the server's standard rate.
pub fn fee_changes(view: &mut View) -> Result<Vec<Value>> {
    let change = |change: &fee_schedule::FeeChange| {
        json!({
            "id": change.id, "rate": change.rate, "value": change.value,
            "currency": (change.rate == fee_schedule::Rate::ByoFlat).then_some(change.currency), "startsAt": change.starts_at,
        })
    };
    Ok(fee_schedule::changes(view)?.iter().map(change).collect())
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct LedgerEntry {
    id: LedgerId,
    posted_at: Timestamp,
    month: String,
    cause: Cause,
    debit: Account,
    credit: Account,
    amount: i64,
    currency: Currency,
    source_id: String,
    payment_id: Option<PaymentId>,
}

pub fn ledger(view: &mut View, paging: Paging<LedgerId>) -> Result<Page<LedgerEntry>> {
    Ok(ledger::list(view, &Default::default(), paging)?.map(|entry| LedgerEntry {
        id: entry.id,
        posted_at: entry.posted_at,
        month: entry.month().code(),
        cause: entry.cause,
        debit: entry.debit,
        credit: entry.credit,
        amount: entry.money().minor,
        currency: entry.money().currency,
        source_id: entry.source_id,
        payment_id: entry.payment_id,
    }))
}

pub fn suspense(view: &mut View, paging: Paging<SuspenseId>) -> Result<Page<Value>> {
    let columns = Columns::of("suspense");
    let Page { rows, next } = suspense::list(view, paging)?;
    let rows = rows.iter().map(|entry| columns.complete(json!({}), entry));
    Ok(Page { rows: rows.collect::<Result<_>>()?, next })
}

pub fn payment_methods(view: &mut View) -> Result<Vec<Value>> {
    let methods = methods::list(view)?.into_iter();
    Ok(methods
        .map(|method| json!({ "kind": method.kind, "config": method.setup.public(), "keyProblem": method.key_problem, "updatedAt": method.updated_at }))
        .collect())
}

pub fn brand(view: &mut View) -> Result<Vec<Value>> {
    let Brand { name, logo_id, accent_color, tagline, reply_to, phone, privacy_url } = Brand::of(view)?;
    Ok(vec![json!({
        "name": name, "logoId": logo_id, "accentColor": accent_color, "tagline": tagline, "replyTo": reply_to, "phone": phone,
        "privacyUrl": privacy_url,
    })])
}

pub fn api_keys(view: &mut View, paging: Paging<KeyId>) -> Result<Page<Value>> {
    let columns = Columns::of("api_keys");
    let Page { rows, next } = keys::list(view, None, paging)?;
    let rows = rows.iter().map(|key| columns.complete(json!({}), key));
    Ok(Page { rows: rows.collect::<Result<_>>()?, next })
}
