//! Reads and checks a whole file before any workspace is touched. An error names its place, as in `plans.3.name`.

use std::collections::HashSet;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::Value;

use super::file::{BrandSetup, PlanSetup, SetupFile, TemplateSetup, VERSION};
use crate::commerce::brand::images::{self, PreparedImage};
use crate::commerce::brand::templates::{Kind, Look, LookInput, MAX_TEMPLATES};
use crate::commerce::brand::{Brand, BrandInput};
use crate::commerce::payments::tax::TaxInput;
use crate::commerce::subscriptions::plans::{self, NewPlan, NewPrice, PlanDetails};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::{Language, Phrase};
use crate::types::values::metadata::MetadataInput;
use crate::types::values::{Amount, Tax, Zone, text};

/// The largest file, in mebibytes.
pub const MAX_MB: usize = 2;
const MAX_PLANS: usize = 1000;

/// A file in which no fault can be found without a workspace.
pub struct CheckedSetup {
    pub file: SetupFile,
    pub(super) logo: Option<PreparedImage>,
}

impl CheckedSetup {
    pub fn parse(platform: &Platform, bytes: &[u8]) -> Result<Self> {
        if bytes.len() > MAX_MB << 20 {
            return Err(Error::invalid("", t!("A file can be at most {most} MB here.", most = MAX_MB)));
        }
        let (text, _, is_damaged) = encoding_rs::UTF_8.decode(bytes);
        if is_damaged {
            return Err(Error::invalid("", t!("This file is not UTF-8 text. Save it as UTF-8.")));
        }
        let json: Value = serde_json::from_str(&text).map_err(|cause| {
            Error::invalid(
                "",
                t!(
                    "This file is not valid JSON, at line {line}, column {column}.",
                    line = cause.line(),
                    column = cause.column()
                ),
            )
        })?;
        Self::from_json(platform, json)
    }

    pub(super) fn from_json(platform: &Platform, json: Value) -> Result<Self> {
        // The version comes first, since a newer file has fields that would otherwise be reported as mistakes.
        match json.get("version").and_then(Value::as_u64) {
            Some(VERSION) => {}
            Some(version) if version > VERSION => {
                let why = t!(
                    "This file has version {version}, from a newer Plugipay. This server reads version {known}.",
                    version = version.to_string(),
                    known = VERSION.to_string()
                );
                return Err(Error::invalid("version", why));
            }
            _ => {
                return Err(Error::invalid(
                    "version",
                    t!("A setup file needs its version, which is {known}.", known = VERSION.to_string()),
                ));
            }
        }
        let file: SetupFile = serde_path_to_error::deserialize(json).map_err(|cause| {
            let place = cause.path().to_string().replace('[', ".").replace(']', "");
            Error::invalid(
                place.trim_matches('.'),
                Phrase::Verbatim(cause.inner().to_string().chars().take(300).collect()),
            )
        })?;
        Self::check(platform, file)
    }

    fn check(platform: &Platform, mut file: SetupFile) -> Result<Self> {
        normalise_taxes(&mut file)?;
        parse_fields! {
            timezone = file.timezone.as_deref().map(str::parse::<Zone>).transpose(),
            language = file.language.as_deref().map(Language::parse_selectable).transpose(),
        }
        let file = SetupFile {
            timezone: timezone.map(|zone| zone.to_string()),
            language: language.map(|language| language.to_string()),
            ..file
        };
        check_templates(file.templates.as_deref().unwrap_or_default())?;
        check_plans(platform, file.plans.as_deref().unwrap_or_default())?;
        let logo =
            file.brand.as_ref().map(|brand| check_brand(platform, brand).map_err(|error| error.nested_under("brand")));
        Ok(Self { logo: logo.transpose()?.flatten(), file })
    }
}

/// Checks each tax, and trims its name as a stored one is, so that the two can be compared.
fn normalise_taxes(file: &mut SetupFile) -> Result<()> {
    let default = file.tax.as_ref().and_then(|tax| tax.applied_to(None)).filter(|tax| tax.rate.thousandths > 0);
    default.map(Tax::validated).transpose().map_err(|error| error.nested_under("tax"))?;
    for (plan_index, plan) in file.plans.iter_mut().flatten().enumerate() {
        for (index, price) in plan.prices.iter_mut().enumerate() {
            let tax = price.tax.take().map(Tax::validated).transpose();
            price.tax = tax.map_err(|error| error.nested_under(&format!("plans.{plan_index}.prices.{index}.tax")))?;
        }
    }
    Ok(())
}

fn check_brand(platform: &Platform, brand: &BrandSetup) -> Result<Option<PreparedImage>> {
    Brand::default().edited(&brand.input(), None)?;
    let decode = |logo: &str| STANDARD.decode(logo.trim()).map_err(|_| t!("Enter the image in base64."));
    parse_fields!(logo = text::optional(brand.logo.as_deref().unwrap_or_default(), decode));
    logo.map(|file| images::prepare_logo_file(platform, &file)).transpose()
}

fn check_templates(templates: &[TemplateSetup]) -> Result<()> {
    if Kind::ALL.iter().any(|kind| templates.iter().filter(|template| template.kind == *kind).count() > MAX_TEMPLATES) {
        return Err(Error::invalid(
            "templates",
            t!("Enter at most {most} templates of each kind.", most = MAX_TEMPLATES),
        ));
    }
    let mut kinds_with_default = HashSet::new();
    let mut check = |template: &TemplateSetup| {
        text::name(&template.name).map_err(|why| Error::invalid("name", why))?;
        if template.is_default && !kinds_with_default.insert(template.kind) {
            return Err(Error::invalid("is_default", t!("An earlier template is the default of this kind.")));
        }
        Look::default().edited(&template.look()).map(drop)
    };
    templates.iter().enumerate().try_for_each(|(index, template)| {
        check(template).map_err(|error| error.nested_under(&format!("templates.{index}")))
    })
}

fn check_plans(platform: &Platform, all: &[PlanSetup]) -> Result<()> {
    if all.len() > MAX_PLANS {
        return Err(Error::invalid("plans", t!("Enter at most {most} plans.", most = Phrase::grouped(MAX_PLANS))));
    }
    let mut keys = HashSet::new();
    let mut check = |plan: &PlanSetup| {
        if plan.lookup_key.trim().is_empty() {
            return Err(Error::invalid("lookup_key", t!("Fill this in.")));
        } else if !keys.insert(plan.lookup_key.trim().to_owned()) {
            return Err(Error::invalid("lookup_key", t!("An earlier plan has this key.")));
        }
        plan.with_input(|input| plans::check(input, platform.now()))
            .map_err(|error| error.rename_fields(&[("amount", "prices")]))
    };
    all.iter()
        .enumerate()
        .try_for_each(|(index, plan)| check(plan).map_err(|error| error.nested_under(&format!("plans.{index}"))))
}

impl BrandSetup {
    pub(super) fn input(&self) -> BrandInput<'_> {
        let [name, accent_color, tagline, phone, privacy_url] =
            [&self.name, &self.accent_color, &self.tagline, &self.phone, &self.privacy_url].map(Option::as_deref);
        BrandInput { name, accent_color, tagline, phone, privacy_url, ..BrandInput::default() }
    }
}

impl TemplateSetup {
    pub(super) fn look(&self) -> LookInput<'_> {
        let [accent_color, message, footer_text] =
            [&self.accent_color, &self.message, &self.footer_text].map(Option::as_deref);
        LookInput { accent_color, message, footer_text }
    }
}

impl PlanSetup {
    pub(super) fn with_input<T>(&self, use_input: impl FnOnce(&NewPlan) -> T) -> T {
        let trial_days = self.trial_days.map(|days| days.to_string());
        use_input(&NewPlan {
            details: PlanDetails {
                name: Some(&self.name),
                lookup_key: Some(&self.lookup_key),
                description: self.description.as_deref(),
                trial_days: trial_days.as_deref(),
                active: self.active,
                metadata: self.metadata.as_ref().map(MetadataInput::Pairs),
            },
            interval: self.interval.as_str(),
            interval_count: &self.interval_count.unwrap_or(1).to_string(),
            prices: self
                .prices
                .iter()
                .map(|price| NewPrice {
                    currency: price.currency.as_str(),
                    amount: Amount::Minor(price.unit_amount),
                    tax: price.tax.clone().map(TaxInput::Exact),
                })
                .collect(),
        })
    }
}
