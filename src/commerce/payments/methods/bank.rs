//! Manual bank transfers: the buyer sees the merchant's account, and the merchant confirms that the money has arrived.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::codes;
use crate::commerce::gateways::channels::OWN_QRIS;
use crate::commerce::gateways::{Channel, ChannelKind};
use crate::types::error::{Error, Parsed, Result, parse_fields};
use crate::types::i18n::Phrase;
use crate::types::values::{Currency, Money, text};

const MAX_ACCOUNTS: usize = 10;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct BankAccount {
    pub bank_name: String,
    pub account_number: String,
    pub account_holder: String,
}

#[derive(Clone, Copy)]
pub struct BankAccountInput<'a> {
    pub bank_name: &'a str,
    pub account_number: &'a str,
    pub account_holder: &'a str,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct BankTransfer {
    pub accounts: Vec<BankAccount>,
    pub instructions: Option<String>,
    /// The Singapore business number (UEN) that PayNow codes pay to.
    pub paynow_uen: Option<String>,
    /// The content of the merchant's own QRIS code.
    pub qris: Option<String>,
}

/// The part of a [`BankTransfer`] that one checkout shows to its buyer.
pub struct TransferOffer {
    pub accounts: Vec<BankAccount>,
    pub instructions: Option<String>,
    /// A QR code to scan: its name and its content.
    pub code: Option<(&'static str, String)>,
}

/// The bank transfer form. Unused fields are blank.
#[derive(Default)]
pub struct BankTransferInput<'a> {
    pub accounts: Vec<BankAccountInput<'a>>,
    pub instructions: &'a str,
    pub paynow_uen: &'a str,
    pub qris: &'a str,
}

impl BankAccount {
    pub fn parse(input: &BankAccountInput) -> Result<Self> {
        parse_fields! {
            bank_name = text::name(input.bank_name),
            account_number = parse_account_number(input.account_number),
            account_holder = text::line(input.account_holder, 120),
        }
        Ok(Self { bank_name, account_number, account_holder })
    }

    pub fn as_input(&self) -> BankAccountInput<'_> {
        BankAccountInput {
            bank_name: &self.bank_name,
            account_number: &self.account_number,
            account_holder: &self.account_holder,
        }
    }

    /// The account with its number masked, for logs, emails and members who need not see the full number.
    pub fn masked(&self) -> String {
        format!("{} {}, {}", self.bank_name, self.masked_number(), self.account_holder)
    }

    pub fn unmasked(&self) -> String {
        format!("{} {}, {}", self.bank_name, self.account_number, self.account_holder)
    }

    pub fn masked_number(&self) -> String {
        format!("••••{}", &self.account_number[self.account_number.len().saturating_sub(4)..])
    }
}

fn parse_account_number(input: &str) -> Parsed<String> {
    let number = input.trim().replace([' ', '-', '.'], "");
    let is_plausible = (5..=34).contains(&number.len()) && number.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if is_plausible && number.contains(|c: char| c.is_ascii_digit()) {
        Ok(number)
    } else {
        Err(t!("Enter the account number: 5 to 34 digits."))
    }
}

impl BankTransfer {
    pub(super) fn parse(
        BankTransferInput { accounts, instructions, paynow_uen, qris }: &BankTransferInput,
    ) -> Result<Self> {
        if accounts.len() > MAX_ACCOUNTS
            || (accounts.is_empty() && qris.trim().is_empty() && instructions.trim().is_empty())
        {
            return Err(Error::invalid(
                "bank_accounts",
                t!("Enter 1 to {most} bank accounts, a QRIS code or instructions.", most = MAX_ACCOUNTS),
            ));
        } else if accounts.is_empty() && !paynow_uen.trim().is_empty() {
            return Err(Error::invalid(
                "paynow_uen",
                t!("Enter a bank account too. The PayNow code shows its holder's name."),
            ));
        }
        let accounts = accounts.iter().map(BankAccount::parse).collect::<Result<_>>()?;
        parse_fields! {
            instructions = text::optional(instructions, |text| text::paragraphs(text, 1000)),
            paynow_uen = text::optional(paynow_uen, codes::parse_uen),
            qris = text::optional(qris, codes::parse_qris),
        }
        Ok(Self { accounts, instructions, paynow_uen, qris })
    }

    pub fn qris_payee(&self) -> Option<String> {
        self.qris.as_deref().map(codes::qris_payee)
    }

    /// Whether there is anything to offer in that currency, tested with the smallest amount.
    pub fn takes(&self, currency: Currency) -> bool {
        self.offer(currency.of(1), &[], "").is_some()
    }

    /// What to show for a checkout of that amount and those channel kinds, or `None` if nothing fits. An empty `kinds`
    /// means any.
    pub fn offer(&self, money: Money, kinds: &[ChannelKind], reference: &str) -> Option<TransferOffer> {
        let allows_transfer = kinds.is_empty() || kinds.contains(&ChannelKind::BankTransfer);
        let code = self.qr_code_for(money, reference).filter(|_| allows_transfer || kinds.contains(&ChannelKind::Qris));
        let accounts = if allows_transfer { self.accounts.clone() } else { Vec::new() };
        let is_only_instructions = self.accounts.is_empty() && self.qris.is_none();
        (code.is_some() || !accounts.is_empty() || (allows_transfer && is_only_instructions)).then(|| TransferOffer {
            accounts,
            instructions: self.instructions.clone(),
            code,
        })
    }

    /// The channel of the merchant's QRIS code, if there is one.
    pub fn qris_channel(&self) -> Option<&'static Channel> {
        self.qris.as_ref().map(|_| &OWN_QRIS)
    }

    /// The name and content of the QR code for that amount: PayNow for Singapore dollars, or QRIS for rupiah.
    fn qr_code_for(&self, money: Money, reference: &str) -> Option<(&'static str, String)> {
        match money.currency {
            Currency::SGD => Some((
                "PayNow",
                codes::paynow(self.paynow_uen.as_ref()?, &self.first_account().account_holder, money, reference),
            )),
            Currency::IDR if OWN_QRIS.accepts_amount(money) => Some(("QRIS", self.qris.clone()?)),
            _ => None,
        }
    }

    pub fn first_account(&self) -> BankAccount {
        self.accounts.first().cloned().unwrap_or_default()
    }

    /// Every detail that says where money goes. The instructions are included, since they can name an account too.
    pub(super) fn facts(&self, format_account: fn(&BankAccount) -> String) -> Vec<(Phrase, Phrase)> {
        let accounts = self.accounts.iter().map(|account| (t!("at a bank" | "Account"), format_account(account)));
        let others = [
            (t!("Instructions"), self.instructions.clone()),
            (t!("PayNow UEN"), self.paynow_uen.clone()),
            (t!("QRIS code"), self.qris_payee()),
        ];
        let all = accounts.chain(others.into_iter().filter_map(|(label, value)| Some((label, value?))));
        all.map(|(label, value)| (label, Phrase::Verbatim(value))).collect()
    }

    pub(super) fn audit_values(&self) -> Value {
        json!({ "accounts": self.accounts.iter().map(BankAccount::masked).collect::<Vec<_>>().join("; "), "instructions": self.instructions, "paynow_uen": self.paynow_uen, "qris": self.qris_payee() })
    }
}
