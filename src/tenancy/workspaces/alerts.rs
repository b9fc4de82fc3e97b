//! Security alerts: emails about changes that could give someone else control of a workspace or its money.

use diesel::prelude::*;

use super::{Actor, Change, in_either_mode, memberships};
use crate::identity::users;
use crate::infra::db::schema::api_keys;
use crate::infra::mail::Letter;
use crate::types::error::Result;
use crate::types::i18n::{AuditMessage, Phrase};
use crate::types::values::UserId;

/// An alert for the Owner and the Admins.
pub struct Alert {
    pub subject: Phrase,
    pub deed: AuditMessage,
    pub facts: Vec<(Phrase, Phrase)>,
    /// The dashboard page on which to check the change.
    pub page: String,
}

impl Change {
    pub fn alert(&mut self, alert: Alert) -> Result<()> {
        let leaders = memberships::leaders(self)?;
        self.send_alert(&leaders, alert)
    }

    /// Alerts everyone but `informed`, who already knows.
    pub fn alert_all_but(&mut self, informed: UserId, alert: Alert) -> Result<()> {
        let others: Vec<_> = memberships::leaders(self)?.into_iter().filter(|id| *id != informed).collect();
        self.send_alert(&others, alert)
    }

    fn send_alert(&mut self, to: &[UserId], alert: Alert) -> Result<()> {
        let mut letter = Letter::new(alert.subject).say(alert.deed.by(self.who_is_acting()?));
        for (label, value) in alert.facts {
            letter = letter.fact(label, value);
        }
        let letter = letter.button(t!("Check it"), self.link_to(&alert.page)).footnote(t!(
            "The Owner and the Admins of {workspace} get this. If nobody expected it, act at once.",
            workspace = self.workspace.name
        ));
        users::people(&self.platform, to)?
            .into_values()
            .try_for_each(|person| self.mail(person.recipient(), letter.clone()))
    }

    pub fn who_is_acting(&mut self) -> Result<Phrase> {
        let person = self.actor.person_id().map(|id| users::person(&self.platform, id)).transpose()?;
        Ok(match (self.actor.clone(), person) {
            (key @ Actor::Key { id, .. }, Some(maker)) => {
                let name_then =
                    in_either_mode!(self, api_keys).filter(api_keys::id.eq(id)).select(api_keys::creator_name);
                let maker: String = if maker.is_deleted { name_then.first(self.db())? } else { maker.name };
                t!("as a sentence's subject" | "{key}, made by {maker},", key = key.label(), maker)
            }
            (_, Some(person)) => Phrase::Verbatim(person.label()),
            (actor, None) => actor.label(),
        })
    }
}
