//! A held form's input in people's words. The server knows only the names of its fields, and not their labels.

/// Where a field's name does not read as its label.
const LABELS: &[(&str, &str)] = &[
    ("at", "Cancel"),
    ("confirm_slug", "Workspace slug"),
    ("confirm_slug_change", "Change the slug anyway"),
    ("due_at", "Due on"),
    ("emails", "Email addresses"),
    ("expires_in_sec", "Seconds until it expires"),
    ("interval_count", "Every"),
    ("overlap_hours", "Hours to keep the old key"),
    ("price_id", "Plan"),
    ("on_security_page", "Then open the Security page"),
    ("required", "Require it"),
    ("resume_at", "Resume on"),
    ("revoke_keys", "Revoke their keys"),
    ("unit_amount", "Unit price"),
    ("user_id", "Member"),
];
/// Fields whose value is chosen from a list, and is sent as a code.
const CHOICES: [&str; 9] = ["access", "at", "events", "interval", "kind", "reason", "role", "schedule", "step"];

/// Where a form goes, as in `Team › Members › Remove`.
pub fn destination(path: &str) -> String {
    let steps = path.split('/').skip(2).filter(|step| !step.contains('_'));
    steps
        .map(|step| {
            words(&step.replace('-', " "))
                .replace("Api ", "API ")
                .replace("Scim", "SCIM")
                .replace("Sso", "Single sign-on")
        })
        .collect::<Vec<_>>()
        .join(" › ")
}

pub fn label(name: &str) -> String {
    if let [_, row, part] = name.split('.').collect::<Vec<_>>()[..] {
        return format!(
            "Line {}: {}",
            row.parse().map_or(1, |row: u16| u32::from(row) + 1),
            label(part).to_lowercase()
        );
    }
    let known = LABELS.iter().find(|(known, _)| *known == name).map(|(_, label)| (*label).to_owned());
    known.unwrap_or_else(|| words(if is_reference(name) { name.trim_end_matches("_id") } else { name }))
}

/// What an id stands for is another workspace's data, so it is not looked up.
pub fn value(name: &str, value: &str) -> String {
    match value {
        _ if is_reference(name) => "As you chose".into(),
        _ if CHOICES.contains(&name) => words(value.trim_start_matches("plugipay.").trim_end_matches(".v1")),
        "on" => "Yes".into(),
        _ => value.into(),
    }
}

fn is_reference(name: &str) -> bool {
    name.ends_with("_id") && !["client_id", "external_id", "tax_id"].contains(&name)
}

fn words(code: &str) -> String {
    let mut letters = code.chars().map(|letter| if "_.".contains(letter) { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
