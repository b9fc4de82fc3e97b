//! The operator's payment settings: provider URLs, managed accounts and fees. A managed account is the operator's own
//! account at a provider, through which workspaces can take payments.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::parse::{self, Setting};
use crate::types::i18n::Phrase;
use crate::types::values::{Mode, Money, Region};

const MAX_FLAT_FEE: i64 = 1_000_000_000;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Providers and fees")]
pub struct ProviderFlags {
    /// The operator's account for Jakarta: midtrans:<server key> or xendit[-sessions]:<secret key>:<callback token>
    #[arg(long, global = true, env = "PLUGIPAY_MANAGED_ID_JAKARTA", value_name = "ACCOUNT", hide_env_values = true)]
    #[arg(value_parser = Setting(parse::from_str::<ProviderAccount>))]
    managed_id_jakarta: Option<ProviderAccount>,
    /// The operator's account for Singapore, in the same form
    #[arg(long, global = true, env = "PLUGIPAY_MANAGED_SG_SINGAPORE", value_name = "ACCOUNT", hide_env_values = true)]
    #[arg(value_parser = Setting(parse::from_str::<ProviderAccount>))]
    managed_sg_singapore: Option<ProviderAccount>,
    /// `on` keeps a workspace off the operator's account until `workspace approve` [default: on]
    #[arg(long, global = true, env = "PLUGIPAY_MANAGED_APPROVAL", value_name = "on|off")]
    #[arg(value_parser = Setting(parse::on_or_off))]
    managed_approval: Option<bool>,
    /// How to pay Plugipay's invoices, printed on each open one [default: none]
    #[arg(long, global = true, env = "PLUGIPAY_HOW_TO_PAY", value_name = "TEXT")]
    #[arg(value_parser = Setting(parse::line::<500>))]
    how_to_pay: Option<String>,
    /// The tax that Plugipay's fees include, in hundredths of a percent
    #[arg(long, global = true, env = "PLUGIPAY_FEE_TAX_BASIS_POINTS", value_name = "NUMBER")]
    #[arg(default_value = "0", value_parser = Setting(parse::number::<0, 10_000>))]
    fee_tax_basis_points: i64,
    /// Standard fee for a managed payment, in hundredths of a percent
    #[arg(long, global = true, env = "PLUGIPAY_FEE_MANAGED_BASIS_POINTS", value_name = "NUMBER")]
    #[arg(default_value = "290", value_parser = Setting(parse::number::<0, 10_000>))]
    fee_managed_basis_points: i64,
    /// Standard fee for any other live payment in Jakarta, in rupiah
    #[arg(long, global = true, env = "PLUGIPAY_FEE_BYO_ID_JAKARTA", value_name = "RUPIAH")]
    #[arg(default_value = "1000", value_parser = Setting(parse::number::<0, MAX_FLAT_FEE>))]
    fee_byo_id_jakarta: i64,
    /// Standard fee for any other live payment in Singapore, in cents
    #[arg(long, global = true, env = "PLUGIPAY_FEE_BYO_SG_SINGAPORE", value_name = "CENTS")]
    #[arg(default_value = "10", value_parser = Setting(parse::number::<0, MAX_FLAT_FEE>))]
    fee_byo_sg_singapore: i64,
    /// Midtrans's Snap API
    #[arg(long, global = true, env = "PLUGIPAY_MIDTRANS_SNAP_URL", value_name = "URL")]
    #[arg(default_value = "https://app.midtrans.com", value_parser = Setting(parse::origin))]
    midtrans_snap_url: String,
    /// Midtrans's Core API
    #[arg(long, global = true, env = "PLUGIPAY_MIDTRANS_API_URL", value_name = "URL")]
    #[arg(default_value = "https://api.midtrans.com", value_parser = Setting(parse::origin))]
    midtrans_api_url: String,
    /// Midtrans's Snap API for test mode
    #[arg(long, global = true, env = "PLUGIPAY_MIDTRANS_SANDBOX_SNAP_URL", value_name = "URL")]
    #[arg(default_value = "https://app.sandbox.midtrans.com", value_parser = Setting(parse::origin))]
    midtrans_sandbox_snap_url: String,
    /// Midtrans's Core API for test mode
    #[arg(long, global = true, env = "PLUGIPAY_MIDTRANS_SANDBOX_API_URL", value_name = "URL")]
    #[arg(default_value = "https://api.sandbox.midtrans.com", value_parser = Setting(parse::origin))]
    midtrans_sandbox_api_url: String,
    /// Xendit's API
    #[arg(long, global = true, env = "PLUGIPAY_XENDIT_URL", value_name = "URL")]
    #[arg(default_value = "https://api.xendit.co", value_parser = Setting(parse::origin))]
    xendit_url: String,
}

/// A merchant's or the operator's credentials at a payment provider.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum ProviderAccount {
    Midtrans {
        server_key: String,
    },
    Xendit {
        secret_key: String,
        callback_token: Option<String>,
        /// False for a connection that uses Xendit's older Invoices API, for which its webhook is set up.
        #[serde(default)]
        uses_sessions: bool,
    },
}

impl ProviderAccount {
    /// The API key: the server key at Midtrans, or the secret key at Xendit.
    pub fn key(&self) -> &str {
        let (Self::Midtrans { server_key: key } | Self::Xendit { secret_key: key, .. }) = self;
        key
    }

    /// These credentials, with the Xendit API (invoices or sessions) of the account that created the order.
    pub fn with_xendit_api_of(mut self, original: &Self) -> Self {
        if let (Self::Xendit { uses_sessions, .. }, Self::Xendit { uses_sessions: used_sessions, .. }) =
            (&mut self, original)
        {
            *uses_sessions = *used_sessions;
        }
        self
    }
}

pub struct Providers {
    /// The operator's provider accounts, indexed by region.
    managed: [Option<ProviderAccount>; 2],
    /// The flat fee for a live payment that is not managed, in minor units, indexed by region.
    own_account_fees: [i64; 2],
    /// The standard fee for a managed payment.
    pub managed_basis_points: i64,
    /// The rate of the tax that the fees include.
    pub fee_tax_basis_points: i64,
    /// Whether a workspace needs the operator's approval to use a managed account. `None` if unset, which counts as on.
    pub managed_approval: Option<bool>,
    /// The payment instructions on Plugipay's own invoices.
    pub how_to_pay: Phrase,
    /// Indexed by mode: test, then live.
    midtrans_snap_urls: [String; 2],
    midtrans_api_urls: [String; 2],
    pub xendit_url: String,
}

impl Providers {
    pub fn new(flags: ProviderFlags) -> Self {
        let default_how_to_pay =
            t!("By bank transfer to the operator of this server. Ask them for their bank details.");
        Self {
            managed: [flags.managed_id_jakarta, flags.managed_sg_singapore],
            managed_approval: flags.managed_approval,
            how_to_pay: flags.how_to_pay.map_or(default_how_to_pay, Phrase::Verbatim),
            own_account_fees: [flags.fee_byo_id_jakarta, flags.fee_byo_sg_singapore],
            managed_basis_points: flags.fee_managed_basis_points,
            fee_tax_basis_points: flags.fee_tax_basis_points,
            midtrans_snap_urls: [flags.midtrans_sandbox_snap_url, flags.midtrans_snap_url],
            midtrans_api_urls: [flags.midtrans_sandbox_api_url, flags.midtrans_api_url],
            xendit_url: flags.xendit_url,
        }
    }

    pub fn managed(&self, region: Region) -> Option<&ProviderAccount> {
        self.managed[region as usize].as_ref()
    }

    pub fn own_account_fee(&self, region: Region) -> Money {
        Money::new(self.own_account_fees[region as usize], region.currency())
    }

    /// The base URLs of Midtrans's Snap API and Core API.
    pub fn midtrans_urls(&self, mode: Mode) -> (&str, &str) {
        (&self.midtrans_snap_urls[mode as usize], &self.midtrans_api_urls[mode as usize])
    }
}

impl FromStr for ProviderAccount {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split(':').filter(|part| !part.is_empty()).collect::<Vec<_>>()[..] {
            ["midtrans", key] => Ok(Self::Midtrans { server_key: key.into() }),
            [kind @ ("xendit" | "xendit-sessions"), key, token] => Ok(Self::Xendit {
                secret_key: key.into(),
                callback_token: Some(token.into()),
                uses_sessions: kind != "xendit",
            }),
            _ => Err("it must be midtrans:<server key> or xendit[-sessions]:<secret key>:<callback token>"),
        }
    }
}
