//! Parses a request's query or body into a handler's argument. Unknown fields are refused.

use std::future::{Ready, ready};
use std::marker::PhantomData;
use std::str::FromStr;
use std::sync::Arc;

use actix_web::dev::Payload;
use actix_web::web::Path;
use actix_web::{FromRequest, HttpRequest};
use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};

use crate::commerce::payments::lines::LineInput;
use crate::types::error::{Error, Rejection, Result};
use crate::types::i18n::Phrase;
use crate::types::values::metadata::{Metadata, MetadataChanges, MetadataInput};
use crate::types::values::{Amount, Decimal};
use crate::web::forms::Form;
use crate::web::http::adapter::Extractors;
use crate::web::http::body::Body;

/// How deeply the arrays and objects of a JSON body may nest.
const MAX_DEPTH: usize = 32;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NoInput {}

/// Leave it out to keep it, or send null to clear it.
#[derive(Default, JsonSchema)]
#[schemars(inline)]
pub struct Patch(Option<String>);

/// The metadata of an edit. A key that is left out stays, and null removes a key, or all of them.
#[derive(Deserialize, JsonSchema)]
#[schemars(inline)]
pub struct MetadataPatch(Option<MetadataChanges>);

/// A field that the SDK can send but this server does not support. It is parsed so that the handler can answer 501.
pub type Unsupported = Option<Value>;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct LineBody {
    /// `name` is accepted as an alternative.
    description: Option<String>,
    name: Option<String>,
    quantity: Option<Decimal>,
    unit_amount: i64,
}

impl Patch {
    pub fn cleared() -> Self {
        Self(Some(String::new()))
    }
    /// The new text: `None` to leave the field as it is, and an empty string to clear it.
    pub fn get(&self) -> Option<&str> {
        self.0.as_deref()
    }
}

impl Default for MetadataPatch {
    fn default() -> Self {
        Self(Some(MetadataChanges::new()))
    }
}

impl MetadataPatch {
    pub fn input(&self) -> MetadataInput<'_> {
        static NONE: Metadata = Metadata::new();
        self.0.as_ref().map_or(MetadataInput::Pairs(&NONE), MetadataInput::Changes)
    }
}

impl<'de> Deserialize<'de> for Patch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        null_clears(deserializer).map(Self)
    }
}

/// Deserializes an optional field of an edit: absent becomes `None`, and null becomes the empty value.
pub fn null_clears<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(source: D) -> Result<Option<T>, D::Error> {
    Ok(Some(Option::deserialize(source)?.unwrap_or_default()))
}

/// Converts the request's line items. A line with both a name and a description gets them joined.
pub fn lines<'a>(bodies: &'a mut [LineBody]) -> Vec<LineInput<'a>> {
    let line = |(index, body): (usize, &'a mut LineBody)| {
        let name_and_description: Vec<String> =
            [body.name.take(), body.description.take()].into_iter().flatten().collect();
        let quantity = Ok(body.quantity);
        LineInput {
            index,
            quantity,
            unit_amount: Amount::Minor(body.unit_amount),
            description: body.description.insert(name_and_description.join(": ")),
        }
    };
    bodies.iter_mut().enumerate().map(line).collect()
}

/// Formats an optional number as form text (blank for `None`), since the business rules parse their input from text.
pub fn number(given: Option<i64>) -> String {
    given.map(|number| number.to_string()).unwrap_or_default()
}

/// Parses a `status` filter that is taken as text, because the SDK knows statuses that this server does not have.
pub fn parse_status<T: FromStr<Err = Phrase>>(status: &Option<String>) -> Result<Option<T>> {
    crate::types::values::text::optional(text(status), str::parse).map_err(|why| Error::invalid("status", why))
}

/// Borrows an optional string as form text (blank for `None`).
pub fn text(given: &Option<String>) -> &str {
    given.as_deref().unwrap_or_default()
}

/// Extracts an operation's input: from the query of a GET, and otherwise from the JSON body.
pub struct Input<T>(pub T);

impl<T: DeserializeOwned> FromRequest for Input<T> {
    type Error = Error;
    type Future = Ready<Result<Self>>;

    fn from_request(http: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(read(http).map(Self))
    }
}

/// Extracts a body that is a whole file, in the format `T`, which its handler parses. Its query may have `dryRun`.
pub struct Document<T> {
    pub body: Arc<Body>,
    pub is_dry_run: bool,
    format: PhantomData<T>,
}

impl<T> FromRequest for Document<T> {
    type Error = Error;
    type Future = Ready<Result<Self>>;

    fn from_request(http: &HttpRequest, _: &mut Payload) -> Self::Future {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase", deny_unknown_fields)]
        struct Query {
            dry_run: Option<bool>,
        }

        let query = serde_urlencoded::Deserializer::new(url::form_urlencoded::parse(http.query_string().as_bytes()));
        ready(deserialize(query).map(|Query { dry_run }| Self {
            body: Body::of(http),
            is_dry_run: dry_run == Some(true),
            format: PhantomData,
        }))
    }
}

/// The extractors that an operation's handler can take.
pub trait Arguments: Extractors {
    /// What the OpenAPI document describes.
    type Input: JsonSchema;
    /// For a handler with no [`Input`], an extractor that refuses any.
    type NoOtherInput: Extractors;
}

macro_rules! impl_arguments {
    ($([$($generics:tt)*] $arguments:ty => $input:ty, $other:ty;)+) => {
        $(impl<$($generics)*> Arguments for $arguments where Self: Extractors {
            type Input = $input;
            type NoOtherInput = $other;
        })+
    };
}
impl_arguments! {
    [] () => NoInput, Input<NoInput>;
    [K] (Path<K>,) => NoInput, Input<NoInput>;
    [T] (Form<T>,) => NoInput, Input<NoInput>;
    [T: JsonSchema] (Input<T>,) => T, ();
    [T: JsonSchema] (Document<T>,) => T, ();
    [K, T: JsonSchema] (Path<K>, Input<T>) => T, ();
}

/// Parses the query of a GET, or the JSON body of any other request. An empty body counts as `{}`.
fn read<T: DeserializeOwned>(http: &HttpRequest) -> Result<T> {
    if http.uri().path_and_query().is_some_and(|target| target.as_str().contains("%00")) {
        return Err(Rejection::InvalidRequest.with_message("A URL cannot hold a NUL character."));
    }
    let query = url::form_urlencoded::parse(http.query_string().as_bytes());
    if http.method().is_safe() {
        return deserialize(serde_urlencoded::Deserializer::new(query));
    }
    if let Some((name, _)) = query.into_iter().next() {
        return Err(Error::invalid(name, english!("This call takes its fields in the body, not in the query.")));
    }
    let raw = Body::of(http);
    // A body that could not be read is reported when the key is checked, which comes first.
    let body = raw.bytes().unwrap_or_default().trim_ascii();
    let not_json = |cause| Rejection::InvalidRequest.with_message(format!("The body must be a JSON object: {cause}."));
    let body =
        Value::Object(if body.is_empty() { Map::new() } else { serde_json::from_slice(body).map_err(not_json)? });
    if depth(&body) > MAX_DEPTH {
        return Err(Rejection::InvalidRequest.with_message(format!("JSON can be nested at most {MAX_DEPTH} deep.")));
    }
    deserialize(body)
}

/// Deserializes `T`, and turns a failure into a validation error that names the field at fault.
fn deserialize<'de, T: DeserializeOwned>(source: impl Deserializer<'de>) -> Result<T> {
    serde_path_to_error::deserialize(source).map_err(|error| {
        let path = error.path().to_string();
        let message = error.inner().to_string();
        // For these two errors, serde's path stops at the enclosing object and only the message names the field.
        let field_in_message =
            message.strip_prefix("missing field `").or_else(|| message.strip_prefix("duplicate field `"));
        let field =
            field_in_message.map_or_else(|| path.clone(), |name| format!("{path}.{}", name.trim_end_matches('`')));
        let message = if message.ends_with("expected i64") { "Give a whole number." } else { &message };
        Error::invalid(field.trim_start_matches('.'), Phrase::Verbatim(message.chars().take(600).collect::<String>()))
    })
}

fn depth(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Value::Object(fields) => 1 + fields.values().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}

/// Declares a list's query: its own filters, and the paging that all lists share.
macro_rules! list_query {
    ($name:ident { $($field:ident: $type:ty),* $(,)? }) => {
        #[derive(Deserialize, JsonSchema)]
        #[serde(rename_all = "camelCase", deny_unknown_fields)]
        struct $name {
            #[schemars(range(min = 1, max = 100))]
            limit: Option<u16>,
            cursor: Option<String>,
            order: Option<$crate::web::api::caller::Order>,
            /// Only what was created from this time on, or from this day in the workspace's timezone.
            from: Option<String>,
            /// Only what was created before this time, or up to the end of this day.
            to: Option<String>,
            $($field: Option<$type>,)*
        }

        impl $name {
            fn paging<K: $crate::types::values::IdKind>(&self, api: &Api) -> Result<$crate::infra::db::Paging<$crate::types::values::Id<K>>> {
                let created = api.time_range(self.from.as_deref(), self.to.as_deref())?;
                api.paging(self.limit, self.cursor.as_deref(), self.order, created)
            }
        }
    };
}
pub(super) use list_query;

/// Returns 501, naming the first of these options that was asked for.
macro_rules! refuse_unsupported {
    ($($name:literal if $is_asked_for:expr),+ $(,)?) => {
        $(if $is_asked_for {
            return Err(Error::Unsupported($name.into()));
        })+
    };
}
pub(super) use refuse_unsupported;
