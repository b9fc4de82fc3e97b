pub mod profile;
pub mod provider;
pub mod reset;
pub mod second_factor;
pub mod sign_in;
pub mod sign_ins;
pub mod sign_up;
pub mod verification;
