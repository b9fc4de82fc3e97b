use crate::commerce::brand::templates::{self, Kind};
use crate::commerce::brand::{self, Brand, BrandInput, Logo};
use crate::infra::files::picture;
use crate::web::layout::Document;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/checkout_settings/brand.jinja")]
struct BrandPage<'a> {
    page: &'a Dashboard,
    brand: Brand,
    saved: BrandForm,
    preview: Document,
}

pub fn show(page: &Dashboard) -> Result<Response> {
    let content = page.scope.read(|view| {
        let look = templates::effective_look(view, Kind::Checkout, None)?;
        let preview = Document { is_embedded: true, is_test: false, ..Document::sample(view, Kind::Checkout, look)? };
        Ok(BrandPage { page, saved: BrandForm::load(view)?, brand: preview.brand.clone(), preview })
    })?;
    page.render(&content)
}

form! {
    pub struct BrandForm {
        logo: String = t!("Logo"),
        remove_logo: Checkbox = t!("Remove the logo"),
        accent_color: Option<String> = t!("Colour"),
        name: Option<String> = t!("Name for buyers"),
        tagline: Option<String> = t!("Tagline"),
        reply_to: Option<String> = t!("Reply address"),
        phone: Option<String> = t!("Phone"),
        language: Option<Selected<Language>> = t!("Language for buyers"),
    }
}

impl BrandForm {
    fn load(view: &mut View) -> Result<Self> {
        let Brand { name, accent_color, tagline, reply_to, phone, .. } = Brand::of(view)?;
        Ok(Self {
            accent_color: accent_color.map(|colour| colour.to_string()),
            reply_to: reply_to.map(|email| email.to_string()),
            language: Some(view.workspace.language.into()),
            name,
            tagline,
            phone,
            ..Self::default()
        })
    }
}

pub fn update(page: &Dashboard, edit: Edit<BrandForm>) -> Result<Response> {
    let form = edit.changes()?;
    let input = BrandInput {
        logo: edit.file(BrandForm::logo())?.map(Logo::File).or(form.remove_logo.is_checked().then_some(Logo::Removed)),
        name: form.name.as_deref(),
        accent_color: form.accent_color.as_deref(),
        tagline: form.tagline.as_deref(),
        reply_to: form.reply_to.as_deref(),
        phone: form.phone.as_deref(),
        language: form.language.as_deref(),
    };
    brand::update(&edit.checking_conflicts(&page.scope, BrandForm::load), &input)?;
    page.done(t!("The brand is saved."), paths::BRAND)
}
