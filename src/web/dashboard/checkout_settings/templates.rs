use crate::commerce::brand::templates::{self, Kind, Look, LookInput, Template as BuyerTemplate};
use crate::types::values::TemplateId;
use crate::web::dashboard::components::history::History;
use crate::web::layout::Document;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/checkout_settings/templates/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    /// Each kind of template, with the templates of that kind.
    kinds: Vec<(Kind, Vec<BuyerTemplate>)>,
}

pub fn list(page: &Dashboard) -> Result<Response> {
    let all = templates::list(&mut page.scope.view()?, None)?;
    let kinds =
        Kind::ALL.iter().map(|kind| (*kind, all.iter().filter(|template| template.kind == *kind).cloned().collect()));
    page.render(&ListPage { page, kinds: kinds.collect() })
}

#[derive(Template)]
#[template(path = "dashboard/checkout_settings/templates/show.jinja")]
struct TemplatePage<'a> {
    page: &'a Dashboard,
    /// The URL that the form posts to.
    action: String,
    kind: Kind,
    template: Option<BuyerTemplate>,
    saved: TemplateForm,
    preview: Document,
    history: Option<History<'a>>,
}

pub fn show(page: &Dashboard, id: Path<TemplateId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let template = BuyerTemplate::get(view, *id)?;
        Ok(TemplatePage {
            page,
            action: paths::TEMPLATE.with(template.id),
            kind: template.kind,
            saved: TemplateForm::of(Some(&template.name), &template.look),
            preview: preview(view, template.kind, Look::clone(&template.look))?,
            history: Some(History::of(page, view, template.id)?),
            template: Some(template),
        })
    })?;
    page.render(&content)
}

pub fn new(page: &Dashboard, query: Query<KindField>, posted: Form<KindField>) -> Result<Response> {
    page.scope.require(Action::EditCheckout)?;
    let content = page.scope.read(|view| {
        let kind = posted.kind.parse().or(query.kind.parse()).unwrap_or(Kind::Checkout);
        let look = Look::plain(view)?;
        let saved = TemplateForm::of(None, &look);
        let preview = preview(view, kind, look)?;
        Ok(TemplatePage { page, action: paths::TEMPLATES.into(), kind, saved, preview, history: None, template: None })
    })?;
    page.render(&content)
}

fn preview(view: &mut View, kind: Kind, look: Look) -> Result<Document> {
    Ok(Document { is_embedded: true, is_test: false, ..Document::sample(view, kind, look)? })
}

form! {
    pub struct TemplateForm {
        name: Option<String> = t!("Name"),
        accent_color: Option<String> = t!("Accent colour"),
        message: Option<String> = t!("Message"),
        footer_text: Option<String> = t!("Footer"),
    }
}

form! {
    /// The kind of a new template: in the query of its page, and then in its form.
    pub struct KindField {
        kind: Selected<Kind> = t!("Kind"),
    }
}

impl TemplateForm {
    fn of(name: Option<&str>, look: &Look) -> Self {
        Self {
            name: name.map(String::from),
            accent_color: Some(look.accent_color.to_string()),
            message: look.message.clone(),
            footer_text: look.footer_text.clone(),
        }
    }

    fn look(&self) -> LookInput<'_> {
        LookInput {
            accent_color: self.accent_color.as_deref(),
            message: self.message.as_deref(),
            footer_text: self.footer_text.as_deref(),
        }
    }
}

pub fn create(page: &Dashboard, form: Form<TemplateForm>, new: Form<KindField>) -> Result<Response> {
    let template =
        templates::create(&page.scope, &new.kind, form.name.as_deref().unwrap_or_default(), false, &form.look())?;
    page.done(t!("The template is saved."), paths::TEMPLATE.with(template.id))
}

pub fn update(page: &Dashboard, id: Path<TemplateId>, edit: Edit<TemplateForm>) -> Result<Response> {
    let id = *id;
    let scope = edit.checking_conflicts(&page.scope, move |view| {
        BuyerTemplate::get(view, id).map(|saved| TemplateForm::of(Some(&saved.name), &saved.look))
    });
    let form = edit.changes()?;
    templates::update(&scope, id, form.name.as_deref(), &form.look())?;
    page.done(t!("The template is saved."), paths::TEMPLATE.with(id))
}

pub fn make_default(page: &Dashboard, id: Path<TemplateId>) -> Result<Response> {
    let template = templates::make_default(&page.scope, *id)?;
    page.done(t!("{template} is now the default.", template = template.name), paths::TEMPLATE.with(template.id))
}

pub fn duplicate(page: &Dashboard, id: Path<TemplateId>) -> Result<Response> {
    let copy = templates::duplicate(&page.scope, *id, page.language())?;
    page.done(t!("This is the copy."), paths::TEMPLATE.with(copy.id))
}

pub fn delete(page: &Dashboard, id: Path<TemplateId>) -> Result<Response> {
    page.done(t!("{name} is deleted.", name = templates::delete(&page.scope, *id)?.name), paths::TEMPLATES)
}

/// A predicate for `list.jinja`.
fn is_default(template: &BuyerTemplate) -> bool {
    template.is_default
}
