//! A buyer is erased. The other steps go on refunding and reversing their payments.

use super::*;

impl World {
    pub(super) fn erase_a_buyer(&mut self, who: usize) -> String {
        let mut payments = self.rows_of(who, "payments");
        payments.retain(|payment| !payment["payer_email"].is_null());
        let Some(payment) = self.pick(&payments) else { return "has nobody to erase".into() };
        let sums = || ["ledger", "ledger_sums", "volumes", "fee_totals", "suspense"].map(|table| self.rows(table));
        let before = sums();
        let path = format!("/dashboard/customers/guests/{}/erase", text(&payment["id"]));
        let reply = self.owner(who).post(&path, &[("password", PASSWORD)]);
        assert_eq!(sums(), before);
        assert!(reply.status < 500 || reply.status == 503, "{}", reply.text());
        if reply.status == 303 && reply.destination().starts_with("/dashboard/payments/") {
            assert!(self.rows_of(who, "payments").iter().all(|row| row["payer_email"] != payment["payer_email"]));
            self.erased += 1;
        }
        format!("erases {}: {}", payment["payer_email"], reply.status)
    }
}
