use crate::commerce::imports::{self, Field, Import, LostZeros, MAX_MB, Plan, RETENTION, State};
use crate::infra::files::{Encoding, Format, MAX_ROWS, Separator};
use crate::types::error::parse_fields;
use crate::types::values::{ImportId, text};
use crate::web::dashboard::components::history::History;
use crate::web::fields::{FieldKind, FieldSpec, Fields};
use crate::web::forms::FormValue;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/sales/imports/new.jinja")]
struct NewPage<'a> {
    page: &'a Dashboard,
    imports: Vec<Import>,
}

pub fn new(page: &Dashboard) -> Result<Response> {
    page.scope.require(Action::ManageCommerce)?;
    page.render(&NewPage { page, imports: imports::list(&mut page.scope.view()?)? })
}

form! {
    pub struct UploadForm {
        file: String = t!("Spreadsheet"),
    }
}

pub fn upload(page: &Dashboard, form: Form<UploadForm>) -> Result<Response> {
    page.scope.require(Action::ManageCommerce)?;
    let file = form.file(UploadForm::file())?.ok_or_else(|| Error::invalid("file", t!("Choose a file.")))?;
    page.redirect(paths::IMPORT.with(imports::upload(&page.scope, &form.file, file)?))
}

#[derive(Template)]
#[template(path = "dashboard/sales/imports/show.jinja")]
struct ImportPage<'a> {
    page: &'a Dashboard,

    import: Import,
    history: History<'a>,
}

pub fn show(page: &Dashboard, id: Path<ImportId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let id = *id;
        let import = Import::get(view, id)?;
        let history = History::of(page, view, id)?;
        Ok(ImportPage { page, import, history })
    })?;
    page.render(&content)
}

form! {
    /// How to read the file. A field that is not posted stays as it is.
    pub struct PlanForm {
        sheet: Option<String> = t!("Sheet"),
        encoding: Selected<Encoding> = t!("Encoding"),
        separator: Selected<Separator> = t!("Separated by"),
        zeros: Selected<LostZeros> = t!("Phone numbers or NPWPs with no leading 0"),
        header_row: String = t!("Row with the headings"),
        columns: Columns = t!("Column"),
    }
}

/// Saves the form's choices of file format and column mapping, and shows a new preview.
pub fn revise(page: &Dashboard, id: Path<ImportId>, form: Form<PlanForm>) -> Result<Response> {
    let id = *id;
    let (_, submitted) = stored_and_submitted_plans(page, id, &form)?;
    imports::revise(&page.scope, id, &submitted)?;
    page.redirect(paths::IMPORT.with(id))
}

/// Confirms the import. If the form's choices differ from the preview, it shows a new preview instead.
pub fn confirm(page: &Dashboard, id: Path<ImportId>, form: Form<PlanForm>) -> Result<Response> {
    let id = *id;
    let (previewed, submitted) = stored_and_submitted_plans(page, id, &form)?;
    if submitted == previewed {
        imports::confirm(&page.scope, id, &previewed)?;
    } else {
        imports::revise(&page.scope, id, &submitted)?;
        page.warn(t!("Nothing is imported yet. Your choices have changed the preview, so check it again."));
    }
    page.redirect(paths::IMPORT.with(id))
}

pub fn discard(page: &Dashboard, id: Path<ImportId>) -> Result<Response> {
    imports::discard(&page.scope, *id)?;
    page.done(t!("The file is discarded."), paths::IMPORTS)
}

/// Downloads the invalid rows, to be corrected and imported again.
pub fn faulty_rows(page: &Dashboard, id: Path<ImportId>) -> Result<Download> {
    let id = *id;
    page.download("faulty-rows.csv", || imports::faulty_rows(&page.scope, id, page.language()))
}

/// What each column of the file holds, posted as `column1`, `column2` and so on.
#[derive(Default, serde::Serialize, serde::Deserialize)]
pub struct Columns(Fields);

impl FormValue for Columns {
    const KIND: FieldKind = FieldKind::Group(|_, name| {
        Some(Self::field(name.strip_prefix("column")?.parse::<usize>().ok()?.checked_sub(1)?))
    });
}

impl Columns {
    fn field(index: usize) -> FieldSpec {
        let number = index + 1;
        FieldSpec::new(format!("column{number}"), t!("Column {number}", number), Selected::<Field>::KIND)
    }

    fn parse(&self, index: usize, stored: Field) -> Result<Field> {
        let name = Self::field(index).name;
        text::or_default(self.0.get(&name), stored).map_err(|why| Error::invalid(name, why))
    }
}

/// The import's stored plan, and that plan with the form's changes.
fn stored_and_submitted_plans(page: &Dashboard, id: ImportId, form: &PlanForm) -> Result<(Plan, Plan)> {
    page.scope.require(Action::ManageCommerce)?;
    let stored = Import::get(&mut page.scope.view()?, id)?.preview.plan.clone();
    parse_fields!(header_row = text::optional(&form.header_row, |row| text::number(row, 0..=1000)));
    let format = Format {
        encoding: parsed!(form.encoding)?.or(stored.format.encoding),
        separator: parsed!(form.separator)?.or(stored.format.separator),
        sheet: form.sheet.clone().or(stored.format.sheet.clone()),
    };
    let fields = stored.fields.iter().enumerate().map(|(index, field)| form.columns.parse(index, *field));
    let submitted = Plan {
        format,
        header_row: header_row.and_then(|row| row.try_into().ok()).unwrap_or(stored.header_row),
        fields: fields.collect::<Result<_>>()?,
        zeros: parsed!(form.zeros)?.unwrap_or(stored.zeros),
    };
    Ok((stored, submitted))
}

impl ImportPage<'_> {
    /// The form's action: it confirms the import only when no question is open.
    fn plan_action(&self) -> String {
        if self.import.preview.questions.is_empty() { paths::IMPORT_CONFIRM } else { paths::IMPORT }
            .with(self.import.id)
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
