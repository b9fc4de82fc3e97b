//! Pages for a person rather than a workspace: signing up, signing in and their account.

pub mod export_and_delete;
pub mod invitation;
pub mod language;
pub mod passkeys;
pub mod profile;
pub mod provider;
pub mod recovery_codes;
pub mod reset;
pub mod second_factor;
pub mod sign_in;
pub mod sign_ins;
pub mod sign_up;
pub mod verification;
