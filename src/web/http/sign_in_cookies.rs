//! The cookies that sign-in uses beside the session: pending redirects to a provider, and which users know this
//! browser.

use cookie::time::Duration;

use super::cookies::Cookies;
use super::session::PendingAuth;
use crate::identity::oidc::AUTH_STATE_LIFETIME;
use crate::types::error::Result;
use crate::types::values::{Keyring, hash_token};

const PENDING_AUTH_PREFIX: &str = "plugipay_trip_";
/// More cookies than this could exceed a proxy's limit on headers.
const MAX_PENDING_AUTHS: usize = 4;
const MARKS: &str = "plugipay_known";
const MAX_MARKS: usize = 10;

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

    pub fn marks(&self) -> &str {
        self.value(MARKS).unwrap_or_default()
    }

    pub fn add_mark(&mut self, mark: &str) {
        let earlier = self.marks().split('.').filter(|other| !other.is_empty() && *other != mark);
        let marks = Vec::from_iter([mark].into_iter().chain(earlier).take(MAX_MARKS)).join(".");
        self.set(MARKS, marks, Duration::days(400));
    }
}
