use crate::commerce::ledger::{Account, Sums};
use crate::commerce::payments::tax_sums;
use crate::commerce::reports::statement::{self, Statement};
use crate::types::values::{Money, Month};
use crate::web::prelude::*;

form! {
    pub struct StatementQuery {
        month: String = t!("Month"),
    }
}

#[derive(Template)]
#[template(path = "dashboard/finance/statement.jinja")]
struct StatementPage<'a> {
    page: &'a Dashboard,
    /// The month that is shown.
    month: Month,
    /// The earliest month with ledger entries, or `open_month` if there are none.
    first_month: Month,
    /// The month in which money is being booked now, and the latest that can be shown.
    open_month: Month,
    /// Each with the tax that its gross sales include.
    statements: Vec<(Statement, Money)>,
}

pub fn show(page: &Dashboard, query: Query<StatementQuery>) -> Result<Response> {
    let content = page.scope.snapshot().and_then(|mut view| {
        let view = &mut view;
        let sums = Sums::load(view)?;
        let open_month = view.workspace.open_month(view.now);
        let month = page.or_refuse(parsed!(query.month))?.map_or(open_month, |month: Month| month.min(open_month));
        let first_month = sums.iter().map(|sum| sum.month).min().unwrap_or(open_month);
        let taxes = tax_sums::load(view)?;
        let with_tax = |statement: Statement| {
            let tax = tax_sums::in_month(&taxes, month, statement.opening.currency);
            (statement, tax)
        };
        Ok(StatementPage {
            page,
            month,
            first_month,
            open_month,
            statements: statement::of_month(&sums, month).into_iter().map(with_tax).collect(),
        })
    })?;
    page.render(&content)
}

pub fn export(page: &Dashboard, query: Query<StatementQuery>) -> Result<Download> {
    page.download(&format!("{}-statement.csv", page.scope.mode()), || statement::export(&page.scope, &query.month))
}
