use crate::commerce::brand::templates::{self, Kind};
use crate::commerce::brand::{self, Brand, BrandInput, Logo};
use crate::infra::files::picture;
use crate::web::layout::Document;
use crate::web::prelude::*;

const BRAND: &str = "/dashboard/settings/brand";

#[derive(Template)]
#[template(path = "dashboard/checkout_settings/brand.jinja")]
struct BrandPage<'a> {
    page: &'a Dashboard,
    brand: Brand,
    preview: Document,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let look = templates::effective_look(view, Kind::Checkout, None)?;
    let preview = Document { is_embedded: true, is_test: false, ..Document::sample(view, Kind::Checkout, look)? };
    page.render(t!("Brand"), &BrandPage { page, brand: preview.brand.clone(), preview })
}

pub fn update(page: &Dashboard) -> Result<Reply> {
    let [name, accent_color, tagline, reply_to, phone, language] =
        ["name", "accent_color", "tagline", "reply_to", "phone", "language"].map(|name| page.posted.edited(name));
    let logo = page.file("logo")?.map(Logo::File).or(page.posted.is_ticked("remove_logo").then_some(Logo::Removed));
    brand::update(&page.scope, &BrandInput { name, logo, accent_color, tagline, reply_to, phone, language })?;
    page.done(t!("The brand is saved."), BRAND)
}
