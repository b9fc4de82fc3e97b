//! Reads a workspace's setup, in an order that does not depend on when things were created.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::file::{BrandSetup, Part, PlanSetup, PriceSetup, SetupFile, TaxSetup, TemplateSetup, VERSION, sort_prices};
use crate::commerce::brand::{Brand, images, templates};
use crate::commerce::payments::tax;
use crate::commerce::subscriptions::plans::{self, Plan, Price};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::export::PendingExport;
use crate::tenancy::workspaces::{Action, Scope, View};
use crate::types::error::Result;
use crate::types::values::hash_token;
use crate::types::values::metadata::Metadata;

pub fn export(scope: &Scope) -> Result<PendingExport> {
    scope.require(Action::ExportAll)?;
    let mut file = serde_json::to_vec_pretty(&read(&mut scope.snapshot()?, Part::ALL)?)?;
    file.push(b'\n');
    let entry =
        Entry::in_mode(AuditAction::ExportSetup, scope.workspace().id, audit_msg!("{actor} exported the setup."));
    Ok(PendingExport::from_bytes(scope, file).with_audit_entry(entry))
}

/// The setup of the view's mode, with only those parts.
pub fn read(view: &mut View, parts: &[Part]) -> Result<SetupFile> {
    let has = |part: Part| parts.contains(&part);
    let workspace = Some(&view.workspace).filter(|_| has(Part::Settings));
    Ok(SetupFile {
        schema: None,
        version: VERSION,
        currency: workspace.map(|workspace| workspace.default_currency),
        timezone: workspace.map(|workspace| workspace.timezone.to_string()),
        language: workspace.map(|workspace| workspace.language.to_string()),
        tax: has(Part::Tax).then(|| tax::default_tax(view).map(TaxSetup::of)).transpose()?,
        brand: has(Part::Brand).then(|| brand(view)).transpose()?,
        templates: has(Part::Templates).then(|| all_templates(view)).transpose()?,
        plans: has(Part::Plans).then(|| all_plans(view)).transpose()?,
    })
}

/// A hash of the whole setup, to tell whether it has changed since a preview.
pub fn fingerprint(view: &mut View) -> Result<String> {
    Ok(hash_token(serde_json::to_string(&read(view, Part::ALL)?)?))
}

/// A missing text is written as empty, which clears it where the file is applied. Null would leave it as it is.
fn or_empty(text: Option<String>) -> Option<String> {
    Some(text.unwrap_or_default())
}

fn brand(view: &mut View) -> Result<BrandSetup> {
    let Brand { name, logo_id, accent_color, tagline, phone, privacy_url, reply_to: _ } = Brand::of(view)?;
    let logo = logo_id.map(|id| images::png(view, id)).transpose()?.map(|png| STANDARD.encode(png));
    let [name, accent_color, tagline, phone, privacy_url] =
        [name, accent_color.map(|colour| colour.to_string()), tagline, phone, privacy_url].map(or_empty);
    Ok(BrandSetup { name, accent_color, tagline, phone, privacy_url, logo })
}

fn all_templates(view: &mut View) -> Result<Vec<TemplateSetup>> {
    let mut all = templates::list(view, None)?;
    all.sort_by(|one, other| (one.kind, &one.name).cmp(&(other.kind, &other.name)));
    let setups = all.into_iter().map(|template| TemplateSetup {
        kind: template.kind,
        is_default: template.is_default,
        accent_color: Some(template.look.accent_color.to_string()),
        message: or_empty(template.look.message.clone()),
        footer_text: or_empty(template.look.footer_text.clone()),
        name: template.name,
    });
    Ok(setups.collect())
}

fn all_plans(view: &mut View) -> Result<Vec<PlanSetup>> {
    let mut setups = Vec::new();
    view.in_batches(
        |view, paging| plans::list(view, None, paging),
        |view, batch| {
            let prices = plans::prices_of(view, &Vec::from_iter(batch.iter().map(|plan| plan.id)))?;
            setups.extend(batch.into_iter().map(|plan| PlanSetup {
                prices: sorted_prices(&plan, &prices),
                interval: plan.interval().unit,
                interval_count: Some(plan.interval().count),
                trial_days: Some(plan.trial_days),
                active: Some(plan.active),
                metadata: Some(Metadata::clone(&plan.metadata)),
                lookup_key: plan.lookup_key.unwrap_or_default(),
                name: plan.name,
                description: or_empty(plan.description),
            }));
            Ok(())
        },
    )?;
    setups.sort_by(|one, other| one.lookup_key.cmp(&other.lookup_key));
    Ok(setups)
}

pub(super) fn sorted_prices(plan: &Plan, prices: &[Price]) -> Vec<PriceSetup> {
    let own = prices.iter().filter(|price| price.plan_id == plan.id);
    let setup = |price: &Price| PriceSetup {
        currency: price.money().currency,
        unit_amount: price.money().minor,
        tax: price.tax_terms(),
    };
    let mut setups = Vec::from_iter(own.map(setup));
    sort_prices(&mut setups);
    setups
}
