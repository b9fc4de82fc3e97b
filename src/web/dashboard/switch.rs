use crate::{
    error::parse_fields,
    web::{layout, prelude::*},
};

pub fn workspace(page: &SignedIn) -> Result<Reply> {
    let target = page.memberships.require(&page.platform, page.posted.id("target")?)?;
    page.switch_to(target.workspace().id);
    Ok(Reply::see_other(same_section(page)))
}

pub fn mode(page: &SignedIn) -> Result<Reply> {
    // The toggle that was pressed is that of the page's own workspace, whichever another tab has switched to.
    let workspace = page.memberships.require(&page.platform, page.posted.id("_workspace")?)?.workspace().id;
    parse_fields!(mode = page.posted.get("mode").parse());
    page.switch_to(workspace);
    page.switch_mode(workspace, mode);
    Ok(Reply::see_other(same_section(page)))
}

fn same_section(page: &SignedIn) -> &'static str {
    let referrer = || page.header("referer").and_then(|url| url.get(url.find("/dashboard")?..));
    layout::section_of(page.posted.find("from").or_else(referrer).unwrap_or_default())
}
