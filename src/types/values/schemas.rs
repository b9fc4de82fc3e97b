//! How values appear in the OpenAPI document.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};

use super::{Currency, Email, Id, IdKind, Timestamp};

macro_rules! string_schema {
    ($type:ty $(where $kind:ident)?, $keyword:literal: $value:expr) => {
        impl$(<$kind: IdKind>)? JsonSchema for $type {
            fn inline_schema() -> bool {
                true
            }

            fn schema_name() -> Cow<'static, str> {
                std::any::type_name::<Self>().into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!({ "type": "string", $keyword: $value })
            }
        }
    };
}

string_schema!(Currency, "pattern": "^[A-Z]{3}$");
string_schema!(Email, "format": "email");
string_schema!(Timestamp, "format": "date-time");
string_schema!(Id<K> where K, "pattern": format!("^{}[0-9A-Z]{{26}}$", K::PREFIX));
