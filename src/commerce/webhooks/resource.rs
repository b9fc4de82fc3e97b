use serde::Serialize;

use crate::tenancy::workspaces::View;
use crate::types::error::{Error, Result};

/// An object with a public JSON form, which is the same in events and in API responses.
pub trait Resource: Sized {
    type Public: Serialize + schemars::JsonSchema;

    /// Converts each row to its public form, in order. Related data is loaded once for all the rows.
    fn to_public_list(rows: &[Self], view: &mut View) -> Result<Vec<Self::Public>>;

    fn public(&self, view: &mut View) -> Result<Self::Public> {
        Self::to_public_list(std::slice::from_ref(self), view)?
            .pop()
            .ok_or_else(|| Error::unexpected("an object has no public form"))
    }
}

/// Declares an object's public form field by field, so that no column becomes public by accident. Data from another
/// table is named after `with`, and loaded once for a whole list.
macro_rules! resource {
    (
        $public:ident for $row:ty, |$this:ident, $view:ident| { $($field:ident: $type:ty = $value:expr,)+ }
        $(with $related:ident = |$rows:ident| $read:expr)?
    ) => {
        #[derive(serde::Serialize, schemars::JsonSchema)]
        #[serde(rename_all = "camelCase")]
        pub struct $public {
            $($field: $type,)+
            arn: String,
            account_id: $crate::types::values::WorkspaceId,
            mode: $crate::types::values::Mode,
        }

        impl $crate::commerce::webhooks::Resource for $row {
            type Public = $public;

            fn to_public_list(rows: &[Self], $view: &mut $crate::tenancy::workspaces::View) -> $crate::types::error::Result<Vec<$public>> {
                $(
                    if rows.is_empty() {
                        return Ok(Vec::new());
                    }
                    let $rows = rows.iter();
                    let $related = $read?;
                )?
                let region = $view.workspace.region;
                let account_id = $view.workspace.id;
                let mode = $view.mode;
                let public = |$this: &Self| {
                    // The object's full resource name, in the style of an Amazon ARN. `account_id` is the API's name
                    // for the workspace's id.
                    let arn = format!("forjio:plugipay:{region}:{account_id}:{}", $this.id);
                    Ok($public { $($field: $value,)+ arn, account_id, mode })
                };
                rows.iter().map(public).collect()
            }
        }
    };
}
pub(crate) use resource;
