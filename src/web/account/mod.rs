//! Pages for a person rather than a workspace: signing up, signing in and their account.

mod export_and_delete;
mod invitation;
mod language;
mod passkeys;
mod profile;
mod provider;
mod recovery_codes;
mod reset;
mod routes;
mod second_factor;
mod session;
mod sign_in;
mod sign_ins;
mod sign_up;
mod verification;

pub use routes::routes;
