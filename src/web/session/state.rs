//! What the encrypted session cookie holds. Its fields' names are part of the data format.

use serde::{Deserialize, Serialize};

use crate::identity::oidc::AuthState;
use crate::tenancy::sso::PendingSso;
use crate::types::i18n::Phrase;
use crate::types::values::{Email, Timestamp, UserId, WorkspaceId};
use crate::web::fields::Fields;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Session {
    pub csrf: String,
    /// The token of the sign-in.
    pub sign_in: Option<String>,
    /// Shown once, on the next page.
    pub notice: Option<Phrase>,
    /// A warning, shown once on the next page.
    pub warning: Option<Phrase>,
    /// Secrets to show once, each with its label, and the page that shows them.
    pub(super) reveal: Option<(String, Vec<(Phrase, String)>)>,
    /// New recovery codes for a workspace's single sign-on, and until when its Security page shows them.
    pub sso_codes: Option<(WorkspaceId, String, Timestamp)>,
    /// The page that asked for a second factor, to open once one is set up.
    pub after_second_factor: Option<String>,
    pub(super) return_to: Option<String>,
    /// The authenticator secret that is being set up, encrypted.
    pub setup: Option<String>,
    /// New recovery codes that the user has not yet marked as saved, and until when they are shown.
    pub new_codes: Option<(Vec<String>, Timestamp)>,
    /// The token of the invitation that was last opened. It verifies its address, even where sign-up is closed.
    pub invitation: Option<String>,
    /// The address to which a sign-up email was sent.
    pub signing_up: Option<Email>,
    /// Set by a sign-out, so that the identity provider is asked not to reuse its own session for the next person.
    pub has_signed_out: bool,
    /// A form's action and input, kept while the user reauthenticates.
    pub draft: Option<(String, Fields)>,
}

/// A redirect to an identity provider that has not come back yet. Each is kept in a cookie of its own.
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
    /// Single sign-on at a workspace's own provider, which has its own callback URL.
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
