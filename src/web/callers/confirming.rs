//! Showing again who one is: by password, or by a trip to the identity provider.

use super::{Dashboard, SignedIn, Visitor};
use crate::{
    error::{Error, Result},
    identity::{Confirmed, provider},
    web::http::{
        fields::Fields,
        reply::Reply,
        session::{Errand, Purpose},
    },
    workspaces::Action,
};

/// A draft travels in the session's cookie, which holds about 4 KB.
const LONGEST_DRAFT: usize = 1000;

impl Visitor {
    pub fn leave_for_provider(&self, purpose: Purpose) -> Result<Reply> {
        let afresh = matches!(purpose, Purpose::Confirm { .. }) || self.query.find("afresh").is_some();
        let (url, trip) = provider::depart(&self.attempt()?, afresh)?;
        self.jar.borrow_mut().session.errand = Some(Errand { trip, purpose });
        Ok(Reply::see_other(&url))
    }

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
        self.leave_for_provider(Purpose::Confirm { back_to, draft: (self.path.clone(), input) })
    }
}
