//! User accounts: passwords, two-factor authentication, OpenID Connect and sessions. All are stored in the directory.

pub mod account;
pub mod browser_tokens;
mod credentials;
mod device;
mod directory;
pub mod email_address;
pub mod erasure;
pub mod former_addresses;
pub mod links;
pub mod mailed_code;
pub mod new_browser;
mod notices;
pub mod oidc;
pub mod passkeys;
mod password;
mod reauthentication;
pub mod recovery;
pub mod second_factor;
pub mod sign_in;
pub mod sign_ins;
pub mod sign_up;
pub mod suspension;
pub mod throttle;
pub mod users;

pub use credentials::Credentials;
pub use directory::{IdempotencyKey, RequestContext};
pub use password::{MIN_PASSWORD_LENGTH, require_passwords};
pub use reauthentication::{Fallback, Reauthenticated};
pub use users::User;
