//! The sample customers and their purchases.

use chrono::TimeDelta;
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::ACCENT_COLOR;
use crate::commerce::brand::templates::{self, LookInput};
use crate::commerce::customers::{self, Customer, CustomerInput};
use crate::commerce::payments::checkout::{self, NewSession, Session};
use crate::commerce::payments::invoices::{self, InvoiceInput};
use crate::commerce::payments::lines::LineInput;
use crate::commerce::payments::tax::TaxInput;
use crate::commerce::payments::{close_invoice, refunds};
use crate::commerce::subscriptions::plans::{self, NewPlan, NewPrice, PlanDetails};
use crate::commerce::subscriptions::{self, NewSubscription};
use crate::infra::db::Paging;
use crate::tenancy::workspaces::Scope;
use crate::types::error::Result;
use crate::types::values::{Amount, Decimal, Mode, Tax, Timestamp};

const CUSTOMER_NAMES: [&str; 10] =
    ["Bakery", "Bookshop", "Café", "Clinic", "Florist", "Gallery", "Hostel", "Studio", "Warung", "Workshop"];
/// Each product, with its price in Singapore dollars.
const GOODS: [(&str, i64); 5] = [
    ("House blend, 250 g", 9),
    ("Single origin, 1 kg", 32),
    ("Gift box", 25),
    ("Tasting class", 40),
    ("Brewing kit", 58),
];

/// Generates the sales of one workspace in one mode.
pub struct Shop {
    scope: Scope,
    customers: Vec<Customer>,
    max_daily_sales: i64,
    rng: SmallRng,
}

impl Shop {
    /// Creates the shop's customers, a checkout template, a monthly plan and three subscriptions.
    pub fn open(scope: Scope, max_daily_sales: i64) -> Result<Self> {
        let create_customer = |kind: &str| {
            let name = format!("Sample {kind}");
            let email = format!("{}@example.com", deunicode::deunicode(kind));
            customers::create(
                &scope,
                &CustomerInput { name: Some(&name), email: Some(&email), ..CustomerInput::default() },
            )
        };
        let customers = CUSTOMER_NAMES.into_iter().map(create_customer).collect::<Result<_>>()?;
        let shop =
            Self { customers, max_daily_sales, rng: SmallRng::seed_from_u64(max_daily_sales.unsigned_abs()), scope };
        let look = LookInput {
            accent_color: Some(ACCENT_COLOR),
            message: Some("Thank you for your order."),
            footer_text: Some("This is sample data."),
        };
        templates::create(&shop.scope, "checkout", "Sample brand", true, &look)?;

        let details = PlanDetails { name: Some("Sample monthly box"), ..PlanDetails::default() };
        let plan = plans::create(
            &shop.scope,
            &NewPlan {
                details,
                interval: "month",
                interval_count: "",
                prices: vec![NewPrice { currency: "", amount: shop.price(30), tax: None }],
            },
        )?;
        let prices = plans::prices_of(&mut shop.scope.view()?, &[plan.id])?;
        for (customer, trial_days) in shop.customers.iter().zip(["", "7", "20"]) {
            let input = NewSubscription {
                customer_id: customer.id.as_str(),
                price_id: prices[0].id.as_str(),
                trial_days,
                ..Default::default()
            };
            subscriptions::create(&shop.scope, &input)?;
        }
        Ok(shop)
    }

    /// Makes a random number of sales about 150 minutes apart, refunds a few, and marks open invoices as paid.
    pub fn sell_for_a_day(&mut self, first_sale_from: Timestamp) -> Result<()> {
        for sale in 0..self.rng.random_range(self.max_daily_sales / 4..=self.max_daily_sales) {
            let time = first_sale_from + TimeDelta::minutes(sale * 150 + self.rng.random_range(0..120));
            self.scope.platform().clock.set(Some(time));
            let mut session = self.create_checkout()?;
            let buyer = self.buyer_scope(&session)?;
            if self.scope.mode() == Mode::Test {
                checkout::simulate(&buyer, session.id, checkout::Outcome::Succeed, "")?;
                continue;
            }
            checkout::report_transfer(&buyer, session.id, "")?;
            session = checkout::confirm_transfer(&self.scope, session.id)?;
            if let Some(payment) = session.payment_id.filter(|_| self.rng.random_ratio(1, 15)) {
                let amount = self.rng.random_bool(0.5).then(|| self.price(5));
                refunds::create(
                    &self.scope,
                    &refunds::NewRefund { payment_id: payment, amount, reason: "", is_by_hand: false },
                )?;
            }
        }
        let open = invoices::Filter { status: Some(invoices::Status::Open), ..Default::default() };
        let unpaid = invoices::list(&mut self.scope.view()?, &open, Paging::newest(10))?.rows;
        // The second subscriber never pays, so that some invoices are past due.
        let mut paying = unpaid.iter().filter(|invoice| invoice.customer_id != self.customers[1].id);
        paying.try_for_each(|invoice| close_invoice::mark_paid(&self.scope, invoice.id).map(drop))
    }

    /// Leaves an open checkout, a transfer to confirm, a draft invoice and an open invoice.
    pub fn create_pending_items(&mut self) -> Result<()> {
        self.create_checkout()?;
        if self.scope.mode() == Mode::Live {
            let session = self.create_checkout()?;
            checkout::report_transfer(&self.buyer_scope(&session)?, session.id, "")?;
        }
        for (customer_index, finalize) in [(3, false), (4, true)] {
            let lines = vec![self.random_line(0), self.random_line(1)];
            let tax = Some(TaxInput::Exact(Tax { name: Some("PPN".into()), ..Tax::at(Decimal::whole(11)) }));
            invoices::create(
                &self.scope,
                &InvoiceInput {
                    customer_id: self.customers[customer_index].id.as_str(),
                    lines,
                    tax,
                    ..Default::default()
                },
                finalize,
            )?;
        }
        Ok(())
    }

    fn create_checkout(&mut self) -> Result<Session> {
        let line = self.random_line(0);
        let customer = self.customers[self.rng.random_range(0..CUSTOMER_NAMES.len())].id;
        let input = NewSession {
            description: line.description,
            line_items: vec![line],
            customer_id: customer.as_str(),
            ..Default::default()
        };
        checkout::create(&self.scope, &input)
    }

    fn buyer_scope(&self, session: &Session) -> Result<Scope> {
        Ok(Scope::of_buyer(self.scope.platform(), self.scope.workspace().slug.as_str(), |view| {
            Session::get(view, session.id)
        })?
        .0)
    }

    fn random_line(&mut self, index: usize) -> LineInput<'static> {
        let (description, dollars) = GOODS[self.rng.random_range(0..GOODS.len())];
        LineInput {
            index,
            description,
            quantity: Ok(Some(Decimal::whole(self.rng.random_range(1..4)))),
            unit_amount: self.price(dollars),
        }
    }

    /// An amount worth about that many Singapore dollars, in the shop's currency.
    fn price(&self, dollars: i64) -> Amount<'static> {
        Amount::Minor(dollars * if self.scope.workspace().default_currency.decimals() == 0 { 10_000 } else { 100 })
    }
}
