//! The cookies that sign-in uses beside the session: pending redirects to a provider, and which users know this
//! browser.

use cookie::time::Duration;

use super::cookies::Cookies;
use super::state::PendingAuth;
use crate::identity::oidc::AUTH_STATE_LIFETIME;
use crate::types::error::Result;
use crate::types::values::{Keyring, hash_token};

const PENDING_AUTH_PREFIX: &str = "plugipay_trip_";
/// More cookies than this could exceed a proxy's limit on headers.
const MAX_PENDING_AUTHS: usize = 4;
const BROWSER_TOKENS: &str = "plugipay_known";
const MAX_BROWSER_TOKENS: usize = 10;

fn pending_auth_cookie(state: &str) -> String {
    PENDING_AUTH_PREFIX.chars().chain(hash_token(state).chars().take(12)).collect()
}

impl Cookies {
    pub fn store_pending_auth(&mut self, key: &Keyring, pending: &PendingAuth) -> Result<()> {
        let others = self
            .sent
            .iter()
            .filter(|cookie| cookie.name().starts_with(PENDING_AUTH_PREFIX) && !cookie.value().is_empty());
        // Browsers send the oldest cookie first.
        for name in Vec::from_iter(others.rev().skip(MAX_PENDING_AUTHS - 1).map(|cookie| cookie.name().to_owned())) {
            self.set(&name, String::new(), Duration::ZERO);
        }
        self.set(
            &pending_auth_cookie(&pending.auth_state.state),
            key.encrypt(pending)?,
            Duration::seconds(AUTH_STATE_LIFETIME.num_seconds()),
        );
        Ok(())
    }

    pub fn take_pending_auth(&mut self, key: &Keyring, state: &str) -> Option<PendingAuth> {
        let name = pending_auth_cookie(state);
        let pending = key.decrypt(self.value(&name)?).ok();
        self.set(&name, String::new(), Duration::ZERO);
        pending
    }

    /// One token for each user who has signed in on this browser, separated by dots.
    pub fn browser_tokens(&self) -> &str {
        self.value(BROWSER_TOKENS).unwrap_or_default()
    }

    pub fn add_browser_token(&mut self, token: &str) {
        let earlier = self.browser_tokens().split('.').filter(|other| !other.is_empty() && *other != token);
        let browser_tokens = Vec::from_iter([token].into_iter().chain(earlier).take(MAX_BROWSER_TOKENS)).join(".");
        self.set(BROWSER_TOKENS, browser_tokens, Duration::days(400));
    }
}
