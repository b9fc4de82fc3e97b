//! Macros that give a value the same text form in pages, JSON and SQL.

/// Implements `Display`, serde and diesel's traits for a type that has `as_str` and `FromStr`. Stored text is parsed
/// again when loaded, unless `read` gives another conversion. The `@sql` form implements only diesel's traits.
macro_rules! text_column {
    (@sql $type:ty $(, $param:ident: $bound:path)?; read = $read:expr) => {
        impl<DB: diesel::backend::Backend, $($param: $bound)?> diesel::serialize::ToSql<diesel::sql_types::Text, DB> for $type
        where
            str: diesel::serialize::ToSql<diesel::sql_types::Text, DB>,
        {
            fn to_sql<'b>(&'b self, out: &mut diesel::serialize::Output<'b, '_, DB>) -> diesel::serialize::Result {
                self.as_str().to_sql(out)
            }
        }

        impl<DB: diesel::backend::Backend, $($param: $bound)?> diesel::deserialize::FromSql<diesel::sql_types::Text, DB> for $type
        where
            String: diesel::deserialize::FromSql<diesel::sql_types::Text, DB>,
        {
            fn from_sql(raw: DB::RawValue<'_>) -> diesel::deserialize::Result<Self> {
                Ok($read(String::from_sql(raw)?)?)
            }
        }
    };
    ($type:ty $(, $param:ident: $bound:path)?) => {
        $crate::types::values::text_column!($type $(, $param: $bound)?; read = |text: String| text.parse::<Self>());
    };
    ($type:ty $(, $param:ident: $bound:path)?; read = $read:expr) => {
        impl<$($param: $bound)?> std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.as_str())
            }
        }

        impl<$($param: $bound)?> serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                serializer.serialize_str(self.as_str())
            }
        }

        impl<'de, $($param: $bound)?> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                <String as serde::Deserialize>::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }

        $crate::types::values::text_column!(@sql $type $(, $param: $bound)?; read = $read);
    };
}
pub(crate) use text_column;

/// Declares an enum that is stored as text. Each variant is `Variant = "stored name" as "Label"`. The label is
/// translated, and may have a context as in `t!`: `"context" | "Label"`.
macro_rules! text_enum {
    ($(#[$doc:meta])* $vis:vis enum $name:ident { $($variant:ident = $text:literal as $label:literal $(| $in_context:literal)?),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, diesel::expression::AsExpression, diesel::deserialize::FromSqlRow)]
        #[diesel(sql_type = diesel::sql_types::Text)]
        $vis enum $name { $($variant),+ }

        impl $crate::types::values::text::Choice for $name {
            fn label(self) -> $crate::types::i18n::Phrase {
                self.label()
            }
        }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            pub fn label(self) -> $crate::types::i18n::Phrase {
                match self { $(Self::$variant => t!($label $(| $in_context)?)),+ }
            }
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $text),+ }
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::types::i18n::Phrase;

            fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
                match text.trim() {
                    $($text => Ok(Self::$variant),)+
                    _ => Err(t!("Choose one of: {choices}.", choices = [$($text),+].join(", "))),
                }
            }
        }

        impl schemars::JsonSchema for $name {
            fn inline_schema() -> bool {
                true
            }

            fn schema_name() -> std::borrow::Cow<'static, str> {
                std::any::type_name::<Self>().into()
            }

            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!({ "type": "string", "enum": [$($text),+] })
            }
        }

        $crate::types::values::text_column!($name);
    };
}
pub(crate) use text_enum;
