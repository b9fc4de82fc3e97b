//! People: accounts, passwords, second factors, an identity provider and sign-ins. All of it is in the directory.

pub mod account;
mod confirmed;
mod directory;
pub mod links;
mod notices;
mod password;
pub mod provider;
pub mod recovery;
pub mod second_factor;
pub mod sign_ins;
pub mod throttle;
pub mod users;

pub use confirmed::Confirmed;
pub use directory::{Attempt, Once};
pub use password::{SHORTEST_PASSWORD, require_passwords};
pub use users::User;
