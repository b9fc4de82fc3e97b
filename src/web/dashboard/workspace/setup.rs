//! Downloading the setup file, and applying one after a preview.

use serde_json::Value;

use crate::types::values::{Currency, Tax};
use crate::web::forms::Checkboxes;
use crate::web::layout;
use crate::web::prelude::*;
use crate::workflows::setup::{self, CheckedSetup, Difference, Effect, FieldChange, Part, Report};

#[derive(Template)]
#[template(path = "dashboard/workspace/settings/setup.jinja")]
struct SetupPage<'a> {
    page: &'a Dashboard,
    preview: Option<Preview>,
}

struct Preview {
    /// Names the uploaded file, which is kept for a day.
    upload: String,
    fingerprint: String,
    /// For each part of the file: what applying it would change, or why it cannot be applied.
    parts: Vec<(Part, Result<Vec<Difference>, Phrase>)>,
    timezone_warning: Option<Phrase>,
}

form! {
    pub struct UploadForm {
        file: String = t!("Setup file"),
    }
}

form! {
    pub struct PreviewQuery {
        upload: String = t!("Setup file"),
    }
}

form! {
    pub struct ApplyForm {
        upload: Reference = t!("Setup file"),
        fingerprint: Reference = t!("Preview"),
        parts: Checkboxes<Part> = t!("What to apply"),
    }
}

pub fn show(page: &Dashboard, query: Query<PreviewQuery>, posted: Form<ApplyForm>) -> Result<Response> {
    let upload = if page.is_post() { &*posted.upload } else { &query.upload };
    let file = if upload.is_empty() || !page.may(Action::EditSettings) {
        None
    } else {
        page.or_refuse(uploaded(page, upload).map(Some))?
    };
    let preview = file.map(|file| preview(page, upload, &file)).transpose()?;
    page.render(&SetupPage { page, preview })
}

/// Tries each part by itself, so that one which is refused can be left out.
fn preview(page: &Dashboard, upload: &str, file: &CheckedSetup) -> Result<Preview> {
    let fingerprint = page.scope.read(setup::fingerprint)?;
    let mut parts = Vec::new();
    for &part in Part::ALL.iter().filter(|part| file.file.has(**part)) {
        let outcome = match setup::preview(&page.scope, file, &[part]).map_err(on_file_field) {
            Ok(Report { changes, .. }) => Ok(changes),
            Err(refusal @ (Error::Invalid(_) | Error::Conflict { .. })) => Err(refusal.to_phrase()),
            Err(other) => return Err(other),
        };
        parts.push((part, outcome));
    }
    let changes_timezone = file.file.timezone.as_ref().is_some_and(|zone| zone != page.workspace().timezone.as_str());
    let timezone_warning = page.scope.read(super::settings::timezone_warning)?.filter(|_| changes_timezone);
    Ok(Preview { upload: upload.into(), fingerprint, parts, timezone_warning })
}

pub fn download(page: &Dashboard) -> Result<Download> {
    page.scope.require(Action::ExportAll)?;
    page.download(&format!("{}-setup.json", page.scope.mode()), || setup::export(&page.scope))
}

pub fn upload(page: &Dashboard, form: Form<UploadForm>) -> Result<Response> {
    page.scope.require(Action::EditSettings)?;
    let bytes = form.file(UploadForm::file())?.ok_or_else(|| Error::invalid("file", t!("Choose a file.")))?;
    let upload = setup::keep(&page.scope, &parse(page, bytes)?)?;
    page.redirect(paths::SETUP.query("upload", upload))
}

pub fn apply(page: &Dashboard, form: Form<ApplyForm>) -> Result<Response> {
    page.scope.require(Action::EditSettings)?;
    let file = uploaded(page, &form.upload)?;
    let parts = Vec::from_iter(form.parts.codes().into_iter().filter_map(|code| code.parse().ok()));
    let count =
        setup::apply_previewed(&page.scope, &file, &parts, &form.fingerprint).map_err(on_file_field)?.changes.len();
    let notice = if count == 0 {
        t!("Nothing was changed.")
    } else {
        t!("The setup is applied, with {count} change." / "The setup is applied, with {count} changes.", count)
    };
    page.done(notice, paths::SETUP)
}

fn uploaded(page: &Dashboard, upload: &str) -> Result<CheckedSetup> {
    let gone = || Error::invalid("file", t!("That upload has expired. Choose the file again."));
    setup::kept(&page.scope, upload)?.ok_or_else(gone)
}

pub(super) fn parse(page: &impl BrowserCaller, bytes: &[u8]) -> Result<CheckedSetup> {
    CheckedSetup::parse(page.platform(), bytes).map_err(on_file_field)
}

/// Moves the faults of a file to the form's field for it, each after its place in the file.
fn on_file_field(error: Error) -> Error {
    let Error::Invalid(problems) = error else { return error };
    let with_place = problems.iter().map(|problem| match problem.field.as_str() {
        "" => problem.message.clone(),
        _ => t!("At {place}: {fault}", place = problem.json_path(), fault = problem.message),
    });
    Error::invalid("file", Phrase::joined(with_place, " "))
}

impl Preview {
    fn has_changes(&self) -> bool {
        self.parts.iter().any(|(_, outcome)| outcome.as_ref().is_ok_and(|changes| !changes.is_empty()))
    }
}

fn field_label(field: &FieldChange) -> Phrase {
    match field.name.as_str() {
        "accentColor" => t!("Colour"),
        "prices" => t!("Price"),
        "intervalCount" => t!("Every"),
        name => layout::label_for_code(name),
    }
}

fn in_words(field: &FieldChange, value: &Value) -> Phrase {
    let price = |price: &Value| {
        let money = price["currency"].as_str()?.parse::<Currency>().ok()?.of(price["unitAmount"].as_i64()?);
        Some(Tax::describe_price(serde_json::from_value(price["tax"].clone()).ok().as_ref(), money))
    };
    match value {
        Value::Bool(true) if field.name == "logo" => t!("An image"),
        Value::Bool(true) => t!("Yes"),
        Value::Bool(false) if field.name != "logo" => t!("No"),
        Value::String(text) if !text.is_empty() => {
            layout::label_for_value(&field.name, text).unwrap_or_else(|| Phrase::verbatim(text))
        }
        Value::Array(prices) => Phrase::joined_with_and(prices.iter().filter_map(price)),
        Value::Number(_) | Value::Object(_) => Phrase::verbatim(value),
        _ => t!("None"),
    }
}
