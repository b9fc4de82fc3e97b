use diesel::prelude::*;
use serde_json::{Value, json};

use super::{Brand, images, templates};
use crate::identity::former_addresses;
use crate::identity::users::{self, Person};
use crate::infra::db::schema::brands;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Actor, Alert, Change, Scope, in_mode, memberships};
use crate::types::error::{Result, parse_fields};
use crate::types::i18n::{AuditMessage, Language};
use crate::types::paths;
use crate::types::values::{Email, ImageId, Mode, phone, text};

#[derive(Clone, Copy)]
pub enum Logo<'a> {
    File(&'a [u8]),
    /// The URL of an image that was uploaded through the API.
    Url(&'a str),
    Removed,
}

/// An edit of the brand. `None` leaves a field as it is, and blank clears it.
#[derive(Default)]
pub struct BrandInput<'a> {
    pub name: Option<&'a str>,
    pub logo: Option<Logo<'a>>,
    pub accent_color: Option<&'a str>,
    pub tagline: Option<&'a str>,
    pub reply_to: Option<&'a str>,
    pub phone: Option<&'a str>,
    pub privacy_url: Option<&'a str>,
    /// The workspace's language for buyers, in both modes. Blank leaves it as it is.
    pub language: Option<&'a str>,
}

/// Updates the brand in both modes. A test API key changes only test mode, once the workspace has been live.
pub fn update(scope: &Scope, input: &BrandInput) -> Result<Brand> {
    scope.require(Action::EditCheckout)?;
    let file = if let Some(Logo::File(file)) = input.logo { Some(file) } else { None };
    let uploaded = file.map(|file| images::prepare_logo_file(scope.platform(), file)).transpose()?;
    scope.write(Action::EditCheckout, |change| {
        // `None` keeps the logo, and `Some(None)` removes it.
        let logo = match (input.logo, &uploaded) {
            (_, Some(image)) => Some(Some(images::add(change, image)?)),
            (Some(Logo::Url(url)), _) => Some(Some(images::find_by_url(change, "logo", url)?.0)),
            (logo_input, _) => logo_input.map(|_| None),
        };
        set_language(change, input.language.unwrap_or_default())?;
        let is_test_only =
            matches!(change.actor, Actor::Key { .. }) && change.mode == Mode::Test && change.workspace.has_been_live;
        let edit = |change: &mut Change| edit(change, input, logo);
        if is_test_only { edit(change) } else { change.in_each_mode(edit) }?;
        Brand::of(change)
    })
}

/// Edits the brand of the change's own mode. See [`Brand::edited`] for `logo`.
pub fn edit(change: &mut Change, input: &BrandInput, logo: Option<Option<ImageId>>) -> Result<()> {
    let old = Brand::of(change)?;
    save_if_changed(change, &old, &old.clone().edited(input, logo)?, audit_msg!("{actor} changed the brand."))
}

pub fn set_language(change: &mut Change, tag: &str) -> Result<()> {
    parse_fields!(language = text::optional(tag, Language::parse_selectable));
    let language = language.unwrap_or(change.workspace.language);
    let old = std::mem::replace(&mut change.workspace.language, language);
    let entry = Entry::new(
        AuditAction::BrandLanguageChanged,
        change.workspace.id,
        audit_msg!("{actor} changed the language for buyers."),
    );
    change.audit_edit(entry, json!({ "language": old }), json!({ "language": language })).map(drop)
}

/// Clears the reply-to address if it is a departing member's, so that buyers' replies do not reach them.
pub fn on_member_left(change: &mut Change, person: &Person) -> Result<()> {
    let old = Brand::of(change)?;
    let Some(address) = old.reply_to.clone() else { return Ok(()) };
    if !belongs_to(change, &address, person)? {
        return Ok(());
    }
    let message = audit_msg!("{actor} cleared the reply-to email for buyers, since {address} has left.", address);
    change.as_system(|change| {
        save_if_changed(change, &old, &Brand { reply_to: None, ..old.clone() }, message.clone())?;
        if change.mode == Mode::Test {
            return Ok(());
        }
        let subject = t!("{workspace} needs a new reply-to email", workspace = change.workspace.name);
        change.alert(Alert { subject, message, facts: Vec::new(), page: paths::BRAND.into() })
    })
}

/// Whether the address is this person's. A former address counts, unless it now belongs to a current member.
fn belongs_to(change: &mut Change, address: &Email, person: &Person) -> Result<bool> {
    if *address == person.email {
        return Ok(true);
    } else if !former_addresses::includes(&change.platform, person.id, address)? {
        return Ok(false);
    }
    let current_owner_of_address = users::by_email(&change.platform, address)?.filter(|user| user.email_verified);
    Ok(current_owner_of_address.map(|user| memberships::role_of(change, user.id)).transpose()?.flatten().is_none())
}

fn save_if_changed(change: &mut Change, old: &Brand, new: &Brand, message: AuditMessage) -> Result<()> {
    if !change.audit_edit(
        Entry::in_mode(AuditAction::BrandUpdated, change.workspace.id, message),
        old.audit_values(),
        new.audit_values(),
    )? {
        return Ok(());
    }
    diesel::delete(in_mode!(change, brands)).execute(change.db())?;
    diesel::insert_into(brands::table)
        .values((brands::workspace_id.eq(change.workspace.id), brands::mode.eq(change.mode), new))
        .execute(change.db())?;
    if change.mode == Mode::Live {
        change.workspace.logo_id = new.logo_id;
    }
    let [old_colour, new_colour] = [old, new].map(|brand| brand.accent_color.clone().unwrap_or_default());
    templates::follow_brand_colour(change, &old_colour, &new_colour)
}

impl Brand {
    /// This brand with the edit applied. A `logo` of `None` keeps the logo, and `Some(None)` removes it.
    pub fn edited(self, input: &BrandInput, logo: Option<Option<ImageId>>) -> Result<Self> {
        parse_fields! {
            name = text::edited(input.name, self.name, text::name),
            accent_color = text::edited(input.accent_color, self.accent_color, str::parse),
            tagline = text::edited(input.tagline, self.tagline, |tagline| text::line(tagline, 120)),
            reply_to = text::edited(input.reply_to, self.reply_to, str::parse),
            phone = text::edited(input.phone, self.phone, phone::parse),
            privacy_url = text::edited(input.privacy_url, self.privacy_url, text::web_url),
        }
        Ok(Self { name, logo_id: logo.unwrap_or(self.logo_id), accent_color, tagline, reply_to, phone, privacy_url })
    }

    fn audit_values(&self) -> Value {
        let Self { name, logo_id, accent_color, tagline, reply_to, phone, privacy_url } = self;
        json!({
            "name": name, "logo": logo_id, "colour": accent_color, "tagline": tagline, "reply_to": reply_to,
            "phone": phone, "privacy_url": privacy_url,
        })
    }
}
