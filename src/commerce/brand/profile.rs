use diesel::prelude::*;
use serde::{Deserialize, Serialize};

use crate::infra::db::schema::brands;
use crate::tenancy::workspaces::{View, in_mode};
use crate::types::error::Result;
use crate::types::values::{Colour, Email, ImageId};

/// A workspace's brand. Each mode has its own, so that a test API key cannot change what live buyers see.
#[derive(Clone, Default, PartialEq, Queryable, Selectable, Insertable, Serialize, Deserialize)]
#[diesel(table_name = brands)]
pub struct Brand {
    /// The name that buyers see, in place of the workspace's.
    pub name: Option<String>,
    pub logo_id: Option<ImageId>,
    /// The colour to use where no template sets one.
    pub accent_color: Option<Colour>,
    pub tagline: Option<String>,
    pub reply_to: Option<Email>,
    pub phone: Option<String>,
    /// The business's privacy policy, which buyers' pages and emails link to.
    pub privacy_url: Option<String>,
}

impl Brand {
    pub fn of(view: &mut View) -> Result<Self> {
        Ok(in_mode!(view, brands).select(Self::as_select()).first(view.db()).optional()?.unwrap_or_default())
    }

    /// The business name that buyers see.
    pub fn current_name(view: &mut View) -> Result<String> {
        Ok(Self::of(view)?.shown_name(view))
    }

    pub fn shown_name(&self, view: &View) -> String {
        self.name.as_ref().unwrap_or(&view.workspace.name).clone()
    }

    pub fn logo_url(&self, view: &View) -> Option<String> {
        self.logo_id.map(|id| view.platform.config.url(&view.workspace.image_path(id)))
    }
}
