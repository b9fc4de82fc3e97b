//! The button that asks the browser for a passkey, and the answer that it posts.

use askama::Template;

use crate::identity::passkeys::{self, Challenge, Response};
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::web::browser::BrowserCaller;
use crate::web::http::request::Request;

#[derive(Template)]
#[template(path = "components/passkey.jinja")]
struct PasskeyButton<'a> {
    call: &'a str,
    label: Phrase,
    origin: String,
    challenge: Challenge,
}

/// The origin at which passkeys work, or `None` if they cannot work on this server.
pub fn origin(request: &Request) -> Option<String> {
    passkeys::origin(&request.platform).map(|url| url.origin().ascii_serialization())
}

/// Renders a button that submits its form with a passkey assertion.
pub fn prompt(request: &Request, label: Phrase) -> Result<String> {
    button(request, "get", label, |session| Challenge::for_authentication(&request.platform, session))
}

/// Renders a passkey button, or nothing on a server where passkeys cannot work. `call` is the method of
/// `navigator.credentials` that it calls.
pub fn button(
    request: &Request,
    call: &str,
    label: Phrase,
    challenge: impl FnOnce(&str) -> Result<Challenge>,
) -> Result<String> {
    let Some(origin) = origin(request) else { return Ok(String::new()) };
    let session = request.cookies().csrf_for(None);
    Ok(request.language().render(&PasskeyButton { call, label, origin, challenge: challenge(&session)? })?)
}

pub fn answer(request: &Request) -> Option<Response<'_>> {
    let posted = &request.body.fields;
    let credential = posted.find("_passkey").filter(|credential| !credential.is_empty())?;
    // `_csrf` has already been checked against the session, so it identifies the session.
    let session = posted.get("_csrf").split('.').next().unwrap_or_default();
    Some(Response { credential, encrypted_challenge: posted.get("_challenge"), session })
}
