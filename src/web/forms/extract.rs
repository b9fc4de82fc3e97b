//! Declaring a form's type, and extracting it from a request.

use std::future::{Ready, ready};
use std::ops::Deref;
use std::sync::Arc;

use actix_web::dev::Payload;
use actix_web::{FromRequest, HttpMessage, HttpRequest};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::types::error::{Error, Result};
use crate::web::fields::{FieldKind, FieldSpec, Fields};
use crate::web::http::body::{Body, BodyError};

/// Declares a form or a query: a serde struct, with a label for each field. A missing field gets its default.
///
/// Each field also gets a function of its name, which a template passes to the form builder, as in
/// `form.text(PlanForm::name())`. So a field that is misspelt in either place does not compile.
macro_rules! form {
    ($(#[$meta:meta])* $visibility:vis struct $form:ident {
        $($(#[$field_meta:meta])* $field:ident $(as $name:literal)?: $type:ty = $label:expr,)+
    }) => {
        $(#[$meta])*
        #[derive(Default, serde::Serialize, serde::Deserialize)]
        #[serde(default)]
        $visibility struct $form {
            $($(#[$field_meta])* $(#[serde(rename = $name)])? $visibility $field: $type,)+
        }

        impl $form {
            $($visibility fn $field() -> $crate::web::fields::FieldSpec {
                let name = [$($name,)? stringify!($field)][0];
                $crate::web::fields::FieldSpec::new(name, $label, <$type as $crate::web::forms::FormValue>::KIND)
            })+
        }

        impl $crate::web::forms::FormType for $form {
            fn fields() -> Vec<$crate::web::fields::FieldSpec> {
                vec![$(Self::$field()),+]
            }
        }
    };
}
pub(in crate::web) use form;

/// Parses `form.field`, giving `None` if it is blank. An error names the field, so that it is shown beside it.
macro_rules! parsed {
    ($form:ident.$field:ident) => {
        $crate::types::values::text::optional(&$form.$field, str::parse)
            .map_err(|why| $crate::types::error::Error::invalid(stringify!($field), why))
    };
}
pub(in crate::web) use parsed;

/// A type that was declared with [`form!`].
pub trait FormType: Serialize + DeserializeOwned + Send + Sync + 'static {
    fn fields() -> Vec<FieldSpec>;

    /// Reads the form's own fields, and ignores any others. Of a repeated field, the first value counts.
    fn from_fields(fields: &Fields) -> Result<Self> {
        let values = Self::fields().into_iter().filter_map(|field| {
            let entries = field.entries(fields).0;
            let first = &entries.first()?.1;
            let is_group = matches!(field.kind, FieldKind::Group(_));
            Some((field.name.into(), if is_group { serde_json::json!(entries) } else { first.as_str().into() }))
        });
        Ok(serde_json::from_value(Value::Object(values.collect()))?)
    }

    /// The fields that a browser would post for this value. `None` is blank.
    fn to_fields(&self) -> Fields {
        let mut object = serde_json::to_value(self).unwrap_or_default();
        let entries = Self::fields().into_iter().flat_map(|field| match object[&*field.name].take() {
            entries @ Value::Array(_) => serde_json::from_value(entries).unwrap_or_default(),
            value => vec![(field.name.into(), value.as_str().unwrap_or_default().into())],
        });
        Fields(entries.collect())
    }
}

/// Extracts a posted form, whether it is URL-encoded or multipart. A handler may extract several.
pub struct Form<T> {
    values: T,
    body: Arc<Body>,
}

impl<T: FormType> FromRequest for Form<T> {
    type Error = Error;
    type Future = Ready<Result<Self>>;

    fn from_request(http: &HttpRequest, _: &mut Payload) -> Self::Future {
        let body = register_fields_and_get_body::<T>(http);
        ready(T::from_fields(&body.fields).map(|values| Self { values, body }))
    }
}

impl<T> Form<T> {
    pub fn file(&self, field: FieldSpec) -> Result<Option<&[u8]>> {
        file_in(&self.body, &field)
    }
}

impl<T> Deref for Form<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.values
    }
}

/// Returns the body. It also records the form's fields on the request, for the page that holds a form back.
pub(super) fn register_fields_and_get_body<T: FormType>(http: &HttpRequest) -> Arc<Body> {
    http.extensions_mut().get_or_insert_with(Vec::new).extend(T::fields());
    Body::of(http)
}

/// The uploaded file. It is an error if only its name arrived, as when a held form is submitted again.
pub(super) fn file_in<'a>(body: &'a Body, field: &FieldSpec) -> Result<Option<&'a [u8]>> {
    if let Some(BodyError::TooLarge(limit)) = &body.error {
        return Err(Error::invalid(&*field.name, limit.clone()));
    }
    match &body.file {
        Some((name, content)) if *name == field.name => Ok(Some(content)),
        _ if body.fields.get(&field.name).is_empty() => Ok(None),
        _ => Err(Error::invalid(&*field.name, t!("The file did not come with the form. Choose it again."))),
    }
}
