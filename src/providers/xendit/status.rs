//! A page says only that it was paid. Its channel, its refunds and its disputes are each asked for apart.

use serde_json::Value;

use super::{Xendit, refund_standing, succeeded};
use crate::{
    language::Phrase,
    providers::{
        Fault, Paid, PaidBy, Placed, Standing, TheirRefund,
        call::{id, items, money, text},
    },
};

const DISPUTED: Phrase =
    t!("The buyer disputes it. Answer in Xendit's dashboard before the deadline there, or it will be reversed.");

impl Xendit<'_> {
    pub(super) fn standing(&self, order: Placed) -> Result<Standing, Fault> {
        let (path, ours) =
            if self.uses_sessions { ("sessions", "reference_id") } else { ("v2/invoices", "external_id") };
        let page = match self.call(&format!("/{path}/{}", order.reference), &[], None)? {
            (404, _) => return Ok(Standing::Unpaid),
            reply => succeeded(reply)?,
        };
        match text(&page, "status") {
            _ if page[ours] != order.id => {
                return Err(Fault::Other(t!("of a provider" | "it answered about another order")));
            }
            "COMPLETED" | "PAID" | "SETTLED" => {}
            "EXPIRED" | "CANCELED" => return Ok(Standing::Closed),
            _ => return Ok(Standing::Unpaid),
        }
        let amount = page.get("paid_amount").filter(|paid| paid.is_number()).unwrap_or(&page["amount"]);
        let Some(money) = text(&page, "currency").parse().ok().and_then(|currency| money(amount, currency)) else {
            return Ok(Standing::Unreadable);
        };
        let payment_ref =
            if self.uses_sessions { id(&page, "payment_request_id") } else { Some(order.reference.into()) };
        // A session's channel takes another call, so it is asked once. An invoice's is on its page, and the first
        // release did not keep it.
        let by = if order.was_paid && self.uses_sessions { PaidBy::default() } else { self.paid_by(&page) };
        let mut paid = Paid::plainly(money, payment_ref, by);
        if order.was_paid {
            self.add_refunds(&mut paid)?;
            self.add_disputes(&mut paid, order, id(&page, "payment_id"))?;
        }
        Ok(Standing::Paid(paid))
    }

    /// A payment does not wait for this. Where the channel stays unknown, a refund is simply tried.
    fn paid_by(&self, page: &Value) -> PaidBy {
        let channel = if self.uses_sessions {
            let ask = |request| {
                self.call(&format!("/v3/payment_requests/{request}"), &[("api-version", "2024-11-11")], None).ok()
            };
            id(page, "payment_request_id").and_then(ask).and_then(|(_, request)| id(&request, "channel_code"))
        } else {
            id(page, "payment_channel").or_else(|| id(page, "payment_method"))
        };
        let is_one_way = matches!(text(page, "payment_method"), "BANK_TRANSFER" | "RETAIL_OUTLET")
            || channel
                .as_deref()
                .is_some_and(|code| code.ends_with("VIRTUAL_ACCOUNT") || ["ALFAMART", "INDOMARET"].contains(&code));
        PaidBy { channel, can_refund: !is_one_way }
    }

    fn add_refunds(&self, paid: &mut Paid) -> Result<(), Fault> {
        let Some(target) = &paid.payment_ref else { return Ok(()) };
        let listed = match self.call(&format!("/refunds?{}={target}&limit=100", self.refund_target()), &[], None)? {
            // A key that may not read refunds may not make them either.
            (403, _) => return Ok(()),
            reply => succeeded(reply)?,
        };
        let read = |refund: &Value| {
            Some(TheirRefund {
                key: id(refund, "reference_id").filter(|key| key.starts_with("rf_")).or_else(|| id(refund, "id"))?,
                amount: money(&refund["amount"], paid.money.currency)?.minor,
                standing: refund_standing(refund),
            })
        };
        paid.refunds = items(&listed, "data").filter_map(read).collect();
        Ok(())
    }

    /// Only a dispute that is lost moves money.
    fn add_disputes(&self, paid: &mut Paid, order: Placed, payment_id: Option<String>) -> Result<(), Fault> {
        let query = payment_id.as_ref().map_or(format!("search={}", order.id), |id| format!("payment_id={id}"));
        let listed = match self.call(&format!("/v1/disputes?{query}&limit=100"), &[], None)? {
            // Not every account has been given this API.
            (400 | 403 | 404, _) => return Ok(()),
            reply => succeeded(reply)?,
        };
        let is_ours = |dispute: &&Value| {
            text(dispute, "reference_id").starts_with(order.id)
                || payment_id.as_deref() == Some(text(dispute, "payment_id"))
        };
        for dispute in items(&listed, "data").filter(is_ours) {
            let amount =
                ["terminal", "initial"].iter().find_map(|stage| money(&dispute["amount"][stage], paid.money.currency));
            match text(dispute, "status") {
                "LOST" => paid.reversed += amount.unwrap_or(paid.money).minor,
                "WON" => {
                    paid.won_back +=
                        money(&dispute["amount"]["initial"], paid.money.currency).unwrap_or(paid.money).minor
                }
                _ => paid.warning = Some(DISPUTED),
            }
        }
        Ok(())
    }
}
