use super::input::{Unsupported, refuse_unsupported};
use super::prelude::*;
use crate::commerce::brand::templates::{self, Kind, Look, LookInput, Template};
use crate::types::i18n::Language;
use crate::types::values::TemplateId;
use crate::web::http::response::Response;
use crate::web::layout::Document;

pub fn operations() -> Vec<Operation> {
    let area = Area::Templates;
    vec![
        op("GET /templates", area, "List templates", |api: &Api, Input(query): Input<Query>| {
            let created = api.time_range(query.from.as_deref(), query.to.as_deref())?;
            let all = templates::list(&mut api.view()?, query.kind)?.into_iter();
            Ok(Page::from(Vec::from_iter(all.filter(|template| created.contains(template.id.created_at())))))
        }),
        op("POST /templates", area, "Create a template", create),
        op("POST /templates/preview", area, "Draw a page with sample data, saving nothing", preview).read_only(),
        op("GET /templates/{id}", area, "Get a template", |api: &Api, id: Path<TemplateId>| {
            Template::get(&mut api.view()?, *id)
        }),
        op("PATCH /templates/{id}", area, "Rename a template, or change parts of its config", update),
        op(
            "POST /templates/{id}/make-default",
            area,
            "Make a template the default of its kind",
            |api: &Api, id: Path<TemplateId>| templates::make_default(&api.scope, *id),
        ),
        op("POST /templates/{id}/duplicate", area, "Copy a template", |api: &Api, id: Path<TemplateId>| {
            templates::duplicate(&api.scope, *id, Language::English).map(Created)
        }),
        op("DELETE /templates/{id}", area, "Delete a template", |api: &Api, id: Path<TemplateId>| {
            Ok(Deleted::of(templates::delete(&api.scope, *id)?.id))
        }),
    ]
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Query {
    kind: Option<Kind>,
    /// Only what was created from this time on, or from this day in the workspace's timezone.
    from: Option<String>,
    /// Only what was created before this time, or up to the end of this day.
    to: Option<String>,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
struct Config {
    accent_color: Patch,
    message: Patch,
    footer_text: Patch,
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
    /// An omitted part stays as it is, and a null one returns to its default, which for the colour is the brand's.
    fn to_look_input<'a>(&'a self, default_look: &'a Look) -> Result<LookInput<'a>> {
        refuse_unsupported!(
            "A template's thankYouText" if self.thank_you_text.is_some(),
            "A template's termsText" if self.terms_text.is_some(),
            "A template's successMessage" if self.success_message.is_some(),
            "A template's footerTagline" if self.footer_tagline.is_some(),
            "A template's showTax" if self.show_tax.is_some(),
        );
        let accent_color = self
            .accent_color
            .get()
            .map(|colour| if colour.is_empty() { default_look.accent_color.as_str() } else { colour });
        Ok(LookInput { accent_color, message: self.message.get(), footer_text: self.footer_text.get() })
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

fn create(api: &Api, Input(body): Input<TemplateBody>) -> Result<Created<Template>> {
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
    /// `null` returns every part to its default.
    #[serde(default, deserialize_with = "super::input::null_clears")]
    config: Option<Option<Config>>,
}

fn update(api: &Api, id: Path<TemplateId>, Input(body): Input<TemplatePatch>) -> Result<Template> {
    let default_look = Look::plain(&mut api.view()?)?;
    let cleared = || Config {
        accent_color: Patch::cleared(),
        message: Patch::cleared(),
        footer_text: Patch::cleared(),
        ..Config::default()
    };
    let config = body.config.map(|config| config.unwrap_or_else(cleared)).unwrap_or_default();
    templates::update(&api.scope, *id, body.name.as_deref(), &config.to_look_input(&default_look)?)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct PreviewBody {
    kind: Kind,
    config: Option<Config>,
}

fn preview(api: &Api, Input(body): Input<PreviewBody>) -> Result<Response> {
    let view = &mut api.view()?;
    let default_look = Look::plain(view)?;
    let look = default_look.clone().edited(&body.config.unwrap_or_default().to_look_input(&default_look)?)?;
    Document::sample(view, body.kind, look)?.preview(&api.request)
}
