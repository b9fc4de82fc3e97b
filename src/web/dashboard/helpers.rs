//! What the dashboard's handlers and templates share: times, links, lists, downloads and secrets that are shown once.

use std::borrow::Borrow;

use crate::commerce::billing::payouts;
use crate::tenancy::approvals::Approvable;
use crate::tenancy::workspaces::export::{Export, PendingExport};
use crate::types::error::parse_fields;
use crate::types::i18n::AuditMessage;
use crate::types::values::{Id, IdKind, LastDay, Mode, Money, TimeRange, Timestamp, Zone, text};
use crate::web::auth::SWITCHED;
use crate::web::forms::FormBuilder;
use crate::web::prelude::*;

const ROWS_PER_PAGE: u16 = 25;

form! {
    /// The first and last day of a list or an export.
    pub struct DateFilter {
        from: String = t!("From"),
        to: String = t!("last day" | "To"),
    }
}

impl Dashboard {
    /// The text that a page shows in place of a control: which roles may use it, or `if_archived` when the user's role
    /// may but the workspace is archived.
    pub fn who_may(&self, action: Action, only: AuditMessage, if_archived: Phrase) -> Phrase {
        if self.role.may(action) { if_archived } else { only.by(action.who_may()) }
    }

    /// The last day of the user's own access to this workspace.
    pub fn last_day(&self) -> Option<LastDay> {
        self.active().and_then(|(membership, _)| membership.last_day)
    }

    pub fn has_payouts(&self) -> bool {
        payouts::are_offered(self.platform(), self.workspace())
    }

    pub fn date(&self, at: impl Borrow<Timestamp>) -> Phrase {
        self.workspace().timezone.date(*at.borrow())
    }

    pub fn time(&self, at: impl Borrow<Timestamp>) -> Phrase {
        self.workspace().timezone.date_time(*at.borrow())
    }

    /// Formats a time in `zone`, naming the timezone if it is not the workspace's.
    pub fn time_in(&self, zone: impl Borrow<Zone>, at: impl Borrow<Timestamp>) -> Phrase {
        let zone = *zone.borrow();
        if zone == self.workspace().timezone { self.time(at) } else { zone.date_time_with_zone(*at.borrow()) }
    }

    /// Like `link`, as a full URL to give to a teammate.
    pub fn url(&self, path: impl AsRef<str>) -> String {
        self.platform().config.url(&self.link(path))
    }

    /// Like `link`, for a page in `mode`.
    pub fn link_in_mode(&self, mode: &Mode, path: impl AsRef<str>) -> String {
        paths::in_workspace(path.as_ref(), &self.workspace().slug, Some(*mode))
    }

    /// `path` with this page's filters, leaving out the one called `except`.
    pub fn with_filters(&self, path: &str, except: &str) -> String {
        let filters = self.filter_values().filter(|(name, _)| name != except);
        filters.fold(path.into(), |path, (name, value)| path.query(name, value))
    }

    /// The parameters of the query that are not blank, apart from those that select the workspace and mode.
    pub fn filter_values(&self) -> impl Iterator<Item = &(String, String)> {
        self.request()
            .query
            .0
            .iter()
            .filter(|(name, value)| !value.is_empty() && !["mode", SWITCHED].contains(&name.as_str()))
    }

    pub fn is_filtered(&self) -> bool {
        self.filter_values().next().is_some()
    }

    pub fn is_filtered_by(&self, names: &[&str]) -> bool {
        self.filter_values().any(|(name, _)| names.contains(&name.as_str()))
    }

    pub fn filters(&self) -> FormBuilder<'_> {
        FormBuilder::filters(self.request())
    }

    /// Turns an invalid filter into an empty list, so that the page can show the error beside the filter.
    pub fn or_refuse<T: Default>(&self, result: Result<T>) -> Result<T> {
        let Err(error @ Error::Invalid(_)) = result else { return result };
        self.request().refusal.get_or_init(|| error);
        Ok(T::default())
    }

    /// The time range of those days, in the workspace's timezone.
    pub fn span(&self, days: &DateFilter) -> Result<TimeRange> {
        self.workspace().timezone.parse_day_range(&days.from, &days.to)
    }

    /// The id after which this page of a list starts. Blank on the first page.
    pub fn cursor(&self) -> &str {
        self.request().query.get("after")
    }

    pub fn paging<K: IdKind>(&self) -> Paging<Id<K>> {
        Paging { after: self.cursor().parse().ok(), ..Paging::newest(ROWS_PER_PAGE) }
    }

    /// Streams an export, in a file named after the workspace. A HEAD request exports nothing, so it is not audited.
    pub fn download(&self, file: &str, export: impl FnOnce() -> Result<PendingExport>) -> Result<Download> {
        // A page ignores a misspelt mode, but nothing in a file would show that it is of the other one.
        parse_fields!(mode = text::or_default(self.request().query.get("mode"), self.scope.mode()));
        let export = if self.request().method == "HEAD" {
            Export(Box::new(std::iter::empty()))
        } else {
            self.platform().rate_limits.exports.check(self.workspace().id, mode).1?;
            export()?.begin()?
        };
        Ok(Download { file_name: format!("{}-{file}", self.workspace().slug), export })
    }

    pub fn unless_pending_approval<T>(
        &self,
        outcome: Approvable<T>,
        done: impl FnOnce(T) -> Result<Response>,
    ) -> Result<Response> {
        match outcome {
            Approvable::Done(outcome) => done(outcome),
            Approvable::Waiting { .. } => {
                self.done(t!("Nothing has changed yet. This needs a second person's approval."), paths::APPROVALS)
            }
        }
    }

    /// Redirects to a page that shows these secrets once. Until then they are stored only in the encrypted session.
    pub fn reveal(&self, secrets: Vec<(Phrase, String)>, to: &str) -> Result<Response> {
        let url = self.url(to);
        self.cookies().reveal_on(url, secrets);
        self.redirect(to)
    }

    pub fn revealed(&self) -> Vec<(Phrase, String)> {
        let url = self.url(self.path());
        self.cookies().take_revealed(&url)
    }
}

/// The sentence that warns of Plugipay's fee before a payment is recorded, if there is one.
pub fn fee_warning(fee: &Option<Money>) -> Option<Phrase> {
    fee.filter(|fee| fee.minor > 0).map(|fee| t!("Plugipay's fee of {fee} applies, as for any payment.", fee))
}
