use serde::Serialize;

use crate::{error::Result, workspaces::View};

/// An object with a public JSON form, the same in events and in API replies.
pub trait Resource {
    type Public: Serialize + schemars::JsonSchema;

    fn public(&self, view: &mut View) -> Result<Self::Public>;
}

/// Declares that form field by field, so that no column becomes public by accident.
macro_rules! resource {
    ($public:ident for $row:ty, |$this:ident, $view:ident| { $($field:ident: $type:ty = $value:expr,)+ }) => {
        #[derive(serde::Serialize, schemars::JsonSchema)]
        #[serde(rename_all = "camelCase")]
        pub struct $public {
            $($field: $type,)+
            arn: String,
            account_id: $crate::values::WorkspaceId,
            mode: $crate::values::Mode,
        }

        impl $crate::webhooks::Resource for $row {
            type Public = $public;

            fn public(&self, $view: &mut $crate::workspaces::View) -> $crate::error::Result<$public> {
                let $this = self;
                let arn = format!("forjio:plugipay:{}:{}:{}", $view.workspace.region, $view.workspace.id, $this.id);
                Ok($public { $($field: $value,)+ arn, account_id: $view.workspace.id, mode: $view.mode })
            }
        }
    };
}
pub(crate) use resource;
