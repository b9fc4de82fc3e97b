use askama::Template as Markup;

use crate::commerce::brand::templates::{self, Kind, Look, LookInput, Template};
use crate::tenancy::workspaces::Action;
use crate::types::error::Result;
use crate::web::auth::Dashboard;
use crate::web::dashboard::components::history::History;
use crate::web::http::reply::Reply;
use crate::web::layout::Document;

const TEMPLATES: &str = "/dashboard/settings/templates";

#[derive(Markup)]
#[template(path = "dashboard/checkout_settings/templates/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    /// Each kind of template, with the templates of that kind.
    kinds: Vec<(Kind, Vec<Template>)>,
}

pub fn list(page: &Dashboard) -> Result<Reply> {
    let all = templates::list(&mut page.scope.view()?, None)?;
    let kinds =
        Kind::ALL.iter().map(|kind| (*kind, all.iter().filter(|template| template.kind == *kind).cloned().collect()));
    page.render(t!("Templates"), &ListPage { page, kinds: kinds.collect() })
}

#[derive(Markup)]
#[template(path = "dashboard/checkout_settings/templates/show.jinja")]
struct TemplatePage<'a> {
    page: &'a Dashboard,
    /// The URL that the form posts to.
    action: String,
    kind: Kind,
    template: Option<Template>,
    preview: Document,
    history: Option<History<'a>>,
}

/// Shows a template with its edit form, or the form for a new one when the path has no id.
pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let template = page.params.optional_id("id")?.map(|id| Template::get(view, id)).transpose()?;
    let (action, kind, look) = match &template {
        Some(template) => (path(template), template.kind, Look::clone(&template.look)),
        None => {
            page.scope.require(Action::EditCheckout)?;
            (
                TEMPLATES.into(),
                page.posted.id("kind").or(page.query.id("kind")).unwrap_or(Kind::Checkout),
                Look::plain(view)?,
            )
        }
    };
    let preview = Document { is_embedded: true, is_test: false, ..Document::sample(view, kind, look)? };
    let history = template.as_ref().map(|template| History::of(page, view, template.id)).transpose()?;
    page.render(t!("Template"), &TemplatePage { page, history, action, kind, template, preview })
}

pub fn create(page: &Dashboard) -> Result<Reply> {
    let is_default = false;
    let template = templates::create(
        &page.scope,
        page.posted.get("kind"),
        page.posted.get("name"),
        is_default,
        &posted_look(page),
    )?;
    page.done(t!("The template is saved."), &path(&template))
}

pub fn update(page: &Dashboard) -> Result<Reply> {
    page.done(
        t!("The template is saved."),
        &path(&templates::update(&page.scope, page.params.id("id")?, page.posted.find("name"), &posted_look(page))?),
    )
}

pub fn make_default(page: &Dashboard) -> Result<Reply> {
    let template = templates::make_default(&page.scope, page.params.id("id")?)?;
    page.done(t!("{template} is now the default.", template = template.name), &path(&template))
}

pub fn duplicate(page: &Dashboard) -> Result<Reply> {
    let copy = templates::duplicate(&page.scope, page.params.id("id")?, page.reader.language())?;
    page.done(t!("This is the copy."), &path(&copy))
}

pub fn delete(page: &Dashboard) -> Result<Reply> {
    page.done(t!("{name} is deleted.", name = templates::delete(&page.scope, page.params.id("id")?)?.name), TEMPLATES)
}

fn path(template: &Template) -> String {
    format!("{TEMPLATES}/{}", template.id)
}

fn posted_look(page: &Dashboard) -> LookInput<'_> {
    let [accent_color, message, footer_text] =
        ["accent_color", "message", "footer_text"].map(|name| page.posted.find(name));
    LookInput { accent_color, message, footer_text }
}

/// A predicate for `list.jinja`.
fn is_default(template: &Template) -> bool {
    template.is_default
}
