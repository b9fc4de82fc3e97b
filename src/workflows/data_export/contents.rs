//! The list of files in the workspace's ZIP export.

use serde::Serialize;
use serde_json::{Value, json};

use super::columns::Columns;
use super::{amounts, objects};
use crate::commerce::brand::templates;
use crate::commerce::customers;
use crate::commerce::payments::{balance, checkout, invoices, payment, refunds};
use crate::commerce::reports::{self, exports};
use crate::commerce::subscriptions::plans::Price;
use crate::commerce::subscriptions::{self, plans};
use crate::commerce::webhooks::{Resource, deliveries, endpoints, events};
use crate::infra::db::{Page, Paging};
use crate::tenancy::workspaces::export::PendingExport;
use crate::tenancy::workspaces::{Scope, View, audit};
use crate::types::error::Result;
use crate::types::values::{Id, IdKind, TimeRange, WorkspaceId};

/// One kind of data, exported as both `{name}.csv` and `{name}.json`. `description` goes in the ZIP's README.
pub struct Dataset {
    pub name: &'static str,
    pub description: &'static str,
    pub csv: PendingExport,
    pub json: PendingExport,
}

type ListFn<K, R> = fn(&mut View, Paging<Id<K>>) -> Result<Page<R>>;

struct DatasetBuilder<'a>(&'a Scope);

impl DatasetBuilder<'_> {
    fn paged<K: IdKind, T: Serialize>(
        &self,
        name: &'static str,
        description: &'static str,
        load: impl Fn(&mut View, Paging<Id<K>>) -> Result<Page<T>> + Copy + Send + 'static,
    ) -> Dataset {
        Dataset {
            name,
            description,
            csv: PendingExport::flat_csv(self.0, load, amounts::cell),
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

    /// A dataset in the API's JSON form. `name` is also its table's.
    fn api_objects<K: IdKind, R: Resource + Serialize + 'static>(
        &self,
        name: &'static str,
        description: &'static str,
        list: ListFn<K, R>,
    ) -> Dataset {
        self.paged(name, description, move |view, paging| {
            let Page { rows, next } = list(view, paging)?;
            Ok(Page { rows: to_api_objects(view, name, &rows)?, next })
        })
    }
}

/// An object in the API's JSON form, with any exported columns that the API does not show.
#[derive(Serialize)]
struct ApiObject<P> {
    #[serde(flatten)]
    public: P,
    #[serde(flatten)]
    other_columns: Value,
}

fn to_api_objects<R: Resource + Serialize>(
    view: &mut View,
    table: &str,
    rows: &[R],
) -> Result<Vec<ApiObject<R::Public>>> {
    let public = Resource::to_public_list(rows, view)?;
    // Every public form of a type has the same fields.
    let others = Columns::of(table).missing_from(&serde_json::to_value(public.first())?);
    let complete = |(public, row)| Ok(ApiObject { public, other_columns: others.complete(json!({}), row)? });
    public.into_iter().zip(rows).map(complete).collect()
}

pub(super) fn to_api_json(view: &mut View, table: &str, rows: &[impl Resource + Serialize]) -> Result<Vec<Value>> {
    to_api_objects(view, table, rows)?.iter().map(|object| Ok(serde_json::to_value(object)?)).collect()
}

/// The datasets that belong to neither live nor test mode.
pub fn workspace_datasets(scope: &Scope) -> Vec<Dataset> {
    let builder = DatasetBuilder(scope);
    let whole_log = audit::Filter::of(audit::Coverage::Everything);
    vec![
        builder.unpaged(
            "workspace",
            "Its settings, business details, security controls and this month's fees",
            objects::workspace,
        ),
        Dataset { csv: reports::team::export(scope), ..builder.unpaged("team", "The members", objects::team) },
        builder.paged("invitations", "Every invitation, without its link", objects::invitations),
        Dataset {
            csv: reports::audit_log::export(scope, whole_log),
            ..builder.paged("audit_log", "Every change, in both modes", objects::audit_log)
        },
        builder.paged("approvals", "Requests for a second person's approval", objects::approvals),
        builder.unpaged("scim_users", "The people whom your identity provider knows here", objects::scim_users),
        builder.unpaged("scim_groups", "Its groups, and the roles that they give", objects::scim_groups),
        builder.unpaged("plugipay_invoices", "Plugipay's own invoices to this workspace", objects::fee_invoices),
        builder.unpaged("fee_changes", "Each change to the rates that this workspace pays", objects::fee_changes),
    ]
}

/// The datasets of the scope's mode, live or test.
pub fn mode_datasets(scope: &Scope) -> Vec<Dataset> {
    let builder = DatasetBuilder(scope);
    let all_time = TimeRange::default();
    vec![
        Dataset {
            csv: exports::customers_csv(scope, all_time),
            ..builder.api_objects("customers", "The customers", |view, paging| {
                customers::list(view, &Default::default(), paging)
            })
        },
        Dataset {
            csv: exports::payments_csv(scope, all_time),
            ..builder.api_objects("payments", "Payments, with their receipts' numbers", |view, paging| {
                payment::list(view, &Default::default(), paging)
            })
        },
        Dataset {
            csv: exports::refunds_csv(scope, all_time),
            ..builder.api_objects("refunds", "Refunds", |view, paging| refunds::list(view, &Default::default(), paging))
        },
        builder.api_objects("invoices", "Your invoices with their lines, drafts included", |view, paging| {
            invoices::list(view, &Default::default(), paging)
        }),
        builder.api_objects("checkout_sessions", "Checkout links, paid or not", |view, paging| {
            checkout::list(view, &Default::default(), paging)
        }),
        builder.api_objects("plans", "Plans, with their prices", |view, paging| plans::list(view, None, paging)),
        builder.paged("subscriptions", "Subscriptions", |view, paging| {
            let Page { rows, next } = subscriptions::list(view, &Default::default(), paging)?;
            let mut objects = to_api_json(view, "subscriptions", &rows)?;
            let prices = Price::by_ids(view, rows.iter().map(|subscription| subscription.price_id))?;
            for (object, subscription) in objects.iter_mut().zip(&rows) {
                object["currency"] = json!(prices.get(&subscription.price_id).map(|price| price.money().currency));
            }
            Ok(Page { rows: objects, next })
        }),
        Dataset {
            csv: exports::ledger_csv(scope, Default::default()),
            ..builder.paged("ledger", "Every movement of money", objects::ledger)
        },
        builder.paged("suspense", "Money that came in another amount, or twice", objects::suspense),
        builder.api_objects("payouts", "Payouts of the managed balance", |view, paging| {
            balance::payouts(view, None, paging)
        }),
        builder.unpaged("payment_methods", "The ways to be paid, without their keys", objects::payment_methods),
        builder.unpaged("brand", "The logo, colour and reply address that buyers get", objects::brand),
        builder.unpaged("templates", "Templates", |view| {
            templates::list(view, None).and_then(|all| to_api_json(view, "templates", &all))
        }),
        builder.paged("api_keys", "API keys, without their secrets", objects::api_keys),
        builder.unpaged("webhook_endpoints", "Webhook endpoints, without their secrets", |view| {
            let mut all = endpoints::list(view)?;
            // A URL's query may hold a token.
            all.iter_mut().for_each(|endpoint| endpoint.url = endpoint.url_without_query().to_string());
            to_api_json(view, "webhook_endpoints", &all)
        }),
        builder.api_objects("events", "Events", |view, paging| events::list(view, None, TimeRange::default(), paging)),
        builder.api_objects("webhook_deliveries", "Each event's deliveries", |view, paging| {
            deliveries::list(view, &Default::default(), paging)
        }),
    ]
}
