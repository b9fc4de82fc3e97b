use crate::commerce::brand::images;
use crate::commerce::gateways::KeyProblem;
use crate::commerce::payments::fee_schedule::FeeSchedule;
use crate::commerce::payments::methods::{
    self, BankAccount, BankTransfer, BankTransferInput, Connected, Method, PaymentMethod,
};
use crate::tenancy::approvals::Approvable;
use crate::types::values::{Decimal, Mode};
use crate::web::dashboard::components::inputs;
use crate::web::prelude::*;

const METHODS: &str = "/dashboard/settings/payment-methods";

#[derive(Template)]
#[template(path = "dashboard/checkout_settings/methods/show.jinja")]
struct MethodsPage<'a> {
    page: &'a Dashboard,
    bank_transfer: Option<BankTransfer>,
    /// The payment gateways that are set up, in the order in which they are tried.
    online: Vec<PaymentMethod>,
    /// Plugipay's fee rate on managed payments.
    managed_rate: Decimal,
}

impl MethodsPage<'_> {
    /// Whether a gateway of this kind is set up.
    fn has(&self, kind: Method) -> bool {
        self.online.iter().any(|method| method.kind == kind)
    }

    /// The saved instructions, PayNow UEN and QRIS code.
    fn texts(&self) -> [Option<String>; 3] {
        self.bank_transfer
            .clone()
            .map(|transfer| [transfer.instructions, transfer.paynow_uen, transfer.qris])
            .unwrap_or_default()
    }
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let online = methods::list(view)?.into_iter().filter(|method| method.kind != Method::BankTransfer).collect();
    let managed_rate = FeeSchedule::current(view)?.managed_rate(view);
    page.render(
        t!("Payment methods"),
        &MethodsPage { page, managed_rate, bank_transfer: methods::bank_transfer(view)?, online },
    )
}

pub fn set_midtrans(page: &Dashboard) -> Result<Reply> {
    // The form does not ask for these two, which are stored only for reference.
    let (client_key, merchant_id) = ("", "");
    let outcome = methods::set_midtrans(&page.scope, page.posted.get("server_key"), client_key, merchant_id)?;
    reply_to_gateway_setup(page, outcome)
}

pub fn set_xendit(page: &Dashboard) -> Result<Reply> {
    reply_to_gateway_setup(
        page,
        methods::set_xendit(&page.scope, page.posted.get("secret_key"), page.posted.get("callback_token"))?,
    )
}

fn reply_to_gateway_setup(page: &Dashboard, outcome: Approvable<Connected>) -> Result<Reply> {
    page.unless_pending_approval(outcome, |Connected { method, warning }| {
        page.jar.borrow_mut().session.warning = warning;
        page.done(
            t!(
                "{provider} is set up. Its key is stored encrypted and is not shown again.",
                provider = method.kind.label()
            ),
            METHODS,
        )
    })
}

/// Switches the Xendit connection from Xendit's Invoices API to its payment sessions.
pub fn use_xendit_sessions(page: &Dashboard) -> Result<Reply> {
    methods::use_xendit_sessions(&page.scope)?;
    page.done(t!("New Xendit payments use payment sessions."), METHODS)
}

/// Turns on managed payments, which go through the operator's gateway account and are paid out later.
pub fn set_managed(page: &Dashboard) -> Result<Reply> {
    let outcome = methods::set_managed(&page.scope)?;
    page.unless_pending_approval(outcome, |_| page.done(t!("Managed payments are on."), METHODS))
}

/// Moves a gateway to the front of the order in which gateways are tried.
pub fn move_gateway_to_front(page: &Dashboard) -> Result<Reply> {
    let outcome = methods::move_to_front(&page.scope, page.params.id("kind")?)?;
    page.unless_pending_approval(outcome, |_| page.done(t!("The order is saved."), METHODS))
}

/// The form edits the first bank account. Further accounts, which only the API can add, are kept. So are the PayNow UEN
/// and the QRIS code, if their fields are not submitted.
pub fn set_bank_transfer(page: &Dashboard) -> Result<Reply> {
    page.scope.require(Action::EditCheckout)?;
    let current = methods::bank_transfer(&mut page.scope.view()?)?;
    let other_accounts =
        current.iter().flat_map(|transfer| transfer.accounts.iter().skip(1)).map(BankAccount::as_input);
    let scanned_qris =
        page.file("qris_picture")?.map(|file| images::qr_text(&page.platform, "qris_picture", file)).transpose()?;
    let (saved_uen, saved_qris) =
        current.as_ref().map_or((None, None), |transfer| (transfer.paynow_uen.as_deref(), transfer.qris.as_deref()));
    let first = inputs::bank_account(&page.posted);
    // Bank transfer that was set up through the API with no account can be edited without adding one.
    let stays_without_account = current.as_ref().is_some_and(|transfer| transfer.accounts.is_empty())
        && [first.bank_name, first.account_number, first.account_holder].iter().all(|field| field.trim().is_empty());
    let input = BankTransferInput {
        accounts: Some(first).filter(|_| !stays_without_account).into_iter().chain(other_accounts).collect(),
        instructions: page.posted.get("instructions"),
        paynow_uen: page.posted.find("paynow_uen").or(saved_uen).unwrap_or_default(),
        qris: scanned_qris.as_deref().or(page.posted.find("qris")).or(saved_qris).unwrap_or_default(),
    };
    let notice = t!("Buyers can pay by bank transfer in {mode} mode.", mode = page.scope.mode().inline_label());
    page.unless_pending_approval(methods::set_bank_transfer(&page.scope, &input)?, |_| page.done(notice, METHODS))
}

pub fn remove(page: &Dashboard) -> Result<Reply> {
    let outcome = methods::remove(&page.scope, page.params.id("kind")?)?;
    page.unless_pending_approval(outcome, |_| page.done(t!("The payment method is removed."), METHODS))
}
