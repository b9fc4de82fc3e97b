use super::input::{Unsupported, refuse_unsupported, text};
use super::prelude::*;
use crate::commerce::brand::templates::{self, Kind, Look, LookInput, Template};
use crate::types::i18n::Language;
use crate::web::http::reply::Reply;
use crate::web::layout::Document;

pub fn operations() -> Vec<Operation> {
    let area = Area::Templates;
    vec![
        op("GET /templates", area, "List templates", |api, query: Query| {
            templates::list(&mut api.view()?, query.kind).map(Page::from)
        }),
        op("POST /templates", area, "Create a template", create),
        op("POST /templates/preview", area, "Draw a page with sample data, saving nothing", preview).read_only(),
        op("GET /templates/{id}", area, "Get a template", |api, _: NoInput| Template::get(&mut api.view()?, api.id()?)),
        op("PATCH /templates/{id}", area, "Rename a template, or replace its whole config", update),
        op("POST /templates/{id}/make-default", area, "Make a template the default of its kind", |api, _: NoInput| {
            templates::make_default(&api.scope, api.id()?)
        }),
        op("POST /templates/{id}/duplicate", area, "Copy a template", |api, _: NoInput| {
            templates::duplicate(&api.scope, api.id()?, Language::English).map(Created)
        }),
        op("DELETE /templates/{id}", area, "Delete a template", |api, _: NoInput| {
            Ok(Deleted::of(templates::delete(&api.scope, api.id()?)?.id))
        }),
    ]
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Query {
    kind: Option<Kind>,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Config {
    accent_color: Option<String>,
    message: Option<String>,
    footer_text: Option<String>,
    #[schemars(skip)]
    thank_you_text: Unsupported,
    #[schemars(skip)]
    terms_text: Unsupported,
    #[schemars(skip)]
    success_message: Unsupported,
    #[schemars(skip)]
    footer_tagline: Unsupported,
    #[schemars(skip)]
    show_tax: Unsupported,
}

impl Config {
    /// The complete look that this config describes. An omitted field returns to its default, which for the colour is
    /// the brand's.
    fn to_look_input<'a>(&'a self, default_look: &'a Look) -> Result<LookInput<'a>> {
        refuse_unsupported!(
            "A template's thankYouText" if self.thank_you_text.is_some(),
            "A template's termsText" if self.terms_text.is_some(),
            "A template's successMessage" if self.success_message.is_some(),
            "A template's footerTagline" if self.footer_tagline.is_some(),
            "A template's showTax" if self.show_tax.is_some(),
        );
        let accent_color = self.accent_color.as_deref().or(Some(default_look.accent_color.as_str()));
        Ok(LookInput { accent_color, message: Some(text(&self.message)), footer_text: Some(text(&self.footer_text)) })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct TemplateBody {
    kind: Kind,
    name: String,
    is_default: Option<bool>,
    config: Option<Config>,
}

fn create(api: &Api, body: TemplateBody) -> Result<Created<Template>> {
    let default_look = Look::plain(&mut api.view()?)?;
    templates::create(
        &api.scope,
        body.kind.as_str(),
        &body.name,
        body.is_default == Some(true),
        &body.config.unwrap_or_default().to_look_input(&default_look)?,
    )
    .map(Created)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct TemplatePatch {
    name: Option<String>,
    config: Option<Config>,
}

fn update(api: &Api, body: TemplatePatch) -> Result<Template> {
    let update = |look: &LookInput| templates::update(&api.scope, api.id()?, body.name.as_deref(), look);
    let Some(config) = &body.config else { return update(&LookInput::default()) };
    let default_look = Look::plain(&mut api.view()?)?;
    update(&config.to_look_input(&default_look)?)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct PreviewBody {
    kind: Kind,
    config: Option<Config>,
}

fn preview(api: &Api, body: PreviewBody) -> Result<Reply> {
    let view = &mut api.view()?;
    let look = Look::default().edited(&body.config.unwrap_or_default().to_look_input(&Look::plain(view)?)?)?;
    Document::sample(view, body.kind, look)?.preview(&api.request)
}
