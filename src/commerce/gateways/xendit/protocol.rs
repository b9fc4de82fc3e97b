//! What differs between Xendit's Invoices API and its Sessions API.

use super::api::Api;
use crate::commerce::gateways::{GatewayError, Order, OrderStatus, PaymentPage, PlacedOrder};

pub trait Protocol {
    fn create_page(&self, api: &Api, order: &Order) -> Result<PaymentPage, GatewayError>;

    /// The id of the order's payment page.
    fn find_page(&self, api: &Api, order_id: &str) -> Result<Option<String>, GatewayError>;

    /// The order's status, without refunds and disputes, which both APIs look up in the same way.
    fn order_status(&self, api: &Api, order: PlacedOrder) -> Result<OrderStatus, GatewayError>;

    /// A POST to this path stops the page from taking payments.
    fn cancel_path(&self, page_id: &str) -> String;

    /// A well-formed page id that no page has.
    fn nonexistent_page_id(&self) -> &'static str;

    /// The name of the field that identifies the payment in a refund request.
    fn refund_field(&self) -> &'static str;

    fn can_be_paid_twice(&self) -> bool;
}
