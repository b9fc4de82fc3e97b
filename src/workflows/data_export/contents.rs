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
use crate::tenancy::workspaces::export::Listing;
use crate::tenancy::workspaces::{Scope, View, audit};
use crate::types::error::Result;
use crate::types::values::{Id, IdKind, Span, WorkspaceId};

pub struct Kind {
    pub name: &'static str,
    pub about: &'static str,
    pub csv: Listing,
    pub json: Listing,
}

type List<K, R> = fn(&mut View, Paging<Id<K>>) -> Result<Page<R>>;

struct Kinds<'a>(&'a Scope);

impl Kinds<'_> {
    fn paged<K: IdKind>(
        &self,
        name: &'static str,
        about: &'static str,
        load: impl Fn(&mut View, Paging<Id<K>>) -> Result<Page<Value>> + Copy + Send + 'static,
    ) -> Kind {
        Kind { name, about, csv: Listing::flat_csv(self.0, load), json: Listing::json(self.0, load) }
    }

    /// A dataset that is small enough to load at once.
    fn whole(&self, name: &'static str, about: &'static str, load: fn(&mut View) -> Result<Vec<Value>>) -> Kind {
        self.paged(name, about, move |view, _: Paging<WorkspaceId>| load(view).map(Page::from))
    }

    /// A dataset in the API's JSON form.
    fn public<K: IdKind, R: Resource + 'static>(
        &self,
        name: &'static str,
        about: &'static str,
        list: List<K, R>,
    ) -> Kind {
        self.paged(name, about, move |view, paging| {
            let Page { rows, next } = list(view, paging)?;
            Ok(Page { rows: all_public(view, &rows)?, next })
        })
    }
}

fn all_public(view: &mut View, rows: &[impl Resource]) -> Result<Vec<Value>> {
    Resource::all_public(rows, view)?.iter().map(|row| Ok(serde_json::to_value(row)?)).collect()
}

pub fn of_workspace(scope: &Scope) -> Vec<Kind> {
    let kinds = Kinds(scope);
    let whole_log = audit::Filter::of(audit::Breadth::Everything);
    vec![
        kinds.whole(
            "workspace",
            "Its settings, business details, security controls and this month's fees",
            objects::workspace,
        ),
        Kind { csv: reports::team::export(scope), ..kinds.whole("team", "The members", objects::team) },
        kinds.paged("invitations", "Every invitation, without its link", objects::invitations),
        Kind {
            csv: reports::audit_log::export(scope, whole_log),
            ..kinds.paged("audit_log", "Every change, in both modes", objects::audit_log)
        },
        kinds.paged("approvals", "Requests for a second person's approval", objects::approvals),
        kinds.whole("scim_users", "The people whom your identity provider knows here", objects::scim_users),
        kinds.whole("scim_groups", "Its groups, and the roles that they give", objects::scim_groups),
        kinds.whole("plugipay_invoices", "Plugipay's own invoices to this workspace", objects::fee_invoices),
        kinds.whole("fee_changes", "Each change to the rates that this workspace pays", objects::fee_changes),
    ]
}

pub fn of_mode(scope: &Scope) -> Vec<Kind> {
    let kinds = Kinds(scope);
    let ever = Span::default();
    vec![
        Kind {
            csv: exports::customers_csv(scope, ever),
            ..kinds
                .public("customers", "The customers", |view, paging| customers::list(view, &Default::default(), paging))
        },
        Kind {
            csv: exports::payments_csv(scope, ever),
            ..kinds.public("payments", "Payments, with their receipts' numbers", |view, paging| {
                payment::list(view, &Default::default(), paging)
            })
        },
        Kind {
            csv: exports::refunds_csv(scope, ever),
            ..kinds.public("refunds", "Refunds", |view, paging| refunds::list(view, &Default::default(), paging))
        },
        kinds.public("invoices", "Your invoices with their lines, drafts included", |view, paging| {
            invoices::list(view, &Default::default(), paging)
        }),
        kinds.public("checkout_sessions", "Checkout links, paid or not", |view, paging| {
            checkout::list(view, &Default::default(), paging)
        }),
        kinds.public("plans", "Plans, with their prices", |view, paging| plans::list(view, None, paging)),
        kinds.public("subscriptions", "Subscriptions", |view, paging| {
            subscriptions::list(view, &Default::default(), paging)
        }),
        Kind {
            csv: exports::ledger_csv(scope, Default::default()),
            ..kinds.paged("ledger", "Every movement of money", objects::ledger)
        },
        kinds.paged("suspense", "Money that came in another amount, or twice", objects::suspense),
        kinds.public("payouts", "Payouts of the managed balance", |view, paging| balance::payouts(view, None, paging)),
        kinds.whole("payment_methods", "The ways to be paid, without their keys", objects::payment_methods),
        kinds.whole("brand", "The logo, colour and reply address that buyers get", objects::brand),
        kinds
            .whole("templates", "Templates", |view| templates::list(view, None).and_then(|all| all_public(view, &all))),
        kinds.paged("api_keys", "API keys, without their secrets", objects::api_keys),
        kinds.whole("webhook_endpoints", "Webhook endpoints, without their secrets", |view| {
            endpoints::list(view).and_then(|all| all_public(view, &all))
        }),
        kinds.public("events", "Events", |view, paging| events::list(view, None, Span::default(), paging)),
        kinds.public("webhook_deliveries", "Each event's deliveries", |view, paging| {
            deliveries::list(view, &Default::default(), paging)
        }),
    ]
}
