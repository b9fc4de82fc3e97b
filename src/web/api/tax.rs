//! The fields with which a request asks for tax. Without them it gets none, whatever the workspace's default.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::commerce::payments::tax::TaxInput;
use crate::types::error::{Error, Result};
use crate::types::values::{Decimal, Tax};

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum TaxMode {
    Inclusive,
    Exclusive,
}

pub struct TaxFields<'a> {
    pub rate: Option<Decimal>,
    pub name: &'a Option<String>,
    pub mode: Option<TaxMode>,
    pub use_default: Option<bool>,
}

impl TaxFields<'_> {
    pub fn input(self) -> Result<Option<TaxInput<'static>>> {
        let has_details = self.rate.is_some() || self.name.is_some() || self.mode.is_some();
        match self.rate {
            _ if self.use_default == Some(true) && has_details => Err(Error::invalid(
                "use_default_tax",
                english!("Give useDefaultTax or the other tax fields, not both."),
            )),
            _ if self.use_default == Some(true) => Ok(Some(TaxInput::Default)),
            Some(rate) => {
                let inclusive = self.mode == Some(TaxMode::Inclusive);
                Ok(Some(TaxInput::Exact(Tax { name: self.name.clone(), inclusive, ..Tax::at(rate) })))
            }
            // `inclusive` alone is how the SDK says that nothing is added to a price.
            None if self.name.is_none() && self.mode != Some(TaxMode::Exclusive) => Ok(None),
            None => Err(Error::invalid("tax_rate", english!("Give the tax's rate, or only useDefaultTax."))),
        }
    }
}
