use crate::commerce::payments::tax::{self, DefaultTaxInput};
use crate::types::values::Tax;
use crate::web::prelude::*;

form! {
    pub struct TaxForm {
        name: String = t!("Name"),
        rate: String = t!("Rate"),
        inclusive: Checkbox = t!("My prices include this tax"),
        reduced_base: Checkbox = t!("Charge it on 11/12 of the price (DPP nilai lain)"),
    }
}

impl TaxForm {
    fn of(tax: Option<Tax>) -> Self {
        let of = |tax: Tax| Self {
            name: tax.name.unwrap_or_default(),
            rate: format!("{}%", tax.rate),
            inclusive: tax.inclusive.into(),
            reduced_base: tax.reduced_base.into(),
        };
        tax.map(of).unwrap_or_default()
    }
}

#[derive(Template)]
#[template(path = "dashboard/checkout_settings/tax.jinja")]
struct TaxPage<'a> {
    page: &'a Dashboard,
    tax: Option<Tax>,
}

impl TaxPage<'_> {
    /// The tax at work on a round price.
    fn example(&self, tax: &Tax) -> Phrase {
        let currency = self.page.workspace().default_currency;
        let price = if currency.decimals() == 0 { 100_000 } else { 10_000 };
        let [price, total, tax] = [price, tax.total_for(price), tax.on(price)].map(|minor| currency.of(minor));
        t!("At a price of {price}, the buyer pays {total}, of which {tax} is tax.", price, total, tax)
    }
}

pub fn show(page: &Dashboard) -> Result<Response> {
    page.render(&TaxPage { page, tax: page.scope.read(tax::default_tax)? })
}

pub fn update(page: &Dashboard, edit: Edit<TaxForm>) -> Result<Response> {
    let (scope, form) = edit.merge(&page.scope, |view| tax::default_tax(view).map(TaxForm::of))?;
    let input = DefaultTaxInput {
        name: &form.name,
        rate: &form.rate,
        inclusive: form.inclusive.is_checked(),
        reduced_base: form.reduced_base.is_checked(),
    };
    tax::update_default(&scope, &input)?;
    let has_tax = page.scope.read(tax::default_tax)?.is_some();
    page.done(
        if has_tax { t!("The default tax is saved.") } else { t!("This workspace has no default tax.") },
        paths::TAX,
    )
}
