use super::input::{self, LineBody, parse_status, text};
use super::prelude::*;
use super::tax::{TaxFields, TaxMode};
use crate::commerce::customers::Customer;
use crate::commerce::payments::checkout::{self, Filter, NewSession, Session};
use crate::types::values::{Decimal, SessionId};

pub fn operations() -> Vec<Operation> {
    let area = Area::CheckoutSessions;
    vec![
        op("GET /checkout-sessions", area, "List checkout sessions", list),
        op("POST /checkout-sessions", area, "Create a checkout session", create),
        op("GET /checkout-sessions/{id}", area, "Get a checkout session", |api: &Api, id: Path<SessionId>| {
            Session::get(&mut api.view()?, *id)
        }),
        op(
            "POST /checkout-sessions/{id}/confirm",
            area,
            "Confirm a bank transfer that the buyer has reported",
            |api: &Api, id: Path<SessionId>| checkout::confirm_transfer(&api.scope, *id),
        ),
        op(
            "POST /checkout-sessions/{id}/simulate",
            area,
            "Pay a checkout session, or fail to, in test mode",
            |api: &Api, id: Path<SessionId>, Input(body): Input<SimulationBody>| {
                checkout::simulate_buyer(&api.scope, *id, body.outcome)
            },
        ),
        op(
            "POST /checkout-sessions/{id}/cancel",
            area,
            "Cancel a checkout session",
            |api: &Api, id: Path<SessionId>| checkout::cancel(&api.scope, *id),
        ),
    ]
}

list_query!(Query { status: String, customer_id: String, created_after: Timestamp, created_before: Timestamp });

fn list(api: &Api, Input(query): Input<Query>) -> Result<Page<Session>> {
    let paging = query.paging(api)?;
    let customer_id = api.existing_id(&query.customer_id, Customer::get)?;
    // The SDK knows these two statuses, but no session has them: a declined or unfinished payment leaves its session
    // open.
    if matches!(text(&query.status), "pending" | "failed") {
        return Ok(Page::default());
    }
    let filter = Filter {
        status: parse_status(&query.status)?,
        customer_id,
        span: TimeRange::between(query.created_after, query.created_before),
    };
    checkout::list(&mut api.view()?, &filter, paging)
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct SessionBody {
    /// Before any tax that is added.
    amount: i64,
    currency: Currency,
    /// The ways in which the session can be paid. Empty allows all of them.
    #[schemars(with = "Option<Vec<crate::commerce::gateways::ChannelKind>>")]
    methods: Option<Vec<String>>,
    description: Option<String>,
    line_items: Option<Vec<LineBody>>,
    customer_id: Option<String>,
    template_id: Option<String>,
    success_url: Option<String>,
    cancel_url: Option<String>,
    expires_in_sec: Option<i64>,
    metadata: Option<Metadata>,
    /// A percentage.
    tax_rate: Option<Decimal>,
    /// Such as PPN.
    tax_name: Option<String>,
    /// By default, exclusive: the tax is added.
    tax_mode: Option<TaxMode>,
    /// Applies the workspace's default tax, in place of the other tax fields.
    use_default_tax: Option<bool>,
}

fn create(api: &Api, Input(mut body): Input<SessionBody>) -> Result<Created<Session>> {
    let methods = body.methods.as_deref().unwrap_or_default();
    refuse_unsupported!("PayPal" if methods.iter().any(|method| method == "paypal"));
    let session = NewSession {
        tax: TaxFields {
            rate: body.tax_rate,
            name: &body.tax_name,
            mode: body.tax_mode,
            use_default: body.use_default_tax,
        }
        .input()?,
        amount: Some(Amount::Minor(body.amount)),
        currency: body.currency.as_str(),
        methods,
        description: text(&body.description),
        line_items: input::lines(body.line_items.as_deref_mut().unwrap_or_default()),
        customer_id: text(&body.customer_id),
        template_id: text(&body.template_id),
        success_url: text(&body.success_url),
        cancel_url: text(&body.cancel_url),
        expires_in_sec: &input::number(body.expires_in_sec),
        metadata: body.metadata.as_ref().map(MetadataInput::Pairs),
    };
    checkout::create(&api.scope, &session).map(Created)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct SimulationBody {
    outcome: checkout::Outcome,
}
