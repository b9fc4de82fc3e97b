//! Cookies that signing in needs beside the session: the trips under way, and who has used this browser.

use cookie::time::Duration;

use super::cookies::Cookies;
use super::session::PendingAuth;
use crate::identity::oidc::AUTH_STATE_LIFETIME;
use crate::types::error::Result;
use crate::types::values::{Keyring, hash_token};

const ERRAND: &str = "plugipay_trip_";
/// More could outgrow a proxy's limit on headers.
const MAX_PENDING_AUTHS: usize = 4;
const MARKS: &str = "plugipay_known";
const MAX_MARKS: usize = 10;

fn errand_cookie(state: &str) -> String {
    ERRAND.chars().chain(hash_token(state).chars().take(12)).collect()
}

impl Cookies {
    pub fn keep_errand(&mut self, key: &Keyring, errand: &PendingAuth) -> Result<()> {
        let others = self.sent.iter().filter(|cookie| cookie.name().starts_with(ERRAND) && !cookie.value().is_empty());
        // Browsers send the oldest first.
        for name in Vec::from_iter(others.rev().skip(MAX_PENDING_AUTHS - 1).map(|cookie| cookie.name().to_owned())) {
            self.set(&name, String::new(), Duration::ZERO);
        }
        self.set(
            &errand_cookie(&errand.auth_state.state),
            key.encrypt(errand)?,
            Duration::seconds(AUTH_STATE_LIFETIME.num_seconds()),
        );
        Ok(())
    }

    pub fn take_errand(&mut self, key: &Keyring, state: &str) -> Option<PendingAuth> {
        let name = errand_cookie(state);
        let errand = key.decrypt(self.value(&name)?).ok();
        self.set(&name, String::new(), Duration::ZERO);
        errand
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
