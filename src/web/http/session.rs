//! What the encrypted session cookie holds. Its fields' names are part of the data format.

use serde::{Deserialize, Serialize};

use super::fields::Fields;
use crate::identity::oidc::AuthState;
use crate::tenancy::sso::PendingSso;
use crate::types::i18n::Phrase;
use crate::types::values::{Email, Timestamp, UserId, WorkspaceId};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Session {
    pub csrf: String,
    /// The token of the sign-in.
    pub sign_in: Option<String>,
    /// Shown once, on the next page.
    pub notice: Option<Phrase>,
    /// Like the notice, for something that did not go as the person meant.
    pub warning: Option<Phrase>,
    /// Secrets to show once, each with its label, and the page that shows them.
    pub(super) reveal: Option<(String, Vec<(Phrase, String)>)>,
    /// Set for secrets that a reload must not take away: until when they are shown again.
    pub reveal_until: Option<Timestamp>,
    pub(super) return_to: Option<String>,
    /// The authenticator's secret that is on offer, sealed.
    pub setup: Option<String>,
    /// Recovery codes that the person has yet to say that they have saved, and until when they are shown.
    pub new_codes: Option<(Vec<String>, Timestamp)>,
    /// The token of the invitation that was last opened. It proves its address, also where sign-up is closed.
    pub invitation: Option<String>,
    /// The address that was told to check its email.
    pub signing_up: Option<Email>,
    /// After a sign-out, the provider is told not to let the next person in on its own sign-in.
    pub has_signed_out: bool,
    /// A form's action and input, to draw it with once, on coming back from the provider.
    pub draft: Option<(String, Fields)>,
}

/// Why a tab has gone to the identity provider. Each has a cookie of its own.
#[derive(Serialize, Deserialize)]
pub struct PendingAuth {
    #[serde(rename = "trip")]
    pub auth_state: AuthState,
    pub purpose: Purpose,
}

#[derive(Serialize, Deserialize)]
pub enum Purpose {
    SignIn {
        then: String,
    },
    Link(UserId),
    /// To a workspace's own provider, whose answer comes to another address.
    Pass {
        workspace: WorkspaceId,
        sending: PendingSso,
        then: String,
    },
    Confirm {
        user: UserId,
        back_to: String,
        draft: (String, Fields),
    },
}
