use crate::commerce::ledger::Sums;
use crate::commerce::reports::statement::{self, Statement};
use crate::types::values::Month;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/finance/statement.jinja")]
struct StatementPage {
    /// The month that is shown.
    month: Month,
    /// The earliest month with ledger entries, or `open_month` if there are none.
    first_month: Month,
    /// The month in which money is being booked now, and the latest that can be shown.
    open_month: Month,
    statements: Vec<Statement>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let sums = Sums::load(view)?;
    let open_month = view.workspace.open_month(view.now);
    let month = page.or_refuse(page.query.parsed::<Month>("month"))?.map_or(open_month, |month| month.min(open_month));
    let first_month = sums.iter().map(|sum| sum.month).min().unwrap_or(open_month);
    page.render(
        t!("Reports"),
        &StatementPage { month, first_month, open_month, statements: statement::of_month(&sums, month) },
    )
}
