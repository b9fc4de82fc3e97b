//! Edit forms, which save only what their user changed.
//!
//! Such a form posts each field twice: as it is now, and as `_was_{name}` with the value that the form opened on. That
//! baseline tells the user's changes from those that a colleague saved in the meantime.

use std::future::{Ready, ready};
use std::marker::PhantomData;
use std::sync::Arc;

use actix_web::dev::Payload;
use actix_web::{FromRequest, HttpRequest};

use super::extract::{FormType, file_in, register_fields_and_get_body};
use crate::tenancy::workspaces::{Scope, View};
use crate::types::error::{ConflictCode, Error, Result};
use crate::types::i18n::{Language, Phrase};
use crate::web::fields::{FieldKind, FieldSpec, Fields};
use crate::web::http::body::Body;

pub const BASELINE_PREFIX: &str = "_was_";

/// Extracts an edit form.
pub struct Edit<T> {
    submission: Submission,
    body: Arc<Body>,
    form: PhantomData<T>,
}

impl<T: FormType> FromRequest for Edit<T> {
    type Error = Error;
    type Future = Ready<Result<Self>>;

    fn from_request(http: &HttpRequest, _: &mut Payload) -> Self::Future {
        let body = register_fields_and_get_body::<T>(http);
        ready(Ok(Self { submission: Submission::new::<T>(&body.fields), body, form: PhantomData }))
    }
}

impl<T: FormType> Edit<T> {
    /// For a form in which `key` says which object is edited. The baseline is of one object, so it is ignored if `key`
    /// names another. `key` itself is always among the changes.
    pub fn keyed_by(mut self, key: FieldSpec) -> Self {
        let is_another_object = self.submission.is_changed(&key);
        self.submission.baseline = self.submission.baseline.filter(|name| !is_another_object && name != key.name);
        self
    }

    /// The fields that the user changed. The others have their defaults, so `None` where they are optional.
    pub fn changes(&self) -> Result<T> {
        T::from_fields(&self.submission.applied_to(&Fields::default()))
    }

    /// `saved` with the user's changes applied, for a user's own profile, which has no scope. Fails if a field that
    /// they changed has been given another value since the form was opened.
    pub fn merge_unlocked(&self, saved: &T) -> Result<T> {
        let saved = saved.to_fields();
        self.submission.require_no_conflict(&saved, &[])?;
        T::from_fields(&self.submission.applied_to(&saved))
    }

    /// A scope whose write checks for a conflict while it holds the workspace's lock. `load` gives what is saved.
    pub fn checking_conflicts(
        &self,
        scope: &Scope,
        load: impl Fn(&mut View) -> Result<T> + Send + Sync + 'static,
    ) -> Scope {
        let submission = self.submission.clone();
        scope.with_precondition(move |view| submission.require_no_conflict(&load(view)?.to_fields(), &[]))
    }

    /// For a rule that replaces a whole object: what is saved with the user's changes applied, and a scope whose write
    /// is refused if that has gone out of date.
    pub fn merge(
        &self,
        scope: &Scope,
        load: impl Fn(&mut View) -> Result<T> + Send + Sync + 'static,
    ) -> Result<(Scope, T)> {
        self.merge_in(scope, Language::default(), &[], move |view, _| load(view))
    }

    /// Like [`Self::merge`], for a form with amounts, which each language writes in its own way. The user may have
    /// changed their language since the form was opened.
    pub fn merge_localized(
        &self,
        scope: &Scope,
        language: Language,
        load: impl Fn(&mut View, Language) -> Result<T> + Send + Sync + 'static,
    ) -> Result<(Scope, T)> {
        self.merge_in(scope, language, Language::ALL, load)
    }

    fn merge_in(
        &self,
        scope: &Scope,
        language: Language,
        baseline_languages: &'static [Language],
        load: impl Fn(&mut View, Language) -> Result<T> + Send + Sync + 'static,
    ) -> Result<(Scope, T)> {
        let submission = self.submission.clone();
        let merged = submission.applied_to(&load(&mut scope.view()?, language)?.to_fields());
        let form = T::from_fields(&merged)?;
        let scope = scope.with_precondition(move |view| {
            let saved = load(view, language)?.to_fields();
            let translations = baseline_languages.iter().map(|language| Ok(load(view, *language)?.to_fields()));
            submission.require_no_conflict(&saved, &translations.collect::<Result<Vec<_>>>()?)?;
            if submission.applied_to(&saved) == merged {
                return Ok(());
            }
            Err(Error::conflict(t!("Someone else saved this at the same moment. Check it, and save again.")))
        });
        Ok((scope, form))
    }

    pub fn file(&self, field: FieldSpec) -> Result<Option<&[u8]>> {
        file_in(&self.body, &field)
    }
}

/// What an edit form posted, with the baseline under the fields' own names.
#[derive(Clone)]
pub(super) struct Submission {
    fields: Vec<FieldSpec>,
    posted: Fields,
    baseline: Fields,
}

impl Submission {
    pub fn new<T: FormType>(posted: &Fields) -> Self {
        let baseline = posted
            .0
            .iter()
            .filter_map(|(name, value)| Some((name.strip_prefix(BASELINE_PREFIX)?.into(), value.clone())));
        Self { fields: T::fields(), posted: posted.clone(), baseline: Fields(baseline.collect()) }
    }

    fn has_baseline(&self, field: &FieldSpec) -> bool {
        !field.entries(&self.baseline).0.is_empty()
    }

    fn is_changed(&self, field: &FieldSpec) -> bool {
        let is_posted = !field.entries(&self.posted).0.is_empty();
        // A browser posts nothing for a checkbox that is not checked.
        let may_be_omitted = matches!(field.kind, FieldKind::Checkbox | FieldKind::Group(_));
        if self.has_baseline(field) {
            (is_posted || may_be_omitted) && differs(field, &self.posted, &self.baseline)
        } else {
            is_posted
        }
    }

    /// `saved`, with each field that the user changed replaced.
    pub fn applied_to(&self, saved: &Fields) -> Fields {
        let entries = self.fields.iter().flat_map(|field| {
            if self.is_changed(field) { entries_or_blank(field, &self.posted) } else { field.entries(saved).0 }
        });
        Fields(entries.collect())
    }

    /// The baseline with which to render the form. A changed field keeps its own until the user has been shown a
    /// conflict, after which saving again overrides the colleague's value.
    pub fn next_baseline(&self, saved: &Fields, is_conflict_shown: bool) -> Fields {
        let entries = self.fields.iter().filter(|field| !matches!(field.kind, FieldKind::Secret)).flat_map(|field| {
            let keeps_old_baseline = !is_conflict_shown && self.has_baseline(field) && self.is_changed(field);
            entries_or_blank(field, if keeps_old_baseline { &self.baseline } else { saved })
        });
        Fields(entries.collect())
    }

    /// `translations` are `saved` as other languages write it.
    fn require_no_conflict(&self, saved: &Fields, translations: &[Fields]) -> Result<()> {
        let conflicts = self.fields.iter().filter(|field| {
            self.has_baseline(field)
                && self.is_changed(field)
                && translations.iter().chain([saved]).all(|saved| differs(field, saved, &self.baseline))
                && differs(field, saved, &self.posted)
        });
        let conflicts = Vec::from_iter(conflicts.map(|field| describe_saved(field, saved)));
        if conflicts.is_empty() {
            return Ok(());
        }
        let message = t!(
            "Nothing was saved, because someone else changed the same thing while you were editing. {changes} Saving again replaces that with what the form shows now.",
            changes = Phrase::joined(conflicts, " ")
        );
        Err(Error::Conflict { code: ConflictCode::EditConflict, message })
    }
}

fn entries_or_blank(field: &FieldSpec, fields: &Fields) -> Vec<(String, String)> {
    let entries = field.entries(fields).0;
    if entries.is_empty() { vec![(field.name.to_string(), String::new())] } else { entries }
}

/// Compares a field's values, ignoring what a browser or a rule changes by itself: line endings, outer spaces and order.
fn differs(field: &FieldSpec, one: &Fields, other: &Fields) -> bool {
    let [one, other] = [one, other].map(|fields| {
        let entries =
            field.entries(fields).0.into_iter().map(|(name, value)| (name, value.trim().replace("\r\n", "\n")));
        let mut entries = Vec::from_iter(entries.filter(|(_, value)| !value.is_empty()));
        entries.sort();
        entries
    });
    one != other
}

fn describe_saved(field: &FieldSpec, saved: &Fields) -> Phrase {
    let label = &field.label;
    match (field.kind, saved.get(&field.name)) {
        (FieldKind::Group(_), _) => {
            let entries = field.entries(saved).0.into_iter().filter(|(_, value)| !value.is_empty());
            let values = entries.filter_map(|(name, value)| Some(field.describe(&name)?.value_in_words(&value)));
            t!("“{label}” is now “{value}”.", label, value = Phrase::joined(values, " · "))
        }
        (FieldKind::Reference | FieldKind::Checkbox, _) => t!("“{label}” was changed.", label),
        (_, "") => t!("“{label}” is now blank.", label),
        (_, value) => t!("“{label}” is now “{value}”.", label, value = field.value_in_words(value)),
    }
}
