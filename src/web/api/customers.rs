use super::prelude::*;
use crate::commerce::customers::{self, Customer, CustomerInput, Filter};
use crate::types::values::{CustomerId, Email};
use crate::workflows::buyer_data;

pub fn operations() -> Vec<Operation> {
    let area = Area::Customers;
    vec![
        op("GET /customers", area, "List customers", list),
        op("POST /customers", area, "Create a customer", |api: &Api, Input(body): Input<CustomerBody>| {
            customers::create(&api.scope, &body.input()?).map(Created)
        }),
        op("GET /customers/{id}", area, "Get a customer", |api: &Api, id: Path<CustomerId>| {
            Customer::get(&mut api.view()?, *id)
        }),
        op(
            "PATCH /customers/{id}",
            area,
            "Change a customer",
            |api: &Api, id: Path<CustomerId>, Input(body): Input<CustomerBody>| {
                customers::update(&api.scope, *id, &body.input()?)
            },
        ),
        op(
            "DELETE /customers/{id}",
            area,
            "Delete a customer who has no money history",
            |api: &Api, id: Path<CustomerId>| Ok(Deleted::of(buyer_data::delete_customer(&api.scope, *id)?.id)),
        ),
    ]
}

list_query!(Query { email: Email, external_id: String, created_after: Timestamp, created_before: Timestamp });

fn list(api: &Api, Input(query): Input<Query>) -> Result<Page<Customer>> {
    let paging = query.paging(api)?;
    let filter = Filter {
        email: query.email,
        external_id: query.external_id,
        span: TimeRange::between(query.created_after, query.created_before),
    };
    customers::list(&mut api.view()?, &filter, paging)
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
struct CustomerBody {
    name: Patch,
    email: Patch,
    phone: Patch,
    tax_id: Patch,
    external_id: Patch,
    metadata: MetadataPatch,
    #[schemars(skip)]
    default_payment_token_id: Unsupported,
}

impl CustomerBody {
    fn input(&self) -> Result<CustomerInput<'_>> {
        refuse_unsupported!("A saved card (defaultPaymentTokenId)" if self.default_payment_token_id.is_some());
        Ok(CustomerInput {
            name: self.name.get(),
            email: self.email.get(),
            phone: self.phone.get(),
            tax_id: self.tax_id.get(),
            external_id: self.external_id.get(),
            metadata: Some(self.metadata.input()),
        })
    }
}
