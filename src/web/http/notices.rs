//! Flash messages: notices that are shown once, on the next page.

use super::reply::Reply;
use super::request::Request;
use crate::infra::mail::Support;
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::values::Email;

impl Request {
    /// Redirects to `to`, where `notice` is shown.
    pub fn done(&self, notice: Phrase, to: &str) -> Result<Reply> {
        self.jar.borrow_mut().session.notice = Some(notice);
        Ok(Reply::see_other(to))
    }

    /// Takes the pending notices, each with its CSS class. A HEAD request leaves them.
    pub fn take_notices(&self) -> Vec<(&'static str, Phrase)> {
        let session = &mut self.jar.borrow_mut().session;
        let slots = [("success", &mut session.notice), ("warning", &mut session.warning)];
        slots
            .into_iter()
            .filter(|_| self.method != "HEAD")
            .filter_map(|(tone, slot)| Some((tone, slot.take()?)))
            .collect()
    }

    pub fn sends_mail(&self) -> bool {
        self.platform.config.smtp.is_some()
    }

    /// Picks the notice for a queued email: `if_sent`, or `if_saved` when there is no SMTP server.
    pub fn mailed(&self, if_sent: Phrase, if_saved: Phrase) -> Phrase {
        if self.sends_mail() {
            return if_sent;
        }
        let saved = if_saved.then(t!("No mail server is set up, so it goes no further."));
        let support = Support::new(&self.platform.config);
        if support.is_empty() { saved } else { saved.then(support.plain_text()) }
    }

    pub fn link_is_mailed(&self, email: &Email) -> Phrase {
        self.mailed(
            t!("The link is on its way to {email}.", email),
            t!("The link is in the server's outbox folder, addressed to {email}.", email),
        )
    }
}
