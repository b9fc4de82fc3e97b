//! A workspace's default tax, and the tax that a form or a request asks for.

use diesel::prelude::*;
use serde_json::{Value, json};

use crate::infra::db::schema::default_taxes;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View, scoped};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::values::{Json, Tax, text};

#[derive(Clone)]
pub enum TaxInput<'a> {
    /// The workspace's default, which must exist.
    Default,
    Exact(Tax),
    /// A rate from a form. If the default tax comes to that rate, the sale gets the default's name and base.
    Typed {
        rate: &'a str,
        inclusive: bool,
    },
}

impl<'a> TaxInput<'a> {
    /// `None` if the rate is blank.
    pub fn typed(rate: &'a str, inclusive: bool) -> Option<Self> {
        (!rate.trim().is_empty()).then_some(Self::Typed { rate, inclusive })
    }

    /// `current` is the tax of the draft that is being edited, which is matched before the default.
    pub fn resolve(self, view: &mut View, current: Option<Tax>) -> Result<Tax> {
        let tax = match self {
            Self::Default => default_tax(view)?
                .ok_or_else(|| Error::invalid("use_default_tax", english!("This workspace has no default tax.")))?,
            Self::Exact(tax) => tax,
            Self::Typed { rate, inclusive } => {
                parse_fields!(tax = Tax::parse_rate(rate));
                let known = current.into_iter().chain(default_tax(view)?).find(|known| known.effective_rate() == tax);
                let typed = Tax { inclusive, ..known.unwrap_or(Tax::at(tax)) };
                return typed.validated().map_err(|error| error.rename_fields(&[("rate", "tax")]));
            }
        };
        tax.validated().map_err(|error| error.rename_fields(&[("rate", "tax_rate"), ("name", "tax_name")]))
    }
}

/// The form for the default tax. A blank rate means that there is none.
pub struct DefaultTaxInput<'a> {
    pub name: &'a str,
    pub rate: &'a str,
    pub inclusive: bool,
    pub reduced_base: bool,
}

/// The tax that the dashboard's forms start with, in both modes.
pub fn default_tax(view: &mut View) -> Result<Option<Tax>> {
    let stored: Option<Json<Tax>> =
        scoped!(view, default_taxes).select(default_taxes::tax_terms).first(view.db()).optional()?;
    Ok(stored.as_deref().cloned())
}

pub fn update_default(scope: &Scope, input: &DefaultTaxInput) -> Result<()> {
    let &DefaultTaxInput { name, rate, inclusive, reduced_base } = input;
    scope.write(Action::EditSettings, |change| {
        parse_fields!(rate = text::optional(rate, Tax::parse_rate));
        set_default(change, rate.map(|rate| Tax { name: Some(name.into()), rate, inclusive, reduced_base }))
    })
}

/// A rate of zero means no default. Plans, checkouts and invoices keep the tax that they were made with.
pub fn set_default(change: &mut Change, tax: Option<Tax>) -> Result<()> {
    change.require(Action::EditSettings)?;
    let tax = tax.filter(|tax| tax.rate.thousandths > 0).map(Tax::validated).transpose()?;
    let old = default_tax(change)?;
    let entry = Entry::new(
        AuditAction::WorkspaceTaxChanged,
        change.workspace.id,
        audit_msg!("{actor} changed the default tax."),
    );
    if !change.audit_edit(entry, audit_values(old.as_ref()), audit_values(tax.as_ref()))? {
        return Ok(());
    }
    diesel::delete(scoped!(change, default_taxes)).execute(change.db())?;
    let Some(tax) = tax else { return Ok(()) };
    let row = (default_taxes::workspace_id.eq(change.workspace.id), default_taxes::tax_terms.eq(Json::new(tax)?));
    Ok(diesel::insert_into(default_taxes::table).values(row).execute(change.db()).map(drop)?)
}

fn audit_values(tax: Option<&Tax>) -> Value {
    json!({
        "name": tax.and_then(|tax| tax.name.as_ref()), "rate": tax.map(|tax| format!("{}%", tax.rate)),
        "inclusive": tax.map(|tax| tax.inclusive), "reduced_base": tax.map(|tax| tax.reduced_base),
    })
}
