//! The people and businesses that a workspace sells to.

pub mod duplicates;
mod edit;
pub mod row_hashes;
mod search_index;

use diesel::prelude::*;
pub use edit::{CustomerInput, Details, add, create, remove, update};
use search_index::SearchFields;
pub use search_index::{MAX_RESULTS, matching_ids, words};
use serde::{Deserialize, Serialize};

use crate::commerce::webhooks::resource;
use crate::infra::db::schema::customers;
use crate::infra::db::{Page, Paging, created_within, filter_by, load_page};
use crate::infra::mail::Recipient;
use crate::tenancy::workspaces::{Change, View, audit, impl_by_ids, impl_row, in_mode};
use crate::types::error::{Error, Result};
use crate::types::i18n::{Language, Phrase};
use crate::types::values::metadata::Metadata;
use crate::types::values::{CustomerId, Email, Json, TimeRange, Timestamp};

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
    pub created_at: Timestamp,
    updated_at: Timestamp,
    /// When their personal data was erased. The row stays for the invoices and payments that refer to it.
    #[serde(default)]
    pub erased_at: Option<Timestamp>,
}

impl_row!(Customer, customers, CustomerId, editable);
impl_by_ids!(Customer, customers, CustomerId);

resource!(PublicCustomer for Customer, |customer, view| {
    id: CustomerId = customer.id,
    name: Option<String> = customer.name.clone(),
    email: Option<Email> = customer.email.clone(),
    phone: Option<String> = customer.phone.clone(),
    tax_id: Option<String> = customer.tax_id.clone(),
    external_id: Option<String> = customer.external_id.clone(),
    default_payment_token_id: Option<String> = None,
    metadata: Metadata = Metadata::clone(&customer.metadata),
    erased_at: Option<Timestamp> = customer.erased_at,
    created_at: Timestamp = customer.created_at,
    updated_at: Timestamp = customer.updated_at,
});

#[derive(Default)]
pub struct Filter {
    pub email: Option<Email>,
    pub external_id: Option<String>,
    /// When the customer was created.
    pub span: TimeRange,
}

impl Customer {
    /// The best available name for the customer.
    pub fn label(&self) -> Phrase {
        let email = self.email.as_ref().map(Email::as_str);
        let known = self.name.as_deref().or(email).or(self.phone.as_deref()).or(self.external_id.as_deref());
        known.map_or(t!("Erased customer"), Phrase::verbatim)
    }

    /// How audit entries name the customer. They hold no contact details, so one with no name goes by their id.
    pub fn audit_name(&self) -> Phrase {
        match &self.name {
            _ if self.erased_at.is_some() => audit::ERASED,
            Some(name) => Phrase::verbatim(name),
            None => Phrase::verbatim(self.id),
        }
    }

    /// `field` is the input that named the customer, or blank.
    pub fn require_not_erased(self, field: &str) -> Result<Self> {
        match self.erased_at {
            Some(_) => {
                Err(Error::invalid(field, t!("This customer has been erased. Add them again as a new customer.")))
            }
            None => Ok(self),
        }
    }

    pub fn recipient(&self, language: Language) -> Option<Recipient> {
        Some(Recipient::by_address(self.name.clone(), self.email.clone()?, language))
    }

    fn search_fields(&self) -> SearchFields<'_> {
        SearchFields {
            name: self.name.as_deref(),
            email: self.email.as_ref(),
            phone: self.phone.as_deref(),
            external_id: self.external_id.as_deref(),
        }
    }

    /// Replaces the customer's terms in the search index.
    pub fn index(&self, change: &mut Change) -> Result<()> {
        search_index::delete(change, self.id)?;
        search_index::index(change, self.id, &self.search_fields())
    }

    /// The names of the fields in which the two differ.
    fn fields_differing_from(&self, other: &Self) -> Vec<&'static str> {
        let fields = [
            ("name", self.name != other.name),
            ("email", self.email != other.email),
            ("phone", self.phone != other.phone),
            ("tax_id", self.tax_id != other.tax_id),
            ("external_id", self.external_id != other.external_id),
            ("metadata", *self.metadata != *other.metadata),
        ];
        fields.into_iter().filter(|(_, differs)| *differs).map(|(name, _)| name).collect()
    }
}

pub fn list(view: &mut View, filter: &Filter, paging: Paging<CustomerId>) -> Result<Page<Customer>> {
    let query = created_within!(in_mode!(view, customers).into_boxed(), customers, CustomerId, filter.span);
    let query = filter_by!(query, customers::email = &filter.email, customers::external_id = &filter.external_id);
    Ok(load_page!(query, customers, Customer, paging, view.db()))
}

/// The customer whose id is in a form's or a request's `customer_id` field. Nothing new is sold to an erased one.
pub fn from_input(view: &mut View, id: &str) -> Result<Customer> {
    if id.trim().is_empty() {
        return Err(Error::invalid("customer_id", t!("Choose a customer.")));
    }
    Customer::get(view, id.parse().map_err(|_| Error::NotFound)?)?.require_not_erased("customer_id")
}
