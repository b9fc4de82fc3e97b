//! The people and businesses that a workspace sells to.

mod terms;

use diesel::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
pub use terms::{MOST_RESULTS, matching_ids};

use crate::{
    error::{Error, Parsed, Result, parse_fields},
    mail::Recipient,
    store::{Page, Paging, load_page, matching, schema::customers, within},
    values::{
        CustomerId, Email, Instant, Json, Span, metadata,
        metadata::{Metadata, MetadataInput},
        text,
    },
    webhooks::{EventKind, resource},
    workspaces::{Action, Change, Scope, View, audit::Entry, in_mode, listed, stored},
};

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, Serialize, Deserialize)]
#[diesel(table_name = customers, treat_none_as_null = true)]
pub struct Customer {
    pub id: CustomerId,
    pub name: Option<String>,
    pub email: Option<Email>,
    pub phone: Option<String>,
    pub tax_id: Option<String>,
    pub external_id: Option<String>,
    pub metadata: Json<Metadata>,
    pub created_at: Instant,
    updated_at: Instant,
}

stored!(Customer, customers, CustomerId, editable);
listed!(Customer, customers, CustomerId);

resource!(PublicCustomer for Customer, |customer, view| {
    id: CustomerId = customer.id,
    name: Option<String> = customer.name.clone(),
    email: Option<Email> = customer.email.clone(),
    phone: Option<String> = customer.phone.clone(),
    tax_id: Option<String> = customer.tax_id.clone(),
    external_id: Option<String> = customer.external_id.clone(),
    default_payment_token_id: Option<String> = None,
    metadata: Metadata = Metadata::clone(&customer.metadata),
    created_at: Instant = customer.created_at,
    updated_at: Instant = customer.updated_at,
});

/// `None` leaves a field as it is, and blank clears it.
#[derive(Default)]
pub struct CustomerInput<'a> {
    pub name: Option<&'a str>,
    pub email: Option<&'a str>,
    pub phone: Option<&'a str>,
    pub tax_id: Option<&'a str>,
    pub external_id: Option<&'a str>,
    pub metadata: Option<MetadataInput<'a>>,
}

#[derive(Default)]
pub struct Filter {
    pub email: Option<Email>,
    pub external_id: Option<String>,
    pub span: Span,
}

impl Customer {
    /// The best that there is to call them by.
    pub fn label(&self) -> &str {
        let email = self.email.as_ref().map(Email::as_str);
        self.name
            .as_deref()
            .or(email)
            .or(self.phone.as_deref())
            .or(self.external_id.as_deref())
            .unwrap_or(self.id.as_str())
    }

    pub fn recipient(&self) -> Option<Recipient> {
        Some(Recipient { name: self.name.clone(), email: self.email.clone()? })
    }

    fn index(&self, change: &mut Change) -> Result<()> {
        terms::index(change, self.id, self.name.as_deref(), self.email.as_ref())
    }

    fn described(&self) -> Value {
        let Self { name, email, phone, tax_id, external_id, metadata, .. } = self;
        json!({ "name": name, "email": email, "phone": phone, "tax_id": tax_id, "external_id": external_id, "metadata": **metadata })
    }
}

pub fn list(view: &mut View, filter: &Filter, paging: Paging<CustomerId>) -> Result<Page<Customer>> {
    let query = within!(in_mode!(view, customers).into_boxed(), customers, CustomerId, filter.span);
    let query = matching!(query, customers::email = &filter.email, customers::external_id = &filter.external_id);
    Ok(load_page!(query, customers, Customer, paging, view.db()))
}

/// The customer that a form or a request names in its `customer_id`.
pub fn named(view: &mut View, id: &str) -> Result<Customer> {
    if id.trim().is_empty() {
        return Err(Error::invalid("customer_id", "Choose a customer."));
    }
    Customer::get(view, id.parse().map_err(|_| Error::NotFound)?)
}

pub fn create(scope: &Scope, input: &CustomerInput) -> Result<Customer> {
    scope.write(Action::Trade, |change| {
        let (id, metadata, now) = (change.new_id(), Json::new(Metadata::new())?, change.now);
        let blank = Customer {
            id,
            name: None,
            email: None,
            phone: None,
            tax_id: None,
            external_id: None,
            metadata,
            created_at: now,
            updated_at: now,
        };
        let customer = edited(change, blank, input)?;
        customer.insert(change)?;
        customer.index(change)?;
        change.audit(
            Entry::in_mode("customer.created", id, format!("added the customer {}", customer.label()))
                .after(customer.described()),
        )?;
        change.emit(EventKind::CustomerCreated, &customer)?;
        Ok(customer)
    })
}

pub fn update(scope: &Scope, id: CustomerId, input: &CustomerInput) -> Result<Customer> {
    scope.write(Action::Trade, |change| {
        let old = Customer::get(change, id)?;
        let customer = edited(change, old.clone(), input)?;
        let entry = Entry::in_mode("customer.updated", id, format!("edited the customer {}", customer.label()));
        if !change.audit_edit(entry, old.described(), customer.described())? {
            return Ok(old);
        }
        customer.save(change)?;
        customer.index(change)?;
        change.emit(EventKind::CustomerUpdated, &customer)?;
        Ok(customer)
    })
}

/// Its caller has seen to it that nothing refers to them.
pub fn remove(change: &mut Change, customer: &Customer) -> Result<()> {
    terms::forget(change, customer.id)?;
    diesel::delete(in_mode!(change, customers).filter(customers::id.eq(customer.id))).execute(change.db())?;
    let entry = Entry::in_mode("customer.deleted", customer.id, format!("deleted the customer {}", customer.label()));
    change.audit(entry.before(customer.described()))?;
    change.emit(EventKind::CustomerDeleted, customer)
}

fn edited(change: &mut Change, old: Customer, input: &CustomerInput) -> Result<Customer> {
    parse_fields! {
        name = text::edited(input.name, old.name, |name| text::line(name, 200)),
        email = text::edited(input.email, old.email, str::parse),
        phone = text::edited(input.phone, old.phone, parse_phone),
        tax_id = text::edited(input.tax_id, old.tax_id, |tax_id| text::line(tax_id, 50)),
        external_id = text::edited(input.external_id, old.external_id, |id| text::line(id, 200)),
        metadata = metadata::parse(input.metadata, Some(&old.metadata)),
    }
    if name.is_none() && email.is_none() && phone.is_none() && external_id.is_none() {
        return Err(Error::invalid("name", "Give a name, or another way to tell who this is."));
    }
    if external_id.is_some() {
        let holders =
            list(change, &Filter { external_id: external_id.clone(), ..Filter::default() }, Paging::newest(1))?;
        if holders.rows.iter().any(|holder| holder.id != old.id) {
            return Err(Error::invalid("external_id", "Another customer has this external id."));
        }
    }
    Ok(Customer { name, email, phone, tax_id, external_id, metadata, updated_at: change.now, ..old })
}

/// Kept as typed, since a leading plus or zero carries meaning.
fn parse_phone(input: &str) -> Parsed<String> {
    let phone = text::line(input, 30)?;
    let is_plausible = phone.chars().all(|c| c.is_ascii_digit() || "+-(). ".contains(c))
        && phone.contains(|c: char| c.is_ascii_digit());
    if is_plausible { Ok(phone) } else { Err("Give a phone number such as +62 812 0000 0000.".into()) }
}
