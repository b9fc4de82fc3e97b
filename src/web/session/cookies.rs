//! The cookies: the encrypted session, and the browser's preferences.

use actix_session::config::PersistentSession;
use actix_session::storage::CookieSessionStore;
use actix_session::{SessionExt, SessionMiddleware};
use actix_web::http::header::{COOKIE, HeaderMap, HeaderValue};
use actix_web::{HttpRequest, HttpResponse};
use cookie::time::Duration;
use cookie::{Cookie, Key, SameSite};

use super::state::Session;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::Workspace;
use crate::types::i18n::{Language, Phrase};
use crate::types::paths;
use crate::types::values::{Mode, UserId, WorkspaceId, random_token};

const ACTIVE_WORKSPACE: &str = "plugipay_active_workspace";
const LANGUAGE: &str = "plugipay_language";
const MODE: &str = "plugipay_mode";
const PREFERENCE_LIFETIME: Duration = Duration::days(30);
/// The cookie of modes is sent with every request, so it keeps only the workspaces that were used last.
const MAX_MODES: usize = 40;
const SESSION_ENTRY: &str = "state";
const MAX_RETURN_PATH_LENGTH: usize = 1000;

pub fn session_middleware(platform: &Platform) -> SessionMiddleware<CookieSessionStore> {
    let key = Key::from(&[platform.key.derive("session signing"), platform.key.derive("session encryption")].concat());
    SessionMiddleware::builder(CookieSessionStore::default(), key)
        .cookie_name("plugipay_session".into())
        .cookie_secure(platform.config.is_https())
        // The server expires idle sign-ins, so the cookie only has to outlast one that is in regular use.
        .session_lifecycle(PersistentSession::default().session_ttl(Duration::days(365)))
        .build()
}

/// Removes other sites' cookies from the request. One that is not valid text would stop actix from reading any.
pub fn drop_foreign_cookies(headers: &mut HeaderMap) {
    if let Ok(ours) = HeaderValue::from_str(&ours_in(headers).collect::<Vec<_>>().join("; ")) {
        headers.insert(COOKIE, ours);
    }
}

/// Whether a redirect to `path` stays on this site.
pub fn is_own_path(path: &str) -> bool {
    let is_plain = path.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    path.starts_with('/') && !path.starts_with("//") && is_plain && path.len() <= MAX_RETURN_PATH_LENGTH
}

fn ours_in(headers: &HeaderMap) -> impl Iterator<Item = &str> {
    let pairs = headers.get_all(COOKIE).flat_map(|header| header.as_bytes().split(|byte| *byte == b';'));
    pairs.filter_map(|pair| str::from_utf8(pair).ok()).map(str::trim).filter(|pair| pair.starts_with("plugipay_"))
}

pub struct Cookies {
    pub session: Session,
    session_as_sent: Session,
    pub(super) sent: Vec<Cookie<'static>>,
    to_set: Vec<Cookie<'static>>,
}

impl Cookies {
    pub fn read(http: &HttpRequest) -> Self {
        let session: Session = http.get_session().get(SESSION_ENTRY).ok().flatten().unwrap_or_default();
        let sent = ours_in(http.headers()).filter_map(|pair| Cookie::parse(pair.to_owned()).ok()).collect();
        Self { session_as_sent: session.clone(), session, sent, to_set: Vec::new() }
    }

    pub fn write(self, http: &HttpRequest, response: &mut HttpResponse, secure: bool) {
        if self.session != self.session_as_sent
            && let Err(cause) = http.get_session().insert(SESSION_ENTRY, self.session)
        {
            tracing::error!(%cause, "cannot store the session");
        }
        for mut cookie in self.to_set {
            cookie.set_secure(secure);
            if let Err(cause) = response.add_cookie(&cookie) {
                tracing::error!(%cause, "cannot set a cookie");
            }
        }
    }

    /// The CSRF token for a form: the session's token, then a dot and the id of the user that the form is rendered for.
    pub fn csrf_for(&mut self, person: Option<UserId>) -> String {
        if self.session.csrf.is_empty() {
            self.session.csrf = random_token();
        }
        person.map_or_else(
            || self.session.csrf.clone(),
            |person| format!("{}.{}", self.session.csrf, person.without_prefix()),
        )
    }

    /// Clears secrets and drafts from the session, for when another person may use the browser next.
    pub fn forget_private(&mut self) {
        let session = &mut self.session;
        session.reveal = None;
        session.sso_codes = None;
        session.after_second_factor = None;
        session.draft = None;
        session.setup = None;
        session.new_codes = None;
        session.signing_up = None;
    }

    /// Where to go after signing in. Anything but a plain path on this site is ignored.
    pub fn return_to(&mut self, path: &str) {
        if is_own_path(path) {
            self.session.return_to = Some(path.into());
        }
    }

    pub fn return_path(&self) -> String {
        self.session.return_to.clone().unwrap_or_default()
    }

    pub fn take_return_path(&mut self) -> String {
        self.session.return_to.take().unwrap_or_else(|| paths::OVERVIEW.into())
    }

    pub fn reveal_on(&mut self, page: String, secrets: Vec<(Phrase, String)>) {
        self.session.reveal = Some((page, secrets));
    }

    pub fn take_revealed(&mut self, page: &str) -> Vec<(Phrase, String)> {
        self.session.reveal.take_if(|(meant_for, _)| meant_for == page).map(|(_, secrets)| secrets).unwrap_or_default()
    }

    /// The workspace that the cookie names. It must be checked against the user's memberships before use.
    pub fn preferred_workspace(&self) -> Option<WorkspaceId> {
        self.value(ACTIVE_WORKSPACE)?.parse().ok()
    }

    pub fn prefer_workspace(&mut self, id: WorkspaceId) {
        self.set(ACTIVE_WORKSPACE, id.to_string(), PREFERENCE_LIFETIME);
    }

    /// The mode that was last used in `workspace`. The cookie lists `{workspace}.{mode}`, the latest first.
    pub fn mode_in(&self, workspace: &Workspace) -> Mode {
        let mut entries = self.value(MODE).unwrap_or_default().split('|');
        let chosen =
            entries.find_map(|entry| entry.strip_prefix(workspace.id.as_str())?.strip_prefix('.')?.parse().ok());
        chosen.unwrap_or_else(|| workspace.default_mode())
    }

    pub fn prefer_mode(&mut self, workspace: WorkspaceId, mode: Mode) {
        let latest = format!("{workspace}.{mode}");
        let entries = self.value(MODE).unwrap_or_default().split_terminator('|');
        let others = entries.filter(|entry| !entry.starts_with(workspace.as_str()));
        let value = Vec::from_iter([latest.as_str()].into_iter().chain(others).take(MAX_MODES)).join("|");
        self.set(MODE, value, PREFERENCE_LIFETIME);
    }

    pub fn preferred_language(&self) -> Option<Language> {
        self.value(LANGUAGE)?.parse().ok()
    }

    pub fn prefer_language(&mut self, language: Language) {
        self.set(LANGUAGE, language.to_string(), Duration::days(365));
    }

    pub(super) fn value(&self, name: &str) -> Option<&str> {
        self.to_set.iter().chain(&self.sent).find(|cookie| cookie.name() == name).map(Cookie::value)
    }

    /// Sets a host-only cookie, so that related products on other hosts keep their own.
    pub(super) fn set(&mut self, name: &str, value: String, lifetime: Duration) {
        let cookie = Cookie::build(name.to_owned(), value).path("/").http_only(true).same_site(SameSite::Lax);
        self.to_set.retain(|earlier| earlier.name() != name);
        self.to_set.push(cookie.max_age(lifetime).finish());
    }
}
