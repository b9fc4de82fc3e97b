//! Trips to the identity provider: to sign in, to link an account, or to confirm who one is.

use serde::{Deserialize, Serialize};

use super::profile::ACCOUNT;
use crate::{
    identity::{
        Confirmed,
        provider::{self, Trip},
    },
    values::UserId,
    web::{errors, fields::Fields, prelude::*},
};

/// A draft travels in the session's cookie, which holds about 4 KB.
const LONGEST_DRAFT: usize = 1000;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Errand {
    trip: Trip,
    purpose: Purpose,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
enum Purpose {
    SignIn,
    Link(UserId),
    Confirm { back_to: String, draft: (String, Fields) },
}

pub fn start(page: &Visitor) -> Result<Reply> {
    page.jar.borrow_mut().return_to(page.query.get("next"));
    depart(page, Purpose::SignIn)
}

pub fn link(page: &SignedIn) -> Result<Reply> {
    Confirmed::by_password(&page.platform, &page.user, "password", page.posted.get("password"))?;
    depart(page, Purpose::Link(page.user.id))
}

fn depart(page: &Visitor, purpose: Purpose) -> Result<Reply> {
    let afresh = matches!(purpose, Purpose::Confirm { .. }) || page.query.find("afresh").is_some();
    let (url, trip) = provider::depart(&page.attempt()?, afresh)?;
    page.jar.borrow_mut().session.errand = Some(Errand { trip, purpose });
    Ok(Reply::see_other(&url))
}

pub fn callback(page: &Visitor) -> Result<Reply> {
    let errand = page.jar.borrow_mut().session.errand.take();
    let Errand { trip, purpose } =
        errand.ok_or_else(|| Error::Forbidden("This browser has no sign-in under way. Please start again.".into()))?;
    let attempt = page.attempt()?;
    let identity = provider::arrive(&attempt, trip, page.query.get("state"), page.query.get("code"));
    match (purpose, page.sign_in()?) {
        (Purpose::SignIn, _) => page.enter(provider::sign_in(&attempt, &identity?)?),
        (Purpose::Link(id), Some((_, user))) if user.id == id => {
            provider::link(&attempt, &user, &identity?)?;
            page.done("Your account is linked. You can now sign in either way.", ACCOUNT)
        }
        (Purpose::Confirm { back_to, draft }, Some((sign_in, user))) => {
            page.jar.borrow_mut().session.draft = Some(draft);
            if let Err(refusal) = identity.and_then(|identity| provider::confirm(&attempt, &user, &sign_in, &identity))
            {
                let why = errors::public_message(page, &refusal);
                page.jar.borrow_mut().session.warning =
                    Some(format!("{why} Your input is kept, and nothing is saved."));
                return Ok(Reply::see_other(&back_to));
            }
            page.done("It is you. Nothing is saved yet: check the form, and send it within 5 minutes.", &back_to)
        }
        _ => Err(Error::Forbidden("You were signed out in the meantime. Sign in and start again.".into())),
    }
}

impl Visitor {
    /// The provider's name, if there is one.
    pub fn provider_label(&self) -> Option<&str> {
        self.platform.config.oidc.as_ref().map(|oidc| oidc.label.as_str())
    }

    /// For a page with a form that can send the browser to the provider.
    pub fn may_leave_for_provider(&self, reply: Reply) -> Reply {
        if self.provider_label().is_some() { reply.allowing_forms_to_leave() } else { reply }
    }
}

impl SignedIn {
    pub fn uses_password(&self) -> bool {
        self.user.uses_password(&self.platform)
    }

    pub fn is_confirmed(&self) -> bool {
        Confirmed::by_provider(&self.platform, &self.user, &self.sign_in).is_some()
    }
}

impl Dashboard {
    /// Runs `act` once the person has shown who they are: by the form's password, or else by a trip to the provider
    /// that brings them back to `form_page` with their input.
    pub fn once_confirmed(
        &self,
        action: Action,
        form_page: &str,
        act: impl FnOnce(&Confirmed) -> Result<Reply>,
    ) -> Result<Reply> {
        self.scope.require(action)?;
        if self.uses_password() {
            return act(&Confirmed::by_password(&self.platform, &self.user, "password", self.posted.get("password"))?);
        } else if let Some(confirmed) = Confirmed::by_provider(&self.platform, &self.user, &self.sign_in) {
            return act(&confirmed);
        }
        let input = Fields(
            self.posted.0.iter().filter(|(name, _)| !name.starts_with('_') && name != "password").cloned().collect(),
        );
        if serde_json::to_string(&input)?.len() > LONGEST_DRAFT {
            return Err(Error::invalid("", "Something in this form is far too long."));
        }
        let back_to = self.workspace().deep_link(form_page.trim_start_matches("/dashboard"));
        depart(self, Purpose::Confirm { back_to, draft: (self.path.clone(), input) })
    }
}
