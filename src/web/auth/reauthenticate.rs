//! Re-authenticating before a sensitive action: in the form itself, at the identity provider, or by an emailed code.

use actix_web::http::StatusCode;
use askama::Template;

use super::{Dashboard, SignedIn, Visitor};
use crate::identity::oidc::{self, Callback, RelyingParty};
use crate::identity::{Credentials, Fallback, Reauthenticated, RequestContext, mailed_code};
use crate::tenancy::workspaces::Action;
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::web::http::fields::{Fields, is_secret};
use crate::web::http::form::Form;
use crate::web::http::reply::Reply;
use crate::web::http::session::{PendingAuth, Purpose};

/// A draft of a form is kept in a cookie, which holds about 4 KB.
const MAX_DRAFT_LENGTH: usize = 1000;

#[derive(Template)]
#[template(path = "components/confirm_identity.jinja")]
struct ProofFields<'a> {
    page: &'a SignedIn,
    form: &'a Form<'a>,
}

impl Visitor {
    pub fn leave_for_provider(&self, purpose: Purpose) -> Result<Reply> {
        let force_login = matches!(purpose, Purpose::Confirm { .. })
            || self.query.find("afresh").is_some()
            || self.jar.borrow().session.has_signed_out;
        let (url, auth_state) =
            oidc::authorization_url(&self.context()?, &RelyingParty::of_operator(&self.platform)?, force_login)?;
        self.jar.borrow_mut().store_pending_auth(&self.platform.key, &PendingAuth { auth_state, purpose })?;
        Ok(Reply::see_other(&url))
    }

    pub fn callback(&self) -> Callback<'_> {
        let field = |name| self.query.get(name);
        Callback {
            state: field("state"),
            code: field("code"),
            error: field("error"),
            error_description: field("error_description"),
        }
    }

    /// The name of the server's identity provider, if one is configured.
    pub fn provider_label(&self) -> Option<&str> {
        self.platform.config.oidc.as_ref().map(|oidc| oidc.label.as_str())
    }

    /// Relaxes the content security policy of a page whose form may redirect to the identity provider.
    pub fn may_leave_for_provider(&self, reply: Reply) -> Reply {
        if self.provider_label().is_some() { reply.allowing_forms_to_leave() } else { reply }
    }
}

impl SignedIn {
    /// Renders the fields in which the user reauthenticates as part of `form`.
    pub fn ask_for_proof(&self, form: &Form) -> Result<String> {
        self.draw(&ProofFields { page: self, form })
    }

    pub fn uses_password(&self) -> bool {
        self.user.uses_password(&self.platform)
    }

    pub fn is_confirmed(&self) -> bool {
        Reauthenticated::if_recent(&self.platform, &self.user, &self.sign_in).is_some()
    }

    pub fn confirms_at_provider(&self) -> bool {
        Fallback::of(&self.platform, &self.user) == Some(Fallback::IdentityProvider)
    }

    pub fn awaits_mailed_code(&self) -> bool {
        mailed_code::is_pending(&self.platform, &self.user, &self.sign_in)
    }

    /// The name and label of the password field, and the name of the code field. Two forms use the usual names for
    /// their own input.
    pub fn proof_fields(&self, action: &str) -> (&'static str, Phrase, &'static str) {
        match action {
            "/dashboard/account/password" => ("current_password", t!("Current password"), "code"),
            "/dashboard/account/two-factor" => ("password", t!("Your password"), "confirmation_code"),
            _ => ("password", t!("Your password"), "code"),
        }
    }

    /// Runs `act` once the user has reauthenticated. If that takes another step, they return to `form_page` with their
    /// input kept.
    pub fn with_reauthentication(
        &self,
        form_page: &str,
        act: impl FnOnce(&Reauthenticated) -> Result<Reply>,
    ) -> Result<Reply> {
        let context = self.context()?;
        if let Some(answer) = self.passkey_answer() {
            // The passkey button only reauthenticates. The 204 leaves the page as it is, for the user to submit the
            // form.
            Reauthenticated::remember_passkey(&context, &self.user, &self.sign_in, &answer)?;
            return Ok(Reply::html(String::new()).with_status(StatusCode::NO_CONTENT));
        }
        let (password, _, code) = self.proof_fields(&self.path);
        let proof =
            Credentials { password: (password, self.posted.get(password)), code: (code, self.posted.get(code)) };
        if let Some(confirmed) = Reauthenticated::from_credentials(&context, &self.user, &self.sign_in, &proof)? {
            act(&confirmed)
        } else {
            self.fall_back(&context, &proof, form_page)
        }
    }

    fn fall_back(&self, context: &RequestContext, proof: &Credentials, form_page: &str) -> Result<Reply> {
        match Fallback::of(&self.platform, &self.user) {
            Some(Fallback::IdentityProvider) => self.leave_for_provider(Purpose::Confirm {
                user: self.user.id,
                back_to: form_page.into(),
                draft: self.draft()?,
            }),
            Some(Fallback::MailedCode) => {
                let draft = self.draft()?;
                mailed_code::send(context, &self.user, &self.sign_in)?;
                self.jar.borrow_mut().session.draft = Some(draft);
                self.done(
                    self.mailed(
                        t!("Nothing is saved yet. A code to enter below is on its way to {email}.", email = self.user.email),
                        t!("Nothing is saved yet. A code to enter below is in the server's outbox folder, addressed to {email}.", email = self.user.email),
                    ),
                    form_page,
                )
            }
            None if self.uses_password() => {
                Err(Error::invalid(proof.password.0, t!("Confirm that it is you with your password.")))
            }
            None => Err(Error::invalid(proof.code.0, t!("Confirm that it is you with a code."))),
        }
    }

    fn draft(&self) -> Result<(String, Fields)> {
        let is_kept = |name: &str| !name.starts_with('_') && !is_secret(name);
        let input = Fields(self.posted.0.iter().filter(|(name, _)| is_kept(name)).cloned().collect());
        if serde_json::to_string(&input)?.len() > MAX_DRAFT_LENGTH {
            return Err(Error::invalid("", t!("Something in this form is far too long.")));
        }
        Ok((self.path.clone(), input))
    }
}

impl Dashboard {
    pub fn with_reauthentication_for(
        &self,
        action: Action,
        form_page: &str,
        act: impl FnOnce(&Reauthenticated) -> Result<Reply>,
    ) -> Result<Reply> {
        self.scope.require(action)?;
        self.with_reauthentication(&self.workspace().deep_link(form_page.trim_start_matches("/dashboard")), act)
    }
}
