/// One of a workspace's tables. Each list of columns is separated by spaces, and leaves out `workspace_id`. Every column
/// is in exactly one of `exported`, `secret` and `internal`.
pub struct Table {
    pub name: &'static str,
    pub effects: Effects,
    /// The file in the workspace's ZIP that has its rows. Blank if nothing is exported.
    pub file: &'static str,
    /// An entry is `column`, or `column:field` if its field in the ZIP is not the column's name in camel case.
    pub exported: &'static str,
    /// Encrypted values and hashes of secrets, which never leave the server.
    pub secret: &'static str,
    /// Bookkeeping, and what can be derived from other columns.
    pub internal: &'static str,
    /// The columns that can hold a buyer's personal data.
    pub about_buyers: &'static str,
    /// The columns that can hold the personal data of a member or of someone who was invited.
    pub about_members: &'static str,
}

/// What happens to a table's rows when a member leaves, and when the workspace is archived or restored.
pub struct Effects {
    pub departure: Effect,
    pub archive: Effect,
    pub restore: Effect,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    Unchanged,
    /// With a sentence that says how.
    Changed(&'static str),
}

impl Table {
    /// Each exported column, with the field that has it in the ZIP.
    pub fn exported_fields(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.exported.split_whitespace().map(|entry| match entry.split_once(':') {
            Some((column, field)) => (column, field.into()),
            None => (entry, camel_case(entry)),
        })
    }
    pub(super) const fn new(name: &'static str, effects: Effects) -> Self {
        Self { name, effects, file: "", exported: "", secret: "", internal: "", about_buyers: "", about_members: "" }
    }

    pub(super) const fn exported(self, file: &'static str, exported: &'static str) -> Self {
        Self { file, exported, ..self }
    }

    pub(super) const fn secret(self, secret: &'static str) -> Self {
        Self { secret, ..self }
    }

    pub(super) const fn internal(self, internal: &'static str) -> Self {
        Self { internal, ..self }
    }

    pub(super) const fn about_buyers(self, about_buyers: &'static str) -> Self {
        Self { about_buyers, ..self }
    }

    pub(super) const fn about_members(self, about_members: &'static str) -> Self {
        Self { about_members, ..self }
    }
}

fn camel_case(column: &str) -> String {
    let mut words = column.split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| name + &word[..1].to_uppercase() + &word[1..])
}
