//! The list of files in the workspace's ZIP export.

use serde_json::Value;

use super::objects;
use crate::commerce::brand::templates;
use crate::commerce::customers;
use crate::commerce::payments::{balance, checkout, invoices, payment, refunds};
use crate::commerce::reports::{self, exports};
use crate::commerce::subscriptions::{self, plans};
use crate::commerce::webhooks::{Resource, deliveries, endpoints, events};
use crate::infra::db::{Page, Paging};
use crate::tenancy::workspaces::export::PendingExport;
use crate::tenancy::workspaces::{Scope, View, audit};
use crate::types::error::Result;
use crate::types::values::{Id, IdKind, TimeRange, WorkspaceId};

pub struct Dataset {
    pub name: &'static str,
    pub description: &'static str,
    pub csv: PendingExport,
    pub json: PendingExport,
}

type List<K, R> = fn(&mut View, Paging<Id<K>>) -> Result<Page<R>>;

struct Datasets<'a>(&'a Scope);

impl Datasets<'_> {
    fn paged<K: IdKind>(
        &self,
        name: &'static str,
        description: &'static str,
        load: impl Fn(&mut View, Paging<Id<K>>) -> Result<Page<Value>> + Copy + Send + 'static,
    ) -> Dataset {
        Dataset {
            name,
            description,
            csv: PendingExport::flat_csv(self.0, load),
            json: PendingExport::json(self.0, load),
        }
    }

    /// A dataset that is small enough to load at once.
    fn unpaged(
        &self,
        name: &'static str,
        description: &'static str,
        load: fn(&mut View) -> Result<Vec<Value>>,
    ) -> Dataset {
        self.paged(name, description, move |view, _: Paging<WorkspaceId>| load(view).map(Page::from))
    }

    /// A dataset in the API's JSON form.
    fn public<K: IdKind, R: Resource + 'static>(
        &self,
        name: &'static str,
        description: &'static str,
        list: List<K, R>,
    ) -> Dataset {
        self.paged(name, description, move |view, paging| {
            let Page { rows, next } = list(view, paging)?;
            Ok(Page { rows: all_public(view, &rows)?, next })
        })
    }
}

/// The rows in the API's JSON form.
fn all_public(view: &mut View, rows: &[impl Resource]) -> Result<Vec<Value>> {
    Resource::all_public(rows, view)?.iter().map(|row| Ok(serde_json::to_value(row)?)).collect()
}

pub fn of_workspace(scope: &Scope) -> Vec<Dataset> {
    let datasets = Datasets(scope);
    let whole_log = audit::Filter::of(audit::Coverage::Everything);
    vec![
        datasets.unpaged(
            "workspace",
            "Its settings, business details, security controls and this month's fees",
            objects::workspace,
        ),
        Dataset { csv: reports::team::export(scope), ..datasets.unpaged("team", "The members", objects::team) },
        datasets.paged("invitations", "Every invitation, without its link", objects::invitations),
        Dataset {
            csv: reports::audit_log::export(scope, whole_log),
            ..datasets.paged("audit_log", "Every change, in both modes", objects::audit_log)
        },
        datasets.paged("approvals", "Requests for a second person's approval", objects::approvals),
        datasets.unpaged("scim_users", "The people whom your identity provider knows here", objects::scim_users),
        datasets.unpaged("scim_groups", "Its groups, and the roles that they give", objects::scim_groups),
        datasets.unpaged("plugipay_invoices", "Plugipay's own invoices to this workspace", objects::fee_invoices),
        datasets.unpaged("fee_changes", "Each change to the rates that this workspace pays", objects::fee_changes),
    ]
}

pub fn of_mode(scope: &Scope) -> Vec<Dataset> {
    let datasets = Datasets(scope);
    let all_time = TimeRange::default();
    vec![
        Dataset {
            csv: exports::customers_csv(scope, all_time),
            ..datasets
                .public("customers", "The customers", |view, paging| customers::list(view, &Default::default(), paging))
        },
        Dataset {
            csv: exports::payments_csv(scope, all_time),
            ..datasets.public("payments", "Payments, with their receipts' numbers", |view, paging| {
                payment::list(view, &Default::default(), paging)
            })
        },
        Dataset {
            csv: exports::refunds_csv(scope, all_time),
            ..datasets.public("refunds", "Refunds", |view, paging| refunds::list(view, &Default::default(), paging))
        },
        datasets.public("invoices", "Your invoices with their lines, drafts included", |view, paging| {
            invoices::list(view, &Default::default(), paging)
        }),
        datasets.public("checkout_sessions", "Checkout links, paid or not", |view, paging| {
            checkout::list(view, &Default::default(), paging)
        }),
        datasets.public("plans", "Plans, with their prices", |view, paging| plans::list(view, None, paging)),
        datasets.public("subscriptions", "Subscriptions", |view, paging| {
            subscriptions::list(view, &Default::default(), paging)
        }),
        Dataset {
            csv: exports::ledger_csv(scope, Default::default()),
            ..datasets.paged("ledger", "Every movement of money", objects::ledger)
        },
        datasets.paged("suspense", "Money that came in another amount, or twice", objects::suspense),
        datasets
            .public("payouts", "Payouts of the managed balance", |view, paging| balance::payouts(view, None, paging)),
        datasets.unpaged("payment_methods", "The ways to be paid, without their keys", objects::payment_methods),
        datasets.unpaged("brand", "The logo, colour and reply address that buyers get", objects::brand),
        datasets.unpaged("templates", "Templates", |view| {
            templates::list(view, None).and_then(|all| all_public(view, &all))
        }),
        datasets.paged("api_keys", "API keys, without their secrets", objects::api_keys),
        datasets.unpaged("webhook_endpoints", "Webhook endpoints, without their secrets", |view| {
            endpoints::list(view).and_then(|all| all_public(view, &all))
        }),
        datasets.public("events", "Events", |view, paging| events::list(view, None, TimeRange::default(), paging)),
        datasets.public("webhook_deliveries", "Each event's deliveries", |view, paging| {
            deliveries::list(view, &Default::default(), paging)
        }),
    ]
}
