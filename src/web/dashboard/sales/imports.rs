use crate::commerce::imports::{self, Field, Import, LostZeros, MAX_MB, Plan, RETENTION, State};
use crate::infra::files::{Encoding, Format, MAX_ROWS, Separator};
use crate::types::error::parse_fields;
use crate::types::values::{ImportId, text};
use crate::web::dashboard::components::history::History;
use crate::web::prelude::*;

const IMPORT: &str = "/dashboard/customers/import";

#[derive(Template)]
#[template(path = "dashboard/sales/imports/new.jinja")]
struct NewPage<'a> {
    page: &'a Dashboard,
    imports: Vec<Import>,
}

pub fn new(page: &Dashboard) -> Result<Reply> {
    page.scope.require(Action::ManageCommerce)?;
    page.render(t!("Import customers"), &NewPage { page, imports: imports::list(&mut page.scope.view()?)? })
}

pub fn upload(page: &Dashboard) -> Result<Reply> {
    page.scope.require(Action::ManageCommerce)?;
    let file = page.file("file")?.ok_or_else(|| Error::invalid("file", t!("Choose a file.")))?;
    Ok(Reply::see_other(&path(imports::upload(&page.scope, page.posted.get("file"), file)?)))
}

#[derive(Template)]
#[template(path = "dashboard/sales/imports/show.jinja")]
struct ImportPage<'a> {
    page: &'a Dashboard,
    path: String,
    import: Import,
    history: History<'a>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let id = page.params.id("id")?;
    let import = Import::get(view, id)?;
    let history = History::of(page, view, id)?;
    page.render(t!("Import customers"), &ImportPage { page, path: path(id), import, history })
}

/// Saves the form's choices of file format and column mapping, and shows a new preview.
pub fn revise(page: &Dashboard) -> Result<Reply> {
    let (id, _, submitted) = stored_and_submitted_plans(page)?;
    imports::revise(&page.scope, id, &submitted)?;
    Ok(Reply::see_other(&path(id)))
}

/// Confirms the import. If the form's choices differ from the preview, it shows a new preview instead.
pub fn confirm(page: &Dashboard) -> Result<Reply> {
    let (id, previewed, submitted) = stored_and_submitted_plans(page)?;
    if submitted == previewed {
        imports::confirm(&page.scope, id)?;
    } else {
        imports::revise(&page.scope, id, &submitted)?;
        page.jar.borrow_mut().session.warning =
            Some(t!("Nothing is imported yet. Your choices have changed the preview, so check it again."));
    }
    Ok(Reply::see_other(&path(id)))
}

pub fn discard(page: &Dashboard) -> Result<Reply> {
    imports::discard(&page.scope, page.params.id("id")?)?;
    page.done(t!("The file is discarded."), IMPORT)
}

/// Downloads the invalid rows, to be corrected and imported again.
pub fn faulty_rows(page: &Dashboard) -> Result<Reply> {
    let id = page.params.id("id")?;
    page.download("faulty-rows.csv", || imports::faulty_rows(&page.scope, id, page.reader.language()))
}

fn path(id: ImportId) -> String {
    format!("{IMPORT}/{id}")
}

/// The name of the form field that maps this column (counted from 0) to a customer field.
fn column_field(column: usize) -> String {
    format!("column{}", column + 1)
}

/// The import's id, its stored plan, and that plan with the form's changes.
fn stored_and_submitted_plans(page: &Dashboard) -> Result<(ImportId, Plan, Plan)> {
    page.scope.require(Action::ManageCommerce)?;
    let id = page.params.id("id")?;
    let posted = &page.posted;
    let stored = Import::get(&mut page.scope.view()?, id)?.preview.plan.clone();
    parse_fields!(header_row = text::optional(posted.get("header_row"), |row| text::number(row, 0..=1000)));
    let format = Format {
        encoding: posted.parsed("encoding")?.or(stored.format.encoding),
        separator: posted.parsed("separator")?.or(stored.format.separator),
        sheet: posted.find("sheet").map(String::from).or(stored.format.sheet.clone()),
    };
    let fields = stored
        .fields
        .iter()
        .enumerate()
        .map(|(column, field)| Ok(posted.parsed(&column_field(column))?.unwrap_or(*field)));
    let submitted = Plan {
        format,
        header_row: header_row.and_then(|row| row.try_into().ok()).unwrap_or(stored.header_row),
        fields: fields.collect::<Result<_>>()?,
        zeros: posted.parsed("zeros")?.unwrap_or(stored.zeros),
    };
    Ok((id, stored, submitted))
}

impl ImportPage<'_> {
    /// The URL that the form posts to. It confirms the import, or revises the preview if that has unanswered questions.
    fn plan_action(&self) -> String {
        format!("{}{}", self.path, if self.import.preview.questions.is_empty() { "/confirm" } else { "" })
    }

    /// The label of a column's form field: its heading, or its number if it has no heading.
    fn label_of(&self, column: usize) -> Phrase {
        match &self.import.preview.columns[column].0 {
            heading if heading.is_empty() => t!("Column {number}", number = column + 1),
            heading => t!("Column “{heading}”", heading),
        }
    }

    /// The value and label of each option in the sheet selector. Both are the sheet's name.
    fn sheets(&self) -> Vec<(String, String)> {
        self.import.preview.sheets.iter().map(|sheet| (sheet.clone(), sheet.clone())).collect()
    }
}
