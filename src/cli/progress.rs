//! Shows on a terminal how far a long command has come.

use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};

use crate::infra::platform::Platform;
use crate::tenancy::workspaces::Scope;
use crate::types::error::Result;
use crate::workflows::operator::Progress;

/// Runs `work` under a running count, which is cleared afterwards. `work` must not print.
pub fn show<T>(work: impl FnOnce(Progress) -> T) -> T {
    let style = ProgressStyle::with_template("{spinner} {human_pos} {msg}").unwrap_or(ProgressStyle::default_spinner());
    let counter = ProgressBar::no_length().with_style(style);
    let outcome = work(&|what| {
        if counter.message() != what {
            counter.set_position(0);
            counter.set_message(what);
        }
        counter.inc(1);
    });
    counter.finish_and_clear();
    outcome
}

pub fn for_each_workspace(platform: &Arc<Platform>, mut act: impl FnMut(Scope) -> Result<()>) -> Result<()> {
    show(|progress| Scope::for_each(platform, |scope| act(scope).map(|()| progress("workspaces read"))))
}
