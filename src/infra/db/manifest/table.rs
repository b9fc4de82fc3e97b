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
    /// The column with the id of a buyer's customer, checkout, invoice, payment or the like. Blank if no column says
    /// whose a row is. The exported rows that it finds are in the buyer's copy of their data.
    pub buyer_key: &'static str,
    /// The columns that can hold a buyer's personal data, which `erasure` removes. An entry is `column` if its blank
    /// value is null, and otherwise `column=value`.
    pub about_buyers: &'static str,
    pub erasure: Erasure,
    /// The columns with a buyer's personal data that are part of an issued invoice or receipt, and so stay.
    pub on_documents: &'static str,
    /// The columns that can hold the personal data of a member or of someone who was invited.
    pub about_members: &'static str,
}

/// How a buyer's personal data is removed from a table.
#[derive(Clone, Copy, PartialEq)]
pub enum Erasure {
    ClearColumns,
    DeleteRows,
    /// By a step of its own in `workflows::buyer_data`, since the data is inside JSON, a file or an encrypted value.
    Custom,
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

    pub fn has_column(&self, name: &str) -> bool {
        let listed = [self.exported, self.secret, self.internal].into_iter().flat_map(str::split_whitespace);
        listed.map(|entry| entry.split_once(':').map_or(entry, |(column, _)| column)).any(|column| column == name)
    }

    /// Each column of `about_buyers`, with its blank value unless that is null.
    pub fn erased_columns(&self) -> impl Iterator<Item = (&'static str, Option<&'static str>)> + use<> {
        let entries = self.about_buyers.split_whitespace();
        entries.map(|entry| entry.split_once('=').map_or((entry, None), |(column, blank)| (column, Some(blank))))
    }

    /// Every column that can hold a buyer's personal data, whether an erasure removes it or it stays.
    pub fn buyer_columns(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.erased_columns().map(|(column, _)| column).chain(self.on_documents.split_whitespace())
    }

    pub(super) const fn new(name: &'static str, effects: Effects) -> Self {
        Self {
            name,
            effects,
            file: "",
            exported: "",
            secret: "",
            internal: "",
            buyer_key: "",
            about_buyers: "",
            erasure: Erasure::ClearColumns,
            on_documents: "",
            about_members: "",
        }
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

    pub(super) const fn buyer_key(self, buyer_key: &'static str) -> Self {
        Self { buyer_key, ..self }
    }

    pub(super) const fn about_buyers(self, erasure: Erasure, about_buyers: &'static str) -> Self {
        Self { erasure, about_buyers, ..self }
    }

    pub(super) const fn on_documents(self, on_documents: &'static str) -> Self {
        Self { on_documents, ..self }
    }

    pub(super) const fn about_members(self, about_members: &'static str) -> Self {
        Self { about_members, ..self }
    }
}

pub fn camel_case(column: &str) -> String {
    let mut words = column.split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| name + &word[..1].to_uppercase() + &word[1..])
}
