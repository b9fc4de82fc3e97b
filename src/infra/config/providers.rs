//! The operator's payment settings: provider URLs, managed accounts and fees.

use std::str::FromStr;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::{bad_setting, parse_origin, parse_switch, setting};
use crate::types::i18n::Phrase;
use crate::types::values::{Mode, Money, Region, text};

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Providers and fees")]
pub struct ProviderFlags {
    /// The operator's account for Jakarta: midtrans:<server key> or xendit[-sessions]:<secret key>:<callback token>
    #[arg(long, global = true, env = "PLUGIPAY_MANAGED_ID_JAKARTA", value_name = "ACCOUNT", hide_env_values = true)]
    managed_id_jakarta: Option<String>,
    /// The operator's account for Singapore, in the same form
    #[arg(long, global = true, env = "PLUGIPAY_MANAGED_SG_SINGAPORE", value_name = "ACCOUNT", hide_env_values = true)]
    managed_sg_singapore: Option<String>,
    /// `on` keeps a workspace off the operator's account until `workspace approve` [default: on]
    #[arg(long, global = true, env = "PLUGIPAY_MANAGED_APPROVAL", value_name = "on|off")]
    managed_approval: Option<String>,
    /// How to pay Plugipay's invoices, printed on each open one [default: none]
    #[arg(long, global = true, env = "PLUGIPAY_HOW_TO_PAY", value_name = "TEXT")]
    how_to_pay: Option<String>,
    /// Standard fee for a managed payment, in hundredths of a percent [default: 290]
    #[arg(long, global = true, env = "PLUGIPAY_FEE_MANAGED_BASIS_POINTS", value_name = "NUMBER")]
    fee_managed_basis_points: Option<String>,
    /// Standard fee for any other live payment in Jakarta, in rupiah [default: 1000]
    #[arg(long, global = true, env = "PLUGIPAY_FEE_BYO_ID_JAKARTA", value_name = "RUPIAH")]
    fee_byo_id_jakarta: Option<String>,
    /// Standard fee for any other live payment in Singapore, in cents [default: 10]
    #[arg(long, global = true, env = "PLUGIPAY_FEE_BYO_SG_SINGAPORE", value_name = "CENTS")]
    fee_byo_sg_singapore: Option<String>,
    /// [default: https://app.midtrans.com]
    #[arg(long, global = true, env = "PLUGIPAY_MIDTRANS_SNAP_URL", value_name = "URL")]
    midtrans_snap_url: Option<String>,
    /// [default: https://api.midtrans.com]
    #[arg(long, global = true, env = "PLUGIPAY_MIDTRANS_API_URL", value_name = "URL")]
    midtrans_api_url: Option<String>,
    /// For test mode [default: https://app.sandbox.midtrans.com]
    #[arg(long, global = true, env = "PLUGIPAY_MIDTRANS_SANDBOX_SNAP_URL", value_name = "URL")]
    midtrans_sandbox_snap_url: Option<String>,
    /// For test mode [default: https://api.sandbox.midtrans.com]
    #[arg(long, global = true, env = "PLUGIPAY_MIDTRANS_SANDBOX_API_URL", value_name = "URL")]
    midtrans_sandbox_api_url: Option<String>,
    /// [default: https://api.xendit.co]
    #[arg(long, global = true, env = "PLUGIPAY_XENDIT_URL", value_name = "URL")]
    xendit_url: Option<String>,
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
    pub fn key(&self) -> &str {
        let (Self::Midtrans { server_key: key } | Self::Xendit { secret_key: key, .. }) = self;
        key
    }

    /// These credentials, with the Xendit API (invoices or sessions) of the account that created the order.
    pub fn for_order_of(mut self, original: &Self) -> Self {
        if let (Self::Xendit { uses_sessions, .. }, Self::Xendit { uses_sessions: used_sessions, .. }) =
            (&mut self, original)
        {
            *uses_sessions = *used_sessions;
        }
        self
    }
}

pub struct Providers {
    /// Indexed by region, as are the fees for a merchant's own provider account.
    managed: [Option<ProviderAccount>; 2],
    own_account_fees: [i64; 2],
    pub managed_basis_points: i64,
    /// `None` if unset, which counts as on.
    pub managed_approval: Option<bool>,
    pub how_to_pay: Phrase,
    /// Indexed by mode: test, then live.
    midtrans_snap_urls: [String; 2],
    midtrans_api_urls: [String; 2],
    pub xendit_url: String,
}

impl Providers {
    pub fn new(flags: &ProviderFlags) -> Result<Self> {
        let amount = |input| text::number(input, 0..=1_000_000_000);
        let or = |url: Option<String>, default: &str| url.unwrap_or_else(|| default.into());
        Ok(Self {
            managed: [setting!(flags.managed_id_jakarta, str::parse), setting!(flags.managed_sg_singapore, str::parse)],
            managed_approval: setting!(flags.managed_approval, parse_switch),
            how_to_pay: setting!(flags.how_to_pay, |how| text::line(how, 500)).map_or(
                t!("By transfer to the operator of this server, who has the account's details."),
                Phrase::Verbatim,
            ),
            own_account_fees: [
                setting!(flags.fee_byo_id_jakarta, amount).unwrap_or(1000),
                setting!(flags.fee_byo_sg_singapore, amount).unwrap_or(10),
            ],
            managed_basis_points: setting!(flags.fee_managed_basis_points, |input| text::number(input, 0..=10_000))
                .unwrap_or(290),
            midtrans_snap_urls: [
                or(setting!(flags.midtrans_sandbox_snap_url, parse_origin), "https://app.sandbox.midtrans.com"),
                or(setting!(flags.midtrans_snap_url, parse_origin), "https://app.midtrans.com"),
            ],
            midtrans_api_urls: [
                or(setting!(flags.midtrans_sandbox_api_url, parse_origin), "https://api.sandbox.midtrans.com"),
                or(setting!(flags.midtrans_api_url, parse_origin), "https://api.midtrans.com"),
            ],
            xendit_url: or(setting!(flags.xendit_url, parse_origin), "https://api.xendit.co"),
        })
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
