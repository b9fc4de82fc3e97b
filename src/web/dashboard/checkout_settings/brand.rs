use crate::commerce::brand::templates::{self, Kind};
use crate::commerce::brand::{self, Brand, BrandInput, Logo, images};
use crate::infra::files::picture;
use crate::types::values::Mode;
use crate::web::layout::Document;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/checkout_settings/brand.jinja")]
struct BrandPage<'a> {
    page: &'a Dashboard,
    brand: Brand,
    saved: BrandForm,
    /// The path of a logo that came with a form which was refused for another reason.
    chosen_logo: Option<String>,
    preview: Document,
    templates: Vec<templates::Template>,
}

pub fn show(page: &Dashboard, posted: Form<BrandForm>) -> Result<Response> {
    let chosen_logo = keep_chosen_logo(page, &posted);
    let content = page.scope.read(|view| {
        let look = templates::effective_look(view, Kind::Checkout, None)?;
        let preview = Document { is_embedded: true, is_test: false, ..Document::sample(view, Kind::Checkout, look)? };
        Ok(BrandPage {
            page,
            chosen_logo,
            saved: BrandForm::load(view)?,
            brand: preview.brand.clone(),
            preview,
            templates: templates::list(view, None)?,
        })
    })?;
    page.render(&content)
}

/// Stores the logo of a refused form as an unused picture, since a browser cannot be given its file back.
fn keep_chosen_logo(page: &Dashboard, posted: &Form<BrandForm>) -> Option<String> {
    let id = match posted.file(BrandForm::logo()) {
        Ok(Some(file)) => images::upload(&page.scope.clone().with_idempotency_key(None), file).ok()?.0,
        _ if posted.chosen_logo.is_empty() => return None,
        _ => page.scope.read(|view| images::find_by_url(view, "logo", &posted.chosen_logo)).ok()?.0,
    };
    Some(page.workspace().image_path(id))
}

form! {
    pub struct BrandForm {
        logo: String = t!("Logo"),
        chosen_logo: Reference = t!("Logo"),
        remove_logo: Checkbox = t!("Remove the logo"),
        accent_color: Option<String> = t!("Colour"),
        name: Option<String> = t!("Name for buyers"),
        tagline: Option<String> = t!("Tagline"),
        reply_to: Option<String> = t!("Reply-to email"),
        phone: Option<String> = t!("Phone"),
        privacy_url: Option<String> = t!("Privacy policy URL"),
        language: Option<Selected<Language>> = t!("Language for buyers"),
    }
}

impl BrandForm {
    fn load(view: &mut View) -> Result<Self> {
        let Brand { name, accent_color, tagline, reply_to, phone, privacy_url, .. } = Brand::of(view)?;
        Ok(Self {
            accent_color: accent_color.map(|colour| colour.to_string()),
            reply_to: reply_to.map(|email| email.to_string()),
            language: Some(view.workspace.language.into()),
            name,
            tagline,
            phone,
            privacy_url,
            ..Self::default()
        })
    }
}

pub fn update(page: &Dashboard, edit: Edit<BrandForm>) -> Result<Response> {
    let form = edit.changes()?;
    let kept = (!form.chosen_logo.is_empty()).then(|| Logo::Url(&form.chosen_logo));
    let input = BrandInput {
        logo: edit
            .file(BrandForm::logo())?
            .map(Logo::File)
            .or(kept)
            .or(form.remove_logo.is_checked().then_some(Logo::Removed)),
        name: form.name.as_deref(),
        accent_color: form.accent_color.as_deref(),
        tagline: form.tagline.as_deref(),
        reply_to: form.reply_to.as_deref(),
        phone: form.phone.as_deref(),
        privacy_url: form.privacy_url.as_deref(),
        language: form.language.as_deref(),
    };
    brand::update(&edit.checking_conflicts(&page.scope, BrandForm::load), &input)?;
    page.done(t!("The brand is saved."), paths::BRAND)
}
