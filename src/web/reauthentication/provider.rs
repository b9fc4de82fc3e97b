//! The round trip to an OpenID Connect provider.

use serde::Deserialize;

use crate::identity::oidc::{self, Callback, RelyingParty};
use crate::types::error::Result;
use crate::web::browser::BrowserCaller;
use crate::web::http::request::Request;
use crate::web::http::response::{Response, see_other};
use crate::web::session::{PendingAuth, Purpose};

/// The query with which a provider sends the user back.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct CallbackQuery {
    pub state: String,
    code: String,
    error: String,
    error_description: String,
}

impl CallbackQuery {
    /// Whether the user, or a rule at the provider, said no.
    pub fn is_declined(&self) -> bool {
        self.error == "access_denied"
    }
    pub fn as_callback(&self) -> Callback<'_> {
        Callback {
            state: &self.state,
            code: &self.code,
            error: &self.error,
            error_description: &self.error_description,
        }
    }
}

/// Redirects to the server's own provider. With `force_login`, or after a sign-out, the provider is asked not to reuse
/// its session.
pub fn redirect(request: &Request, purpose: Purpose, force_login: bool) -> Result<Response> {
    let force_login = force_login || request.session().has_signed_out;
    let relying_party = RelyingParty::of_operator(&request.platform)?;
    let (url, auth_state) = oidc::authorization_url(&request.context()?, &relying_party, force_login)?;
    request.cookies().store_pending_auth(&request.platform.key, &PendingAuth { auth_state, purpose })?;
    Ok(see_other(&url))
}
