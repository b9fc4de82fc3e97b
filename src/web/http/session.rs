//! What the encrypted session cookie holds. Its fields' names are part of the data format.

use serde::{Deserialize, Serialize};

use super::fields::Fields;
use crate::{identity::provider::Trip, values::UserId};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Session {
    pub csrf: String,
    /// The token of the sign-in.
    pub sign_in: Option<String>,
    /// Shown once, on the next page.
    pub notice: Option<String>,
    /// Like the notice, for something that did not go as the person meant.
    pub warning: Option<String>,
    /// Secrets to show once, each with its label, and the page that shows them.
    pub(super) reveal: Option<(String, Vec<(String, String)>)>,
    pub(super) return_to: Option<String>,
    /// Set while the browser is at the identity provider.
    pub errand: Option<Errand>,
    /// A form's action and input, to draw it with once, on coming back from the provider.
    pub draft: Option<(String, Fields)>,
}

/// Why the browser has gone to the identity provider.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Errand {
    pub trip: Trip,
    pub purpose: Purpose,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Purpose {
    SignIn,
    Link(UserId),
    Confirm { back_to: String, draft: (String, Fields) },
}
