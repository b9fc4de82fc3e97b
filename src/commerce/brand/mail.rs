use super::Brand;
use super::templates::{self, Kind};
use crate::infra::mail::{Mail, Sender};
use crate::tenancy::workspaces::View;
use crate::types::error::Result;

/// Brands an email to a buyer as coming from the business. Its colour is that of the default template of `kind`, else
/// the brand's, else any default template's.
pub fn branded(view: &mut View, kind: Kind, mail: Mail) -> Result<Mail> {
    let brand = Brand::of(view)?;
    let mut defaults = templates::list(view, None)?;
    defaults.retain(|template| template.is_default);
    let colour_of = |template: &templates::Template| template.look.accent_color.clone();
    let kind_colour = defaults.iter().find(|template| template.kind == kind).map(colour_of);
    Ok(mail.from(Sender {
        name: brand.shown_name(view),
        logo_url: brand.logo_url(view),
        colour: kind_colour.or(brand.accent_color).or(defaults.first().map(colour_of)).unwrap_or_default(),

        reply_to: brand.reply_to,
        privacy_url: brand.privacy_url,
    }))
}
