//! What differs between Xendit's two kinds of payment page.

use super::api::Api;
use crate::commerce::gateways::{GatewayError, Order, OrderStatus, PlacedOrder, Started};

pub trait Protocol {
    fn create_page(&self, api: &Api, order: &Order) -> Result<Started, GatewayError>;

    /// The id of the order's page.
    fn find_page(&self, api: &Api, order_id: &str) -> Result<Option<String>, GatewayError>;

    /// Without refunds and disputes, which are asked for in the same way for both kinds.
    fn standing(&self, api: &Api, order: PlacedOrder) -> Result<OrderStatus, GatewayError>;

    /// A POST to this path stops the page from taking payments.
    fn cancel_path(&self, page_id: &str) -> String;

    /// An id of the right shape that no page has.
    fn unused_page_id(&self) -> &'static str;

    /// The field by which a refund names its payment.
    fn refund_field(&self) -> &'static str;

    fn can_be_paid_twice(&self) -> bool;
}
