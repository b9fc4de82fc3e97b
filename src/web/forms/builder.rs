//! Renders a form in a template. A refused form gets its input and its errors back.

use std::borrow::Cow;
use std::fmt::{self, Display};

use askama::Template;
use askama::filters::{Escaper, Html, HtmlSafe};
use serde_json::{Value, json};

use super::control::{Control, Element};
use super::edit::{BASELINE_PREFIX, Submission};
use super::extract::FormType;
use super::long_menus::LongMenu;
use crate::identity::MIN_PASSWORD_LENGTH;
use crate::types::error::{ConflictCode, Error};
use crate::types::i18n::{Language, Phrase};
use crate::types::values::text::Choice;
use crate::types::values::{Region, Zone, random_token};
use crate::web::fields::{FieldSpec, Fields};
use crate::web::http::request::Request;

/// Displaying it renders the form's hidden fields, which name the request's user, workspace and mode.
pub struct FormBuilder<'a> {
    request: &'a Request,
    /// Blank for the filters of a list.
    pub action: String,
    /// The values to show, if there are any other than each control's own initial one.
    values: Option<Cow<'a, Fields>>,
    baseline: Fields,
    has_input: bool,
}

#[derive(Template)]
#[template(path = "components/button.jinja")]
pub struct Button<'a> {
    form: FormBuilder<'a>,
    label: Phrase,
    class: &'a str,
    question: Option<Phrase>,
    is_asked_by_script: bool,
}

impl<'a> FormBuilder<'a> {
    /// A form that posts to `action`, showing what was just posted there or the draft that was kept for it.
    pub fn post(request: &'a Request, action: String) -> Self {
        let values = if request.method.is_safe() {
            let draft = request.cookies.borrow_mut().session.draft.take_if(|(meant_for, _)| *meant_for == action);
            draft.map(|(_, fields)| Cow::Owned(fields))
        } else {
            (request.path == action).then_some(Cow::Borrowed(&request.body.fields))
        };
        Self { request, action, has_input: values.is_some(), values, baseline: Fields::default() }
    }

    pub fn filters(request: &'a Request) -> Self {
        let values = Some(Cow::Borrowed(&request.query));
        Self { request, action: String::new(), values, baseline: Fields::default(), has_input: true }
    }

    /// Opens the form on what is saved, for a handler that extracts an [`super::Edit`]. After a refusal it shows the
    /// user's changes on top of that.
    pub fn editing<T: FormType>(self, saved: &T) -> Self {
        let saved = saved.to_fields();
        let input = self.values.unwrap_or_default();
        let submission = Submission::new::<T>(&input);
        let refusal = self.request.refusal.get();
        let is_conflict_shown =
            refusal.is_some_and(|refusal| refusal.conflict_code() == Some(ConflictCode::EditConflict));
        let mut values = submission.applied_to(&saved);
        // Inputs that belong to another type, such as the picker's search box, keep what was typed.
        values.0.extend(input.filter(|name| T::fields().iter().all(|field| field.describe(name).is_none())).0);
        Self { values: Some(Cow::Owned(values)), baseline: submission.next_baseline(&saved, is_conflict_shown), ..self }
    }

    /// Like [`Self::editing`], for a form that creates an object when none is saved.
    pub fn editing_if_saved<T: FormType>(self, saved: &Option<T>) -> Self {
        if let Some(saved) = saved { self.editing(saved) } else { self }
    }

    /// The whole form as one button.
    pub fn button(self, label: Phrase, class: &'a str) -> Button<'a> {
        Button { form: self, label, class, question: None, is_asked_by_script: false }
    }

    /// Whether the form was just submitted, or has a draft that was kept during reauthentication.
    pub fn has_input(&self) -> bool {
        self.has_input
    }

    pub fn problem(&self, name: &str) -> Option<&'a Phrase> {
        let Some(Error::Invalid(problems)) = self.request.refusal.get().filter(|_| self.has_input) else { return None };
        problems.iter().find(|problem| problem.field == name).map(|problem| &problem.message)
    }

    /// Whether the form shows `value` for the field, as one of several checkboxes or radio buttons.
    pub fn has_value(&self, field: FieldSpec, value: impl ToString) -> bool {
        self.values.as_ref().is_some_and(|values| values.0.contains(&(field.name.into(), value.to_string())))
    }

    /// Whether the form shows any text for the field.
    pub fn is_filled(&self, field: FieldSpec) -> bool {
        self.values.as_ref().is_some_and(|values| !values.get(&field.name).is_empty())
    }

    fn control(&self, element: Element<'a>, field: FieldSpec) -> Control<'_> {
        let problem = self.problem(&field.name);
        Control::new(element, field, &self.action, self.values.as_deref(), problem)
    }

    pub fn text(&self, field: FieldSpec) -> Control<'_> {
        self.input("text", field)
    }

    /// An `<input>` of that type.
    pub fn input(&self, kind: &'a str, field: FieldSpec) -> Control<'_> {
        self.control(Element::Input(kind), field)
    }

    pub fn new_password(&self, field: FieldSpec) -> Control<'_> {
        let hint = t!("At least {least} characters. A few words work well.", least = MIN_PASSWORD_LENGTH);
        self.input("password", field).hint(hint).autocomplete("new-password")
    }

    pub fn amount(&self, field: FieldSpec) -> Control<'_> {
        self.text(field).attribute("inputmode", "decimal").autocomplete("off")
    }

    pub fn textarea(&self, field: FieldSpec) -> Control<'_> {
        self.control(Element::Textarea, field)
    }

    pub fn checkbox(&self, field: FieldSpec) -> Control<'_> {
        self.control(Element::Checkbox, field)
    }

    pub fn select(&self, field: FieldSpec) -> Control<'_> {
        self.control(Element::Select, field)
    }

    pub fn choice<T: Choice>(&self, field: FieldSpec, choices: &[T]) -> Control<'_> {
        self.select(field).choices(choices)
    }

    /// A menu of currencies, with those that are common in `region` first.
    pub fn currency(&self, field: FieldSpec, region: &Region) -> Control<'_> {
        self.select(field).rendered(LongMenu::Currencies.html(*region))
    }

    pub fn language(&self, field: FieldSpec) -> Control<'_> {
        self.choice(field, Language::ALL)
    }

    /// A menu of timezones, with those of `region` first.
    pub fn timezone(&self, field: FieldSpec, region: &Region) -> Control<'_> {
        self.select(field).rendered(LongMenu::Timezones.html(*region))
    }

    /// A menu of regions. Choosing one makes a script set the form's currency and timezone to match.
    pub fn region(&self, field: FieldSpec) -> Control<'_> {
        let local_values = Region::ALL.iter().map(|region| {
            let currencies = region.common_currencies().map(|currency| currency.to_string());
            let timezones = Vec::from_iter(region.timezones().iter().map(Zone::as_str));
            (region.as_str(), json!({ "default_currency": currencies, "timezone": timezones }))
        });
        self.choice(field, Region::ALL).attribute("data-local", Value::from_iter(local_values))
    }
}

impl Button<'_> {
    /// Asks for confirmation first: in a dialog, or with a checkbox when scripts are off.
    pub fn ask(self, question: Phrase) -> Self {
        Self { is_asked_by_script: true, ..self.guard(question) }
    }

    /// Asks for confirmation with a checkbox only, for a routine action that a dialog would slow down.
    pub fn guard(self, question: Phrase) -> Self {
        Self { question: Some(question), ..self }
    }
}

impl Display for FormBuilder<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut hidden = |name: &str, value: &str| {
            out.write_str("<input type=\"hidden\" name=\"")?;
            Html.write_escaped_str(&mut *out, name)?;
            out.write_str("\" value=\"")?;
            Html.write_escaped_str(&mut *out, value)?;
            out.write_str("\">")
        };
        let workspace = self.request.workspace.borrow();
        if self.action.is_empty() {
            // A browser replaces the query of a GET form's action, so the mode has to be a field.
            return workspace.as_ref().map_or(Ok(()), |workspace| hidden("mode", workspace.mode.as_str()));
        }
        hidden("_csrf", &self.request.cookies.borrow_mut().csrf_for(self.request.user_id.get()))?;
        if let Some(workspace) = &*workspace {
            hidden("_workspace", workspace.id.as_str())?;
            hidden("_mode", workspace.mode.as_str())?;
        }
        hidden("_once", self.request.once_token.get_or_init(random_token))?;
        self.baseline.0.iter().try_for_each(|(name, value)| hidden(&format!("{BASELINE_PREFIX}{name}"), value))
    }
}

impl HtmlSafe for FormBuilder<'_> {}
impl HtmlSafe for Button<'_> {}
