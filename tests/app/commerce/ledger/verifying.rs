use super::*;

#[test]
fn an_entry_that_was_edited_or_taken_out_is_found_and_so_is_an_object_that_disagrees() {
    let damage = [
        ("UPDATE ledger SET amount = amount + 1 WHERE cause = 'fee'", "was edited"),
        ("UPDATE ledger SET posted_at = 0 WHERE cause = 'refund'", "was edited"),
        ("UPDATE ledger SET credit = 'balance' WHERE cause = 'fee'", "was edited"),
        ("UPDATE ledger SET debit = 'pocket'", "cannot be read"),
        ("DELETE FROM ledger WHERE cause = 'refund'", "should add up to Rp700, and its transactions make Rp0"),
        (
            "DELETE FROM ledger WHERE cause = 'refund'; DELETE FROM ledger_sums WHERE cause = 'refund'",
            "“Refunds” holds Rp0",
        ),
        ("UPDATE ledger_sums SET amount = 1 WHERE cause = 'payment'", "should add up to Rp1"),
        ("UPDATE payments SET amount = 4000", "“Gross sales” holds Rp5.000, and its objects make Rp4.000"),
        ("UPDATE fee_totals SET fee = 0", "“Fees not yet invoiced” holds Rp1.000"),
    ];
    for (sql, words) in damage {
        let owner = App::start().merchant();
        owner.go_live();
        owner.act(&format!("/dashboard/payments/{}/refunds", owner.take_payment("5000", "IDR")), &[("amount", "700")]);
        assert!(owner.app.command("ledger verify").0);
        owner.app.execute(JAKARTA, sql);
        let (succeeded, output) = owner.app.command("ledger verify");
        assert!(!succeeded && output.contains("acme, live mode") && output.contains(words), "{sql}: {output}");
    }
}
