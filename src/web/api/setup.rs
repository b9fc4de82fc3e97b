//! The setup file. A key reads and writes only the parts that it could by other calls.

use super::input::Document;
use super::prelude::*;
use crate::tenancy::workspaces::keys::Level;
use crate::workflows::setup::{self, CheckedSetup, Part, Report, SetupFile};

pub fn operations() -> Vec<Operation> {
    vec![
        op("GET /setup", None, "Get the setup file, with null for each part that the key may not read", get),
        op("PUT /setup", None, "Apply a setup file, or with dryRun see what it would change", apply)
            .taking_a_document(setup::MAX_MB),
    ]
}

/// The parts that the key has that level of access to. It is an error if there are none.
fn allowed_parts(api: &Api, level: Level) -> Result<Vec<Part>> {
    api.key.require(Area::Templates, level).or_else(|_| api.key.require(Area::Plans, level))?;
    let is_allowed = |part: &Part| match part {
        // These hold for both modes, so any key can read them and only a person can change them.
        Part::Settings | Part::Tax => level == Level::Read,
        Part::Brand | Part::Templates => api.key.require(Area::Templates, level).is_ok(),
        Part::Plans => api.key.require(Area::Plans, level).is_ok(),
    };
    Ok(Part::ALL.iter().copied().filter(is_allowed).collect())
}

fn get(api: &Api) -> Result<Plain<SetupFile>> {
    setup::read(&mut api.scope.snapshot()?, &allowed_parts(api, Level::Read)?).map(Plain)
}

fn apply(api: &Api, document: Document<SetupFile>) -> Result<Plain<Report>> {
    let parts = allowed_parts(api, Level::Write)?;
    let file = CheckedSetup::parse(api.scope.platform(), document.body.bytes()?)?;
    let run = if document.is_dry_run { setup::preview } else { setup::apply };
    run(&api.scope, &file, &parts).map(Plain)
}
