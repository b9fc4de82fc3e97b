use crate::web::prelude::*;

pub fn show(_page: &Dashboard) -> Result<Reply> {
    Ok(Reply::see_other("/dashboard/workspaces"))
}
