//! Security alerts: emails about changes that could give someone else control of a workspace or its money.

use diesel::prelude::*;

use super::{Actor, Change, in_either_mode, memberships};
use crate::identity::users;
use crate::infra::db::schema::api_keys;
use crate::infra::mail::Mail;
use crate::types::error::Result;
use crate::types::i18n::{AuditMessage, Phrase};
use crate::types::values::UserId;

/// An alert for the Owner and the Admins.
pub struct Alert {
    pub subject: Phrase,
    pub message: AuditMessage,
    /// Label and value pairs, listed below the message.
    pub facts: Vec<(Phrase, Phrase)>,
    /// The dashboard page on which to check the change.
    pub page: String,
}

impl Change {
    pub fn alert(&mut self, alert: Alert) -> Result<()> {
        let recipients = memberships::owner_and_admins(self)?;
        self.send_alert(&recipients, alert)
    }

    /// Alerts everyone but `informed`, who already knows.
    pub fn alert_all_but(&mut self, informed: UserId, alert: Alert) -> Result<()> {
        let others: Vec<_> = memberships::owner_and_admins(self)?.into_iter().filter(|id| *id != informed).collect();
        self.send_alert(&others, alert)
    }

    fn send_alert(&mut self, to: &[UserId], alert: Alert) -> Result<()> {
        let mut mail = Mail::new(alert.subject).paragraph(alert.message.by(self.actor_description()?));
        for (label, value) in alert.facts {
            mail = mail.fact(label, value);
        }
        let mail = mail.button(t!("Review this change"), self.link_to(&alert.page)).footnote(t!(
            "This was sent to the Owner and Admins of {workspace}. If nobody expected it, undo it and review the audit log.",
            workspace = self.workspace.name
        ));
        users::people(&self.platform, to)?
            .into_values()
            .try_for_each(|person| self.mail(person.recipient(), mail.clone()))
    }

    /// The actor as an email names them: a person with their address, or an API key with its creator.
    pub fn actor_description(&mut self) -> Result<Phrase> {
        let person = self.actor.person_id().map(|id| users::person(&self.platform, id)).transpose()?;
        Ok(match (self.actor.clone(), person) {
            (key @ Actor::Key { id, .. }, Some(creator)) => {
                let stored_creator_name =
                    in_either_mode!(self, api_keys).filter(api_keys::id.eq(id)).select(api_keys::creator_name);
                let creator: String =
                    if creator.is_deleted { stored_creator_name.first(self.db())? } else { creator.name };
                t!("as a sentence's subject" | "{key}, created by {maker},", key = key.label(), maker = creator)
            }
            (_, Some(person)) => Phrase::Verbatim(person.label()),
            (actor, None) => actor.label(),
        })
    }
}
