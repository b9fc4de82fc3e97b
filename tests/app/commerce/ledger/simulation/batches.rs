//! Simulation steps for paying out in batches.

use super::*;

impl World {
    /// Sends one region's payouts in one currency. Those that purged workspaces left go too, and are never settled,
    /// so they stay on the lists.
    pub(super) fn send_a_batch(&mut self, who: usize) -> String {
        let mut payouts = (0..BUSINESSES).flat_map(|offset| self.rows_of((who + offset) % BUSINESSES, "payouts"));
        let Some(due) = payouts.find(|payout| payout["status"] == "pending") else {
            return "has no payout".into();
        };
        let workspace = self.rows("workspaces").into_iter().find(|row| row["id"] == due["workspace_id"]).unwrap();
        let currency = text(&due["currency"]);
        let path = self.app.folder().join(format!("batch-{}.csv", self.steps.len()));
        let options = format!("--region {} --currency {currency} --out {}", text(&workspace["region"]), path.display());
        let (succeeded, output) = self.app.command(&format!("payouts batch --for-upload {options}"));
        assert!(succeeded, "{output}");
        let Ok(file) = csv::Reader::from_path(path) else { return "has only payouts that are held".into() };
        let mut rows = Vec::new();
        for row in file.into_records().map(Result::unwrap).filter(|row| !row[1].contains("(purged")) {
            let business = self.businesses.iter().find(|business| business.slug == row[1]).unwrap();
            assert!(
                !business.is_unconfirmed && row[6] == business.account_number,
                "it went to an old account: {row:?}"
            );
            assert!(self.sent.iter().all(|(sent, ..)| *sent != row[0]), "it was sent twice: {row:?}");
            self.sent.push((
                row[0].into(),
                business.id.clone(),
                currency.clone(),
                row[2].replace('.', "").parse().unwrap(),
            ));
            rows.push((row[0].to_string(), row[2].to_string()));
        }
        self.batches.push(rows);
        format!("sends a batch: {}", output.replace('\n', " "))
    }

    /// Gives random results to a recent batch's rows, whatever has become of them. A file that contradicts an earlier
    /// result must change nothing.
    pub(super) fn settle_a_batch(&mut self, _: usize) -> String {
        let recent = self.batches[self.batches.len().saturating_sub(2)..].to_vec();
        let before = self.rows("payouts");
        let mut file = String::from("id,amount,reference,failure\n");
        let mut failed = Vec::new();
        for (id, amount) in self.pick(&recent).unwrap_or_default() {
            let result = self.pick(&["R,", "R,", ",Closed", ","]).unwrap();
            if before.iter().any(|payout| payout["id"] == id) {
                file += &format!("{id},{amount},{result}\n");
                failed.extend((result == ",Closed").then_some(id));
            }
        }
        let path = self.app.folder().join("results.csv");
        std::fs::write(&path, file).unwrap();
        let (succeeded, output) = self.app.command(&format!("payouts settle {}", path.display()));
        if succeeded {
            self.sent.retain(|(sent, ..)| !failed.contains(sent));
        } else {
            assert_eq!(self.rows("payouts"), before, "{output}");
        }
        format!("settles a batch: {}", output.replace('\n', " "))
    }
}
