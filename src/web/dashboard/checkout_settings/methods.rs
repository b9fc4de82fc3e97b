use super::bank_transfer::BankTransferForm;
use crate::commerce::gateways::KeyProblem;
use crate::commerce::payments::fee_schedule::FeeSchedule;
use crate::commerce::payments::methods::{self, BankTransfer, Connected, Method, PaymentMethod};
use crate::tenancy::approvals::Approvable;
use crate::types::values::{Decimal, Mode};
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/checkout_settings/methods/show.jinja")]
struct MethodsPage<'a> {
    page: &'a Dashboard,
    bank_transfer: Option<BankTransfer>,
    saved: BankTransferForm,
    /// The payment gateways that are set up, in the order in which they are tried.
    online: Vec<PaymentMethod>,
    /// Plugipay's fee rate on managed payments.
    managed_rate: Decimal,
}

impl MethodsPage<'_> {
    fn connect_label(&self, provider: Method) -> Phrase {
        if self.has(provider) { t!("Change keys") } else { t!("Set up {provider}", provider = provider.label()) }
    }

    fn bank_transfer_label(&self) -> Phrase {
        if self.bank_transfer.is_some() { t!("Edit bank details") } else { t!("Set up bank transfer") }
    }

    fn midtrans_key_hint(&self) -> Phrase {
        match self.page.scope.mode() {
            Mode::Test => t!("Use the key of your Midtrans sandbox."),
            Mode::Live => t!("Use your Midtrans production key."),
        }
    }

    /// Whether a gateway of this kind is set up.
    fn has(&self, kind: Method) -> bool {
        self.online.iter().any(|method| method.kind == kind)
    }
}

pub fn show(page: &Dashboard) -> Result<Response> {
    let content = page.scope.read(|view| {
        let online = methods::list(view)?.into_iter().filter(|method| method.kind != Method::BankTransfer).collect();
        let managed_rate = FeeSchedule::current(view)?.managed_rate(view);
        Ok(MethodsPage {
            page,
            saved: BankTransferForm::load(view)?,
            managed_rate,
            bank_transfer: methods::bank_transfer(view)?,
            online,
        })
    })?;
    page.render(&content)
}

form! {
    pub struct MidtransForm {
        server_key: Secret = t!("Server key"),
    }
}

pub fn set_midtrans(page: &Dashboard, form: Form<MidtransForm>) -> Result<Response> {
    // The form does not ask for these two, which are stored only for reference.
    let (client_key, merchant_id) = ("", "");
    let outcome = methods::set_midtrans(&page.scope, &form.server_key, client_key, merchant_id)?;
    reply_to_gateway_setup(page, outcome)
}

form! {
    pub struct XenditForm {
        secret_key: Secret = t!("Secret key"),
        callback_token: Secret = t!("Webhook verification token"),
    }
}

pub fn set_xendit(page: &Dashboard, form: Form<XenditForm>) -> Result<Response> {
    reply_to_gateway_setup(page, methods::set_xendit(&page.scope, &form.secret_key, &form.callback_token)?)
}

fn reply_to_gateway_setup(page: &Dashboard, outcome: Approvable<Connected>) -> Result<Response> {
    page.unless_pending_approval(outcome, |Connected { method, warning }| {
        page.session().warning = warning;
        page.done(
            t!(
                "{provider} is set up. Its key is stored encrypted and is not shown again.",
                provider = method.kind.label()
            ),
            paths::PAYMENT_METHODS,
        )
    })
}

/// Switches the Xendit connection from Xendit's Invoices API to its payment sessions.
pub fn use_xendit_sessions(page: &Dashboard) -> Result<Response> {
    methods::use_xendit_sessions(&page.scope)?;
    page.done(t!("New Xendit payments use payment sessions."), paths::PAYMENT_METHODS)
}

/// Turns on managed payments, which go through the operator's gateway account and are paid out later.
pub fn set_managed(page: &Dashboard) -> Result<Response> {
    let outcome = methods::set_managed(&page.scope)?;
    page.unless_pending_approval(outcome, |_| page.done(t!("Managed payments are on."), paths::PAYMENT_METHODS))
}

/// Moves a gateway to the front of the order in which gateways are tried.
pub fn move_gateway_to_front(page: &Dashboard, kind: Path<Method>) -> Result<Response> {
    let outcome = methods::move_to_front(&page.scope, *kind)?;
    page.unless_pending_approval(outcome, |_| page.done(t!("The order is saved."), paths::PAYMENT_METHODS))
}

pub fn remove(page: &Dashboard, kind: Path<Method>) -> Result<Response> {
    let outcome = methods::remove(&page.scope, *kind)?;
    page.unless_pending_approval(outcome, |_| {
        page.done(t!("The payment method is turned off."), paths::PAYMENT_METHODS)
    })
}
