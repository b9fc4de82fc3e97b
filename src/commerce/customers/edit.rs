use diesel::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Customer, Filter, list, search_index};
use crate::commerce::webhooks::EventKind;
use crate::infra::db::Paging;
use crate::infra::db::schema::customers;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, in_mode};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::values::metadata::{self, Metadata, MetadataInput};
use crate::types::values::{CustomerId, Email, Json, phone, text};

/// A customer form. `None` leaves a field as it is, and blank clears it.
#[derive(Default)]
pub struct CustomerInput<'a> {
    pub name: Option<&'a str>,
    pub email: Option<&'a str>,
    pub phone: Option<&'a str>,
    pub tax_id: Option<&'a str>,
    pub external_id: Option<&'a str>,
    pub metadata: Option<MetadataInput<'a>>,
}

/// A customer's validated details.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Details {
    pub name: Option<String>,
    pub email: Option<Email>,
    pub phone: Option<String>,
    pub tax_id: Option<String>,
    pub external_id: Option<String>,
    pub metadata: Metadata,
}

impl Details {
    pub fn edited(self, input: &CustomerInput) -> Result<Self> {
        let current = Json::new(self.metadata)?;
        parse_fields! {
            name = text::edited(input.name, self.name, |name| text::line(name, 200)),
            email = text::edited(input.email, self.email, str::parse),
            phone = text::edited(input.phone, self.phone, phone::parse),
            tax_id = text::edited(input.tax_id, self.tax_id, |tax_id| text::line(tax_id, 50)),
            external_id = text::edited(input.external_id, self.external_id, |id| text::line(id, 200)),
            metadata = metadata::parse(input.metadata, Some(&current)),
        }
        if name.is_none() && email.is_none() && phone.is_none() && external_id.is_none() {
            return Err(Error::invalid("name", t!("Enter a name, or another way to tell who this is.")));
        }
        Ok(Self { name, email, phone, tax_id, external_id, metadata: Metadata::clone(&metadata) })
    }

    fn as_customer(&self, change: &Change, id: CustomerId) -> Result<Customer> {
        let Self { name, email, phone, tax_id, external_id, metadata } = self.clone();
        Ok(Customer {
            id,
            name,
            email,
            phone,
            tax_id,
            external_id,
            metadata: Json::new(metadata)?,
            created_at: change.now,
            updated_at: change.now,
            erased_at: None,
        })
    }

    fn require_unique_external_id(&self, change: &mut Change, id: Option<CustomerId>) -> Result<()> {
        let filter = Filter { external_id: self.external_id.clone(), ..Filter::default() };
        if self.external_id.is_some()
            && list(change, &filter, Paging::newest(1))?.rows.iter().any(|holder| Some(holder.id) != id)
        {
            return Err(Error::invalid("external_id", t!("Another customer has this external ID.")));
        }
        Ok(())
    }
}

impl From<Customer> for Details {
    fn from(Customer { name, email, phone, tax_id, external_id, metadata, .. }: Customer) -> Self {
        Self { name, email, phone, tax_id, external_id, metadata: Metadata::clone(&metadata) }
    }
}

pub fn create(scope: &Scope, input: &CustomerInput) -> Result<Customer> {
    scope.write(Action::ManageCommerce, |change| {
        let details = Details::default().edited(input)?;
        details.require_unique_external_id(change, None)?;
        add(change, &details, None)
    })
}

/// Inserts a customer. `importer` is the name of the member who imported them, for the audit log.
pub fn add(change: &mut Change, details: &Details, importer: Option<&str>) -> Result<Customer> {
    let id = change.new_id();
    let customer = details.as_customer(change, id)?;
    customer.insert(change)?;
    search_index::index(change, id, &customer.search_fields())?;
    let message = match importer {
        None => audit_msg!("{actor} created the customer {customer}.", customer = customer.audit_name()),
        Some(name) => {
            audit_msg!(
                "{actor} created the customer {customer}, from the file that {name} imported.",
                customer = customer.audit_name(),
                name
            )
        }
    };
    change.audit(Entry::in_mode(AuditAction::CustomerCreated, id, message))?;
    change.emit(EventKind::CustomerCreated, &customer).map(|()| customer)
}

pub fn update(scope: &Scope, id: CustomerId, input: &CustomerInput) -> Result<Customer> {
    scope.write(Action::ManageCommerce, |change| {
        let old = Customer::get(change, id)?.require_not_erased("")?;
        let details = Details::from(old.clone()).edited(input)?;
        details.require_unique_external_id(change, Some(id))?;
        let customer = Customer { created_at: old.created_at, ..details.as_customer(change, id)? };
        let entry = Entry::in_mode(
            AuditAction::CustomerUpdated,
            id,
            audit_msg!("{actor} edited the customer {customer}.", customer = customer.audit_name()),
        );
        let changed = customer.fields_differing_from(&old);
        if changed.is_empty() {
            return Ok(old);
        }
        // The entry says which details changed. Only the name's values are recorded.
        let after = json!({ "name": customer.name, "changed": changed });
        change.audit(entry.before(json!({ "name": old.name })).after(after))?;
        customer.save(change)?;
        customer.index(change)?;
        change.emit(EventKind::CustomerUpdated, &customer)?;
        Ok(customer)
    })
}

/// Deletes a customer. The caller has erased them, and has checked that nothing refers to them.
pub fn remove(change: &mut Change, id: CustomerId) -> Result<Customer> {
    let customer = Customer::get(change, id)?;
    diesel::delete(in_mode!(change, customers).filter(customers::id.eq(id))).execute(change.db())?;
    let message = audit_msg!("{actor} deleted the customer {customer}.", customer = id);
    change.audit(Entry::in_mode(AuditAction::CustomerDeleted, id, message))?;
    change.emit(EventKind::CustomerDeleted, &customer).map(|()| customer)
}
