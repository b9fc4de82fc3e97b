//! The types of a form's fields. They keep the text as it was typed, since the business rules parse it.

use std::marker::PhantomData;
use std::ops::Deref;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::types::error::{Error, Result};
use crate::types::values::text::Choice;
use crate::web::fields::{FieldKind, FieldSpec, Fields};

pub trait FormValue {
    const KIND: FieldKind;
}

impl FormValue for String {
    const KIND: FieldKind = FieldKind::Text;
}

/// `None` if the field was not posted or, in an [`super::Edit`], not changed.
impl<T: FormValue> FormValue for Option<T> {
    const KIND: FieldKind = T::KIND;
}

/// A password, a key or a one-time code.
#[derive(Default, Serialize, Deserialize)]
pub struct Secret(String);

impl FormValue for Secret {
    const KIND: FieldKind = FieldKind::Secret;
}

impl Deref for Secret {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

/// The id of an object that was picked from a list.
#[derive(Default, Serialize, Deserialize)]
pub struct Reference(pub String);

impl Reference {
    /// `None` if it is blank. A malformed id is a 404, like an unknown one.
    pub fn id<T: FromStr>(&self) -> Result<Option<T>> {
        (!self.0.is_empty()).then(|| self.0.parse().map_err(|_| Error::NotFound)).transpose()
    }
}

impl FormValue for Reference {
    const KIND: FieldKind = FieldKind::Reference;
}

impl Deref for Reference {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Checkbox(String);

impl Checkbox {
    pub fn is_checked(&self) -> bool {
        !matches!(self.0.as_str(), "" | "0" | "false" | "off" | "no")
    }
}

impl From<bool> for Checkbox {
    fn from(is_checked: bool) -> Self {
        Self(if is_checked { "on" } else { "" }.into())
    }
}

impl FormValue for Checkbox {
    const KIND: FieldKind = FieldKind::Checkbox;
}

/// The code of one `T`.
#[derive(Serialize, Deserialize)]
#[serde(transparent, bound = "")]
pub struct Selected<T>(String, #[serde(skip)] PhantomData<T>);

impl<T: Choice + FromStr> FormValue for Selected<T> {
    const KIND: FieldKind = FieldKind::Choice(|code| code.parse().ok().map(T::label));
}

impl<T> Default for Selected<T> {
    fn default() -> Self {
        Self(String::new(), PhantomData)
    }
}

impl<T: Choice> From<T> for Selected<T> {
    fn from(choice: T) -> Self {
        Self(choice.to_string(), PhantomData)
    }
}

impl<T> Deref for Selected<T> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

/// The codes of any number of `T`, from checkboxes that share a name.
#[derive(Serialize, Deserialize)]
#[serde(transparent, bound = "")]
pub struct Checkboxes<T>(Fields, #[serde(skip)] PhantomData<T>);

impl<T> Default for Checkboxes<T> {
    fn default() -> Self {
        Self(Fields(Vec::new()), PhantomData)
    }
}

impl<T: Choice> Checkboxes<T> {
    pub fn new(field: FieldSpec, checked: &[T]) -> Self {
        Self(Fields(checked.iter().map(|choice| (field.name.to_string(), choice.to_string())).collect()), PhantomData)
    }

    pub fn codes(&self) -> Vec<&str> {
        self.0.0.iter().map(|(_, code)| code.as_str()).filter(|code| !code.is_empty()).collect()
    }
}

impl<T: Choice + FromStr> FormValue for Checkboxes<T> {
    const KIND: FieldKind = FieldKind::Group(|group, name| {
        (group.name == name).then(|| FieldSpec { kind: Selected::<T>::KIND, ..group.clone() })
    });
}
