use crate::commerce::brand::images;
use crate::commerce::payments::methods::{self, BankAccount, BankAccountInput, BankTransfer, BankTransferInput};
use crate::web::prelude::*;

form! {
    pub struct BankTransferForm {
        bank_name: String = t!("Bank"),
        account_number: String = t!("Account number"),
        account_holder: String = t!("Account holder"),
        instructions: String = t!("Instructions for the buyer"),
        qris_picture: String = t!("Image of your QRIS code"),
        qris: String = t!("Or the text of the QRIS code"),
        paynow_uen: String = t!("UEN for PayNow"),
    }
}

impl BankTransferForm {
    pub fn load(view: &mut View) -> Result<Self> {
        let Some(transfer) = current_or_former(view)? else { return Ok(Self::default()) };
        let BankAccount { bank_name, account_number, account_holder } = transfer.first_account();
        let [instructions, qris, paynow_uen] =
            [transfer.instructions, transfer.qris, transfer.paynow_uen].map(Option::unwrap_or_default);
        Ok(Self {
            bank_name,
            account_number,
            account_holder,
            instructions,
            qris,
            paynow_uen,
            qris_picture: String::new(),
        })
    }
}

/// The form edits the first bank account. Further accounts, which only the API can add, are kept.
pub fn update(page: &Dashboard, edit: Edit<BankTransferForm>) -> Result<Response> {
    page.scope.require(Action::EditCheckout)?;
    let picture = edit.file(BankTransferForm::qris_picture())?;
    let scanned = picture.map(|file| images::qr_text(page.platform(), "qris_picture", file)).transpose()?;
    let (scope, form) = edit.merge(&page.scope, BankTransferForm::load)?;
    let accounts = scope.read(current_or_former)?.map(|transfer| transfer.accounts);
    let first = BankAccountInput {
        bank_name: &form.bank_name,
        account_number: &form.account_number,
        account_holder: &form.account_holder,
    };
    // Bank transfer that was set up through the API with no account can be edited without adding one.
    let stays_without_account = accounts.as_ref().is_some_and(Vec::is_empty)
        && [first.bank_name, first.account_number, first.account_holder].iter().all(|field| field.trim().is_empty());
    let others = accounts.iter().flatten().skip(1).map(BankAccount::as_input);
    let input = BankTransferInput {
        accounts: Some(first).filter(|_| !stays_without_account).into_iter().chain(others).collect(),
        instructions: &form.instructions,
        paynow_uen: &form.paynow_uen,
        qris: scanned.as_deref().unwrap_or(&form.qris),
    };
    let notice = t!("Buyers can pay by bank transfer in {mode} mode.", mode = scope.mode().inline_label());
    page.unless_pending_approval(methods::set_bank_transfer(&scope, &input)?, |_| {
        page.done(notice, paths::PAYMENT_METHODS)
    })
}

fn current_or_former(view: &mut View) -> Result<Option<BankTransfer>> {
    methods::bank_transfer(view)?.map_or_else(|| methods::former::details(view), |current| Ok(Some(current)))
}
