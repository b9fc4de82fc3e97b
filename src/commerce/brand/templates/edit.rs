use diesel::prelude::*;
use serde_json::{Value, json};

use super::{Kind, Look, LookInput, Template, list};
use crate::infra::db::schema::templates;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, in_mode};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::Language;
use crate::types::values::{Colour, Json, Mode, TemplateId, text};

pub const MAX_TEMPLATES: usize = 100;

pub fn create(scope: &Scope, kind: &str, name: &str, is_default: bool, look: &LookInput) -> Result<Template> {
    scope.write(Action::EditCheckout, |change| {
        parse_fields!(kind = kind.parse(), name = text::name(name));
        let look = Look::plain(change)?.edited(look)?;
        add(change, kind, name, is_default, look)
    })
}

/// Copies a template. `language` is for the word "copy" in the new name.
pub fn duplicate(scope: &Scope, id: TemplateId, language: Language) -> Result<Template> {
    scope.write(Action::EditCheckout, |change| {
        let original = Template::get(change, id)?;
        // The original name is shortened to leave room for the suffix.
        let name = language.translate(t!("{name} (copy)", name = original.name.chars().take(70).collect::<String>()));
        add(change, original.kind, name, false, Look::clone(&original.look))
    })
}

pub fn update(scope: &Scope, id: TemplateId, name: Option<&str>, look: &LookInput) -> Result<Template> {
    scope.write(Action::EditCheckout, |change| edit(change, id, name, look))
}

pub fn edit(change: &mut Change, id: TemplateId, name: Option<&str>, look: &LookInput) -> Result<Template> {
    let old = Template::get(change, id)?;
    parse_fields!(name = name.map_or(Ok(old.name.clone()), text::name));
    let look = Json::new(Look::clone(&old.look).edited(look)?)?;
    let template = Template { name, look, updated_at: change.now, ..old.clone() };
    template.save(change)?;
    let entry = Entry::in_mode(
        AuditAction::TemplateUpdated,
        id,
        audit_msg!("{actor} edited the template {template}.", template = template.name),
    );
    change.audit_edit(entry, audit_values(&old), audit_values(&template))?;
    Ok(template)
}

pub fn make_default(scope: &Scope, id: TemplateId) -> Result<Template> {
    scope.write(Action::EditCheckout, |change| set_default(change, id))
}

pub fn set_default(change: &mut Change, id: TemplateId) -> Result<Template> {
    let template = Template { is_default: true, updated_at: change.now, ..Template::get(change, id)? };
    clear_default(change, template.kind)?;
    template.save(change)?;
    change.audit(Entry::in_mode(
        AuditAction::TemplateMadeDefault,
        id,
        audit_msg!(
            "{actor} made {template} the default {kind} template.",
            template = template.name,
            kind = template.kind.label().lowered()
        ),
    ))?;
    Ok(template)
}

pub fn delete(scope: &Scope, id: TemplateId) -> Result<Template> {
    scope.write(Action::EditCheckout, |change| {
        let template = Template::get(change, id)?;
        diesel::delete(in_mode!(change, templates).filter(templates::id.eq(id))).execute(change.db())?;
        change.audit(
            Entry::in_mode(
                AuditAction::TemplateDeleted,
                id,
                audit_msg!("{actor} deleted the template {template}.", template = template.name),
            )
            .before(audit_values(&template)),
        )?;
        Ok(template)
    })
}

/// Gives the brand's new colour to the templates that had its old one.
pub fn follow_brand_colour(change: &mut Change, old: &Colour, new: &Colour) -> Result<()> {
    for template in list(change, None)?.into_iter().filter(|template| old != new && template.look.accent_color == *old)
    {
        let look = Json::new(Look { accent_color: new.clone(), ..Look::clone(&template.look) })?;
        Template { look, updated_at: change.now, ..template }.save(change)?;
    }
    Ok(())
}

/// Copies the test templates of each kind of which live mode has none, for a workspace that first goes live.
pub fn copy_to_live_mode(change: &mut Change) -> Result<()> {
    let live = change.in_mode(Mode::Live, |view| list(view, None))?;
    let mut test = change.in_mode(Mode::Test, |view| list(view, None))?;
    test.retain(|template| live.iter().all(|other| other.kind != template.kind));
    change.in_live_mode(|change| {
        test.into_iter().try_for_each(|template| {
            insert(change, template.kind, template.name, template.is_default, Look::clone(&template.look)).map(drop)
        })
    })
}

/// Like [`insert`], but the first template of its kind becomes the default.
fn add(change: &mut Change, kind: Kind, name: String, is_default: bool, look: Look) -> Result<Template> {
    let is_first = list(change, Some(kind))?.is_empty();
    insert(change, kind, name, is_default || is_first, look)
}

pub fn insert(change: &mut Change, kind: Kind, name: String, is_default: bool, look: Look) -> Result<Template> {
    if list(change, Some(kind))?.len() >= MAX_TEMPLATES {
        return Err(Error::conflict(t!(
            "There are {most} {kind} templates already. Delete one first.",
            most = MAX_TEMPLATES,
            kind = kind.label().lowered()
        )));
    }
    if is_default {
        clear_default(change, kind)?;
    }
    let now = change.now;
    let template = Template {
        id: change.new_id(),
        kind,
        name,
        is_default,
        look: Json::new(look)?,
        created_at: now,
        updated_at: now,
    };
    template.insert(change)?;
    change.audit(
        Entry::in_mode(
            AuditAction::TemplateCreated,
            template.id,
            audit_msg!(
                "{actor} created the {kind} template {template}.",
                kind = kind.label().lowered(),
                template = template.name
            ),
        )
        .after(audit_values(&template)),
    )?;
    Ok(template)
}

fn clear_default(change: &mut Change, kind: Kind) -> Result<()> {
    let of_kind = in_mode!(change, templates).filter(templates::kind.eq(kind));
    Ok(diesel::update(of_kind).set(templates::is_default.eq(false)).execute(change.db()).map(drop)?)
}

fn audit_values(template: &Template) -> Value {
    let Look { accent_color, message, footer_text } = &*template.look;
    json!({ "name": template.name, "accent_color": accent_color, "message": message, "footer_text": footer_text })
}
