//! The operator changes a workspace's rates, also to zero, and each payment is charged by those of its moment.

use super::*;

const STANDARD_BASIS_POINTS: i64 = 290;

/// A managed rate that the operator has set.
pub struct Agreed {
    day: chrono::NaiveDate,
    from_millis: i64,
    basis_points: i64,
}

impl World {
    pub(super) fn change_fees(&mut self, who: usize) -> String {
        let basis_points = self.pick(&[0, 0, 1, 150, 10_000, STANDARD_BASIS_POINTS]).unwrap();
        let flat = self.pick(&["0", "7", "standard"]).unwrap();
        let workspace = self.rows("workspaces").into_iter().find(|row| row["id"] == self.businesses[who].id).unwrap();
        let zone: chrono_tz::Tz = text(&workspace["timezone"]).parse().unwrap();
        // The command uses the system clock, for which this server's today is still in the future.
        let day = self.app.now().with_timezone(&zone).date_naive() + days(self.dice.random_range(1..4));
        let from_millis = day.and_time(chrono::NaiveTime::MIN).and_local_timezone(zone).unwrap().timestamp_millis();
        let business = &mut self.businesses[who];
        let rates = format!("--managed-basis-points {basis_points} --byo-flat {flat} --from {day}");
        let (succeeded, output) = self.app.command(&format!("workspace set-fees {} {rates}", business.slug));
        assert!(succeeded, "{output}");
        business.fees.retain(|earlier| earlier.day != day);
        business.fees.push(Agreed { day, from_millis, basis_points });
        format!("is given {rates}")
    }

    pub(super) fn move_with_a_flat_fee(&mut self, who: usize, command: &str) {
        let flat = self.pick(&["0", "7", "standard"]).unwrap();
        let (succeeded, output) = self.app.command(&format!("{command} --byo-flat {flat}"));
        assert!(succeeded, "{}: {output}", self.businesses[who].slug);
    }

    /// A new payment has the fee of its moment, and an earlier one still has the fee that it had.
    pub(super) fn check_fees(&mut self) {
        for payment in self.rows("payments").iter().filter(|payment| !payment["fee_currency"].is_null()) {
            let business = self.businesses.iter().find(|business| payment["workspace_id"] == business.id).unwrap();
            let number = |column: &str| payment[column].as_i64().unwrap();
            if let Some(earlier) = self.fees_seen.insert(text(&payment["id"]), number("fee")) {
                assert_eq!(number("fee"), earlier, "{payment}");
            } else if checks::is_true(&payment["is_managed"]) {
                let begun = business.fees.iter().filter(|agreed| agreed.from_millis <= number("created_at"));
                let rate = begun
                    .max_by_key(|agreed| agreed.from_millis)
                    .map_or(STANDARD_BASIS_POINTS, |agreed| agreed.basis_points);
                assert_eq!(number("fee"), (number("amount") * rate + 5_000) / 10_000, "{payment}");
            } else {
                let standard = if payment["fee_currency"] == "IDR" { 1000 } else { 10 };
                assert!([0, 7, standard].contains(&number("fee")), "{payment}");
            }
        }
    }
}
