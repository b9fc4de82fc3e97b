use std::{fmt::Debug, ops::Deref, str::FromStr};

use diesel::{deserialize::FromSqlRow, expression::AsExpression, sql_types::Text};
use serde::{Serialize, de::DeserializeOwned};

use super::text_column;

pub trait Storable: Serialize + DeserializeOwned + Debug {}

impl<T: Serialize + DeserializeOwned + Debug> Storable for T {}

/// A value that is stored in a text column as JSON.
#[derive(Clone, Debug, AsExpression, FromSqlRow)]
#[diesel(sql_type = Text)]
pub struct Json<T> {
    value: T,
    text: String,
}

impl<T: Storable> Json<T> {
    pub fn new(value: T) -> crate::types::error::Result<Self> {
        Ok(Self { text: serde_json::to_string(&value)?, value })
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }
}

impl<T: Storable + Default> Default for Json<T> {
    fn default() -> Self {
        let value = T::default();
        Self { text: serde_json::to_string(&value).unwrap_or_default(), value }
    }
}

impl<T> Deref for Json<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Storable> FromStr for Json<T> {
    type Err = serde_json::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(Self { value: serde_json::from_str(text)?, text: text.into() })
    }
}

text_column!(Json<T>, T: Storable);
