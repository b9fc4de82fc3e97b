//! A stored approval request: reading it, and closing it.

use diesel::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::notices;
use crate::identity::users;
use crate::infra::db::schema::approvals;
use crate::infra::db::{OrNotFound, Page, Paging, load_page};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::keys::ApiKey;
use crate::tenancy::workspaces::memberships::Membership;
use crate::tenancy::workspaces::{Action, Actor, Change, View, scoped};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::paths::{self, PathPattern};
use crate::types::values::{ApprovalId, KeyId, Keyring, Mode, Period, StoredPhrase, Timestamp, UserId, text_enum};

pub const LIFETIME: Period = Period::days(7);

text_enum! {
    pub enum Kind {
        Refund = "refund" as "Refund",
        Suspense = "suspense" as "Money in suspense",
        // The provider refused to return a buyer's money that is in suspense, and it is to be moved into the balance.
        RefusedReturn = "refused_return" as "Refused return",
        PaymentMethod = "payment_method" as "Payment method",
        PayoutAccount = "payout_account" as "Payout account",
        Rule = "rule" as "Approval rule",
    }
}

text_enum! {
    pub enum State {
        Waiting = "waiting" as "Waiting",
        Approved = "approved" as "Approved",
        Rejected = "rejected" as "Rejected",
        Withdrawn = "withdrawn" as "Withdrawn",
        Lapsed = "lapsed" as "Expired",
    }
}

/// The operation to run on approval, and the details that approvers see.
#[derive(Serialize, Deserialize)]
pub(super) struct StoredAction<D> {
    pub facts: Vec<(Phrase, Phrase)>,
    #[serde(rename = "deed")]
    pub action: D,
}

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = approvals)]
pub struct Request {
    pub id: ApprovalId,
    pub kind: Kind,
    /// What the request would change, such as a refund's id or a rule's currency. Empty for the payout account.
    pub about: String,
    pub state: State,
    pub summary: StoredPhrase,
    /// The requester. For a request made with an API key, this is the key's creator.
    pub asker_id: UserId,
    pub asker_name: String,
    pub key_id: Option<KeyId>,
    /// The encrypted [`StoredAction`]. It is cleared when the request is closed.
    pub(super) sealed_deed: Option<String>,
    pub closing_note: Option<StoredPhrase>,
}

impl Request {
    pub fn get(view: &mut View, id: ApprovalId) -> Result<Self> {
        scoped!(view, approvals).filter(approvals::id.eq(id)).select(Self::as_select()).first(view.db()).or_not_found()
    }

    pub fn requester_label(&self) -> Phrase {
        Actor::label_of(self.key_id.as_ref().map_or("", KeyId::as_str), &self.asker_name)
    }

    pub fn expires_at(&self) -> Timestamp {
        self.id.created_at() + LIFETIME
    }

    /// When the request lapses: at its expiry, or earlier if the API key that made it has been rolled.
    pub fn lapses_at(&self, view: &mut View) -> Result<Timestamp> {
        let key = self.key_id.map(|id| view.in_mode(Mode::Live, |view| ApiKey::get(view, id))).transpose()?;
        Ok(key.and_then(|key| key.ends_at).map_or(self.expires_at(), |ends_at| ends_at.min(self.expires_at())))
    }

    /// The operation to run on approval. It can be read only while the request is waiting.
    pub fn action<D: DeserializeOwned>(&self, view: &View) -> Result<D> {
        Ok(self.decrypt(&view.platform.key)?.action)
    }

    /// The details that approvers see, as label and value pairs.
    pub fn facts(&self, key: &Keyring) -> Result<Vec<(Phrase, Phrase)>> {
        Ok(self.decrypt::<Value>(key)?.facts)
    }

    fn decrypt<D: DeserializeOwned>(&self, key: &Keyring) -> Result<StoredAction<D>> {
        key.decrypt(self.sealed_deed.as_deref().unwrap_or_default())
    }

    /// The requester as an actor, if they would still be allowed to make the change.
    pub fn requester(&self, view: &mut View) -> Result<Option<Actor>> {
        let membership = Membership::including_expired(view, self.asker_id)?;
        if let Some(membership) = &membership
            && (view.workspace.has_ended(membership.last_day, view.now)
                || users::active_person(&view.platform, membership.user_id)?.is_none())
        {
            return Ok(None);
        }
        let Some(id) = self.key_id else {
            let role =
                membership.map(|membership| membership.role).filter(|role| role.may(self.kind.required_permission()));
            return Ok(role.map(|role| Actor::member_without_session(self.asker_id, &self.asker_name, role)));
        };
        let mut key = Actor::Key { id, name: self.asker_name.clone(), creator: self.asker_id, needs_review: false };
        match view.in_mode(Mode::Live, |view| key.refresh(view)) {
            Err(Error::Rejected { .. }) => Ok(None),
            result => result.map(|()| Some(key)),
        }
    }

    /// Closes the request. `note` is a sentence that explains why, shown on the page and emailed to the requester.
    pub fn close(&self, change: &mut Change, state: State, note: &Phrase) -> Result<()> {
        let closed = (
            approvals::state.eq(state),
            approvals::sealed_deed.eq(None::<String>),
            approvals::closing_note.eq(StoredPhrase::from(note.clone())),
        );
        diesel::update(scoped!(change, approvals).filter(approvals::id.eq(self.id)))
            .set(closed)
            .execute(change.db())?;
        change.cancel_jobs(self.id.as_str())?;
        let asker = self.requester_label();
        let summary = &self.summary;
        let (action, message) = match state {
            State::Approved => (
                AuditAction::ApprovalApproved,
                audit_msg!("{actor} approved the request of {asker} to {summary}.", asker, summary),
            ),
            State::Rejected => (
                AuditAction::ApprovalRejected,
                audit_msg!("{actor} rejected the request of {asker} to {summary}.", asker, summary),
            ),
            State::Withdrawn => (
                AuditAction::ApprovalWithdrawn,
                audit_msg!("{actor} withdrew the request of {asker} to {summary}.", asker, summary),
            ),
            State::Lapsed | State::Waiting => (
                AuditAction::ApprovalLapsed,
                audit_msg!("{actor} closed the request of {asker} to {summary}. {note}", asker, summary, note),
            ),
        };
        change.audit(Entry::new(action, self.id, message))?;
        if change.actor.person_id() == Some(self.asker_id) || Membership::of(change, self.asker_id)?.is_none() {
            return Ok(());
        }
        let asker = users::person(&change.platform, self.asker_id)?;
        let (label, page) = self.page();
        let mail = notices::closed(change, state.label(), &self.summary, note).button(label, change.link_to(&page));
        change.mail(asker.recipient(), mail)
    }

    /// The button of the email that says how it ended. For a buyer's money it links to that money, which is also how
    /// erasing the buyer finds the email.
    fn page(&self) -> (Phrase, String) {
        let in_live_mode = |pattern: &str| pattern.with(&self.about).query("mode", Mode::Live);
        match self.kind {
            Kind::Refund | Kind::RefusedReturn => (t!("Open the refund"), in_live_mode(paths::REFUND)),
            Kind::Suspense => (t!("See the money in suspense"), in_live_mode(paths::SUSPENSE)),
            Kind::PaymentMethod | Kind::PayoutAccount | Kind::Rule => (t!("See the requests"), paths::APPROVALS.into()),
        }
    }
}

impl Kind {
    /// The permission that the requester must still have.
    fn required_permission(self) -> Action {
        match self {
            Self::Refund | Self::Suspense => Action::ManageCommerce,
            Self::RefusedReturn => Action::TakeOverRefusedReturn,
            Self::PaymentMethod => Action::EditCheckout,
            Self::PayoutAccount => Action::ManageBilling,
            Self::Rule => Action::ManageSecurity,
        }
    }
}

/// Closes the pending request about `about`, if there is one, because that object has ended or was changed in another
/// way.
pub fn close_request_about(change: &mut Change, kind: Kind, about: &str, state: State, note: &Phrase) -> Result<()> {
    waiting_request_about(change, kind, about)?.map_or(Ok(()), |request| request.close(change, state, note))
}

/// The pending request about something. There is at most one, since a newer request replaces it.
pub fn waiting_request_about(view: &mut View, kind: Kind, about: &str) -> Result<Option<Request>> {
    let open = scoped!(view, approvals).filter(approvals::state.eq(State::Waiting));
    let found = open.filter(approvals::kind.eq(kind)).filter(approvals::about.eq(about));
    Ok(found.select(Request::as_select()).first(view.db()).optional()?)
}

/// The pending requests, including expired ones that the job has not closed yet.
pub fn waiting(view: &mut View, paging: Paging<ApprovalId>) -> Result<Page<Request>> {
    let query = scoped!(view, approvals).filter(approvals::state.eq(State::Waiting)).into_boxed();
    Ok(load_page!(query, approvals, Request, paging, view.db()))
}

pub fn list(view: &mut View, paging: Paging<ApprovalId>) -> Result<Page<Request>> {
    Ok(load_page!(scoped!(view, approvals).into_boxed(), approvals, Request, paging, view.db()))
}
