use crate::support::*;

#[test]
fn the_demo_refuses_a_folder_with_real_data() {
    let owner = App::start().merchant();
    let (ran, output) = owner.app.unchanged(|| owner.app.command("demo"));
    assert!(!ran && output.contains("not the demo's"), "{output}");
}
