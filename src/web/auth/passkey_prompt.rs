use askama::Template;

use super::Visitor;
use crate::identity::passkeys::{self, Challenge, Response};
use crate::types::error::Result;
use crate::types::i18n::Phrase;

#[derive(Template)]
#[template(path = "components/passkey.jinja")]
struct PasskeyButton<'a> {
    call: &'a str,
    label: Phrase,
    origin: String,
    challenge: Challenge,
}

impl Visitor {
    /// The origin at which passkeys work, or `None` if they cannot work on this server.
    pub fn passkey_origin(&self) -> Option<String> {
        passkeys::origin(&self.platform).map(|url| url.origin().ascii_serialization())
    }

    /// Renders a button that submits its form with a passkey assertion. It is empty on a server where passkeys cannot
    /// work.
    pub fn ask_for_passkey(&self, label: Phrase) -> Result<String> {
        self.passkey_button("get", label, |session| Challenge::for_authentication(&self.platform, session))
    }

    /// Renders a passkey button. `call` is the method of `navigator.credentials` that it calls.
    pub fn passkey_button(
        &self,
        call: &str,
        label: Phrase,
        challenge: impl FnOnce(&str) -> Result<Challenge>,
    ) -> Result<String> {
        let Some(origin) = self.passkey_origin() else { return Ok(String::new()) };
        let session = self.jar.borrow_mut().csrf_for(None);
        self.draw(&PasskeyButton { call, label, origin, challenge: challenge(&session)? })
    }

    pub fn passkey_answer(&self) -> Option<Response<'_>> {
        let credential = self.posted.find("_passkey").filter(|credential| !credential.is_empty())?;
        // `_csrf` has already been checked against the session, so it identifies the session.
        let session = self.posted.get("_csrf").split('.').next().unwrap_or_default();
        Some(Response { credential, encrypted_challenge: self.posted.get("_challenge"), session })
    }
}
