//! Simulation steps for approval rules and requests.

use super::*;

impl World {
    pub(super) fn answer_request(&mut self, who: usize) -> String {
        let mut waiting = self.rows_of(who, "approvals");
        waiting.retain(|request| request["state"] == "waiting");
        waiting.sort_by_key(|request| text(&request["id"])[..14].to_owned());
        let Some(request) = self.pick(&waiting) else { return "has no request".into() };
        let verb = self.pick(&["approve", "approve", "reject"]).unwrap();
        let person = self.pick(&[0, 1, 1, 1]).unwrap();
        let person = &self.businesses[who].people[person];
        let status = person.post(&format!("/dashboard/approvals/{}/{verb}", text(&request["id"])), &[]).status;
        if verb == "approve" && status == 303 {
            assert_ne!(request["asker_id"], person.id(), "its asker approved it");
            self.approved += 1;
        }
        format!("{verb}s the request to {}: {status}", request["summary"])
    }

    pub(super) fn change_rule(&mut self, who: usize) -> String {
        let sum = self.pick(&["", "0", "2000", "20000"]).unwrap();
        let input = [("refunds_over", sum), ("currency", "IDR"), ("password", PASSWORD)];
        format!(
            "wants approval over {sum:?}: {}",
            self.owner(who).post(&format!("{SECURITY}/approvals"), &input).status
        )
    }

    /// A refund waits exactly as long as its request does, and one that was not approved never reaches a provider.
    pub(super) fn check_requests(&self) {
        let requests = self.rows("approvals");
        let refunds = self.rows("refunds");
        for refund in &refunds {
            let state = requests
                .iter()
                .find(|request| request["kind"] == "refund" && request["about"] == refund["id"])
                .map(|request| text(&request["state"]));
            assert_eq!(refund["waits_for"] == "approval", state.as_deref() == Some("waiting"), "{refund}");
            if state.is_some_and(|state| state != "approved") {
                assert!(refund["status"] != "succeeded" && !checks::is_true(&refund["is_sent"]), "{refund}");
            }
        }
    }
}
