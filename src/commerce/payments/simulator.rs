use crate::tenancy::workspaces::View;
use crate::types::error::{Error, Result};
use crate::types::values::Mode;

/// Proof that a view is in test mode. Everything that pretends, such as a simulated payment, needs one.
#[derive(Clone, Copy)]
pub struct Simulator(());

impl Simulator {
    pub fn of(view: &View) -> Option<Self> {
        (view.mode == Mode::Test).then_some(Self(()))
    }

    pub fn require(view: &View) -> Result<Self> {
        Self::of(view).ok_or_else(|| Error::Forbidden(english!("Only a test key can simulate. Live money is real.")))
    }
}
