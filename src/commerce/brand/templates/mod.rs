//! How a workspace's checkout pages, receipts and invoices look.

mod edit;

use diesel::prelude::*;
pub(super) use edit::follow_brand_colour;
pub use edit::{
    MAX_TEMPLATES, copy_to_live_mode, create, delete, duplicate, edit, insert, make_default, set_default, update,
};
use serde::{Deserialize, Serialize};

use super::Brand;
use crate::commerce::webhooks::resource;
use crate::infra::db::filter_by;
use crate::infra::db::schema::templates;
use crate::tenancy::workspaces::{View, impl_row, in_mode};
use crate::types::error::{Result, parse_fields};
use crate::types::values::{Colour, Json, TemplateId, Timestamp, text, text_enum};

text_enum! {
    pub enum Kind { Checkout = "checkout" as "Checkout", Receipt = "receipt" as "Receipt", Invoice = "invoice" as "Invoice" }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Look {
    pub accent_color: Colour,
    pub message: Option<String>,
    pub footer_text: Option<String>,
}

/// An edit of a template's style. `None` leaves a field as it is.
#[derive(Default)]
pub struct LookInput<'a> {
    pub accent_color: Option<&'a str>,
    pub message: Option<&'a str>,
    pub footer_text: Option<&'a str>,
}

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, Serialize, Deserialize)]
#[diesel(table_name = templates)]
pub struct Template {
    pub id: TemplateId,
    pub kind: Kind,
    pub name: String,
    pub is_default: bool,
    pub look: Json<Look>,
    created_at: Timestamp,
    updated_at: Timestamp,
}

impl_row!(Template, templates, TemplateId, editable);

resource!(PublicTemplate for Template, |template, view| {
    id: TemplateId = template.id,
    kind: Kind = template.kind,
    name: String = template.name.clone(),
    is_default: bool = template.is_default,
    config: Look = Look::clone(&template.look),
    created_at: Timestamp = template.created_at,
    updated_at: Timestamp = template.updated_at,
});

impl Look {
    /// The style without a template: the brand's colour, and no texts.
    pub fn plain(view: &mut View) -> Result<Self> {
        Ok(Self { accent_color: Brand::of(view)?.accent_color.unwrap_or_default(), ..Self::default() })
    }

    pub fn edited(self, input: &LookInput) -> Result<Self> {
        parse_fields! {
            accent_color = text::optional(input.accent_color.unwrap_or_default(), str::parse),
            message = text::edited(input.message, self.message, |message| text::paragraphs(message, 500)),
            footer_text = text::edited(input.footer_text, self.footer_text, |footer| text::paragraphs(footer, 500)),
        }
        Ok(Self { accent_color: accent_color.unwrap_or(self.accent_color), message, footer_text })
    }
}

pub fn list(view: &mut View, kind: Option<Kind>) -> Result<Vec<Template>> {
    let query = filter_by!(in_mode!(view, templates).into_boxed(), templates::kind = kind);
    Ok(query.order(templates::id).select(Template::as_select()).load(view.db())?)
}

/// The style of the chosen template if it still exists, else the default template's, else the brand's colour alone.
pub fn effective_look(view: &mut View, kind: Kind, chosen: Option<TemplateId>) -> Result<Look> {
    let all = list(view, Some(kind))?;
    let template =
        all.iter().find(|template| Some(template.id) == chosen).or(all.iter().find(|template| template.is_default));
    template.map_or_else(|| Look::plain(view), |template| Ok(Look::clone(&template.look)))
}
