use crate::commerce::brand::templates::{self, Kind, Look, LookInput, Template as BuyerTemplate};
use crate::types::values::TemplateId;
use crate::web::dashboard::components::history::History;
use crate::web::layout::Document;
use crate::web::prelude::*;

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
            saved: TemplateForm::of(view, Some(&template.name), &template.look)?,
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
        let saved = TemplateForm::of(view, None, &look)?;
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
        accent_color: Option<String> = t!("Colour"),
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
    /// A colour that is the brand's is left blank, since it follows the brand.
    fn of(view: &mut View, name: Option<&str>, look: &Look) -> Result<Self> {
        let has_own_colour = look.accent_color != Look::plain(view)?.accent_color;
        Ok(Self {
            name: name.map(String::from),
            accent_color: has_own_colour.then(|| look.accent_color.to_string()),
            message: look.message.clone(),
            footer_text: look.footer_text.clone(),
        })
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
        let saved = BuyerTemplate::get(view, id)?;
        TemplateForm::of(view, Some(&saved.name), &saved.look)
    });
    let mut form = edit.changes()?;
    if form.accent_color.as_ref().is_some_and(|colour| colour.trim().is_empty()) {
        form.accent_color = Some(page.scope.read(Look::plain)?.accent_color.to_string());
    }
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
