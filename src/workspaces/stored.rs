/// Gives the row type of a table with modes `get` and `insert`, and with `editable` also `save`.
macro_rules! stored {
    ($row:ty, $table:ident, $id:ty) => {
        impl $row {
            pub fn get(view: &mut $crate::workspaces::View, id: $id) -> $crate::error::Result<Self> {
                Ok($crate::workspaces::in_mode!(view, $table)
                    .filter($table::id.eq(id))
                    .select(Self::as_select())
                    .first(view.db())?)
            }

            fn insert(&self, change: &mut $crate::workspaces::Change) -> $crate::error::Result<()> {
                let place = ($table::workspace_id.eq(change.workspace.id), $table::mode.eq(change.mode));
                Ok(diesel::insert_into($table::table).values((place, self)).execute(change.db()).map(drop)?)
            }
        }
    };
    ($row:ty, $table:ident, $id:ty, editable) => {
        $crate::workspaces::stored!($row, $table, $id);

        impl $row {
            fn save(&self, change: &mut $crate::workspaces::Change) -> $crate::error::Result<()> {
                let row = $crate::workspaces::in_mode!(change, $table).filter($table::id.eq(&self.id));
                Ok(diesel::update(row).set(self).execute(change.db()).map(drop)?)
            }
        }
    };
}
pub(crate) use stored;

/// Gives such a row type `by_ids`, which loads many in one query.
macro_rules! listed {
    ($row:ty, $table:ident, $id:ty) => {
        impl $row {
            pub fn by_ids(
                view: &mut $crate::workspaces::View,
                ids: impl IntoIterator<Item = $id>,
            ) -> $crate::error::Result<std::collections::HashMap<$id, Self>> {
                let ids = Vec::from_iter(ids);
                if ids.is_empty() {
                    return Ok(Default::default());
                }
                let wanted = $crate::workspaces::in_mode!(view, $table).filter($table::id.eq_any(ids));
                Ok(wanted.select(Self::as_select()).load(view.db())?.into_iter().map(|row| (row.id, row)).collect())
            }
        }
    };
}
pub(crate) use listed;
