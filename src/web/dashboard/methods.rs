use super::inputs;
use crate::{
    payments::methods::{self, BankAccount, BankTransfer},
    values::Mode,
    web::prelude::*,
};

const METHODS: &str = "/dashboard/settings/payment-methods";

#[derive(Template)]
#[template(path = "dashboard/methods/show.html")]
struct MethodsPage<'a> {
    page: &'a Dashboard,
    bank_transfer: Option<BankTransfer>,
}

impl MethodsPage<'_> {
    fn instructions(&self) -> &Option<String> {
        self.bank_transfer.as_ref().map_or(&None, |transfer| &transfer.instructions)
    }
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let bank_transfer = methods::bank_transfer(&mut page.scope.view()?)?;
    page.render("Payment methods", &MethodsPage { page, bank_transfer })
}

/// The form is for the first account. Any more, which only the API can add, are kept.
pub fn set_bank_transfer(page: &Dashboard) -> Result<Reply> {
    let current = methods::bank_transfer(&mut page.scope.view()?)?;
    let others = current.iter().flat_map(|transfer| transfer.accounts.iter().skip(1)).map(BankAccount::as_input);
    let accounts: Vec<_> = [inputs::bank_account(&page.posted)].into_iter().chain(others).collect();
    methods::set_bank_transfer(&page.scope, &accounts, page.posted.get("instructions"))?;
    page.done(format!("Buyers can pay by bank transfer in {} mode.", page.scope.mode()), METHODS)
}

pub fn remove(page: &Dashboard) -> Result<Reply> {
    methods::remove(&page.scope, page.params.id("kind")?)?;
    page.done("The payment method is removed.", METHODS)
}
