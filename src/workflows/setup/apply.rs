//! Applies a file in one transaction, through the functions that the pages use. It adds and changes, and never deletes.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::compare::Difference;
use super::download;
use super::file::{Part, PlanSetup, SetupFile, TemplateSetup, sort_prices};
use super::parse::CheckedSetup;
use crate::commerce::brand::templates::{self, Look};
use crate::commerce::brand::{self, Brand, images};
use crate::commerce::payments::tax;
use crate::commerce::subscriptions::plans;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::settings::{self, Settings};
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::{Error, Result};
use crate::types::values::{Currency, Mode};

#[derive(Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "SetupReport")]
pub struct Report {
    pub changes: Vec<Difference>,
    /// The parts of the file that were not applied: for a key, those that it may not write.
    pub skipped: Vec<Part>,
}

/// Applies those parts of the file. For a key, the caller has checked that it may write them.
pub fn apply(scope: &Scope, setup: &CheckedSetup, parts: &[Part]) -> Result<Report> {
    scope.write(Action::EditCheckout, |change| apply_parts(change, setup, parts))
}

/// Like [`apply`], unless the setup no longer has the `fingerprint` that it had at the preview.
pub fn apply_previewed(scope: &Scope, setup: &CheckedSetup, parts: &[Part], fingerprint: &str) -> Result<Report> {
    scope.write(Action::EditSettings, |change| {
        if download::fingerprint(change)? != fingerprint {
            return Err(Error::conflict(t!(
                "The setup has changed since your preview, so nothing was applied. Check the new preview below."
            )));
        }
        apply_parts(change, setup, parts)
    })
}

/// What [`apply`] would do, or why it would be refused.
pub fn preview(scope: &Scope, setup: &CheckedSetup, parts: &[Part]) -> Result<Report> {
    scope.dry_run(Action::EditCheckout, |change| apply_parts(change, setup, parts))
}

pub fn apply_to_new_workspace(change: &mut Change, setup: &CheckedSetup) -> Result<()> {
    apply_parts(change, setup, Part::ALL).map(drop)
}

/// Applies test mode's templates and plans to live mode.
pub fn copy_test_to_live(change: &mut Change) -> Result<()> {
    let parts = &[Part::Templates, Part::Plans];
    let setup = CheckedSetup { file: change.in_mode(Mode::Test, |view| download::read(view, parts))?, logo: None };
    change.in_live_mode(|change| apply_parts(change, &setup, parts).map(drop))
}

fn apply_parts(change: &mut Change, setup: &CheckedSetup, parts: &[Part]) -> Result<Report> {
    let file = &setup.file;
    let (chosen, skipped): (Vec<Part>, Vec<Part>) =
        Part::ALL.iter().filter(|part| file.has(**part)).partition(|part| parts.contains(part));
    let before = download::read(change, &chosen)?;
    let entries_before = change.workspace.audit_count();
    for part in &chosen {
        match part {
            Part::Settings => apply_settings(change, file)?,
            Part::Tax => apply_tax(change, file).map_err(|error| error.nested_under("tax"))?,
            Part::Brand => apply_brand(change, setup)?,
            Part::Templates => apply_templates(change, file.templates.as_deref().unwrap_or_default())?,
            Part::Plans => file.plans.iter().flatten().enumerate().try_for_each(|(index, plan)| {
                apply_plan(change, plan).map_err(|error| error.nested_under(&format!("plans.{index}")))
            })?,
        }
    }
    if change.workspace.audit_count() > entries_before {
        change.audit(Entry::in_mode(
            AuditAction::WorkspaceSetupApplied,
            change.workspace.id,
            audit_msg!("{actor} applied a setup file."),
        ))?;
    }
    Ok(Report { changes: super::compare::differences(&before, &download::read(change, &chosen)?)?, skipped })
}

fn apply_settings(change: &mut Change, file: &SetupFile) -> Result<()> {
    change.require(Action::EditSettings)?;
    let default_currency = file.currency.as_ref().map(Currency::as_str);
    settings::apply(change, &Settings { default_currency, timezone: file.timezone.as_deref(), ..Settings::default() })?;
    brand::set_language(change, file.language.as_deref().unwrap_or_default())
}

fn apply_tax(change: &mut Change, file: &SetupFile) -> Result<()> {
    let Some(setup) = &file.tax else { return Ok(()) };
    let stored = tax::default_tax(change)?;
    tax::set_default(change, setup.applied_to(stored))
}

/// A member changes the brand in both modes, as its page does. A key changes only its own mode.
fn apply_brand(change: &mut Change, setup: &CheckedSetup) -> Result<()> {
    let Some(brand) = &setup.file.brand else { return Ok(()) };
    let current = Brand::of(change)?.logo_id;
    let current_png = current.map(|id| images::png(change, id)).transpose()?;
    let logo = match &setup.logo {
        Some(logo) if current_png.as_ref() != Some(&logo.png) => Some(Some(images::add(change, logo)?)),
        Some(_) => Some(current),
        None => brand.logo.as_ref().map(|_| None),
    };
    let edit = |change: &mut Change| brand::edit(change, &brand.input(), logo);
    if change.actor.as_member().is_ok() { change.in_each_mode(edit) } else { edit(change) }
}

fn apply_templates(change: &mut Change, setups: &[TemplateSetup]) -> Result<()> {
    // Several templates can have one name. Each is matched once, the oldest first.
    let mut unmatched = templates::list(change, None)?;
    for setup in setups {
        let name = setup.name.trim();
        let position = unmatched.iter().position(|stored| stored.kind == setup.kind && stored.name == name);
        let Some(stored) = position.map(|position| unmatched.remove(position)) else {
            let look = Look::plain(change)?.edited(&setup.look())?;
            templates::insert(change, setup.kind, name.into(), setup.is_default, look)?;
            continue;
        };
        if Look::clone(&stored.look).edited(&setup.look())? != *stored.look {
            templates::edit(change, stored.id, None, &setup.look())?;
        }
        if setup.is_default && !stored.is_default {
            templates::set_default(change, stored.id)?;
        }
    }
    Ok(())
}

fn apply_plan(change: &mut Change, setup: &PlanSetup) -> Result<()> {
    let key = setup.lookup_key.trim();
    let Some(stored) = plans::by_lookup_key(change, key)? else {
        return setup.with_input(|input| plans::add(change, input)).map(drop);
    };
    let mut prices = setup.prices.clone();
    sort_prices(&mut prices);
    let interval = stored.interval();
    let differing_field = if (interval.unit, interval.count) != (setup.interval, setup.interval_count.unwrap_or(1)) {
        "interval"
    } else if download::sorted_prices(&stored, &plans::prices_of(change, &[stored.id])?) != prices {
        "prices"
    } else {
        return setup.with_input(|input| plans::edit(change, stored, &input.details)).map(drop);
    };
    Err(Error::invalid(
        differing_field,
        t!(
            "The plan with the key {key} has another price, tax or interval here, and those cannot change. Give the new plan a key of its own.",
            key
        ),
    ))
}
