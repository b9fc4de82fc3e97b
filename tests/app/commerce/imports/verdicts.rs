//! Every row is added, known or faulty, once, and the faulty ones come back as they were.

use rand::{RngExt, SeedableRng};

use super::*;

fn faults(owner: &Browser, import: &Page) -> String {
    owner.get(&format!("{}/faults.csv", import.path)).body
}

fn counts(import: &Page) -> [usize; 3] {
    let numbers =
        import.texts(".card .facts dd").into_iter().map(|text| text.split(',').next().unwrap().parse().unwrap());
    Vec::from_iter(numbers.take(3)).try_into().unwrap()
}

#[test]
fn any_list_adds_up_loses_nobody_and_adds_nothing_a_second_time() {
    let names = ["Ani", "Ani Wijaya", "Budi", "Citra", "", "Total"];
    let emails = ["", "", "a@example.com", "b@example.com", "c@example.com", "no address"];
    let phones = ["", "", "081200000001", "+6281200000001", "081200000002", "81200000003", "6.28E+12", "2021-05-03"];
    let tax_ids = ["", "", "", "01", "02", "3.171234567890123E+15"];
    let ids = ["", "", "", "", "K1", "K2"];
    let cities = ["Bandung", "Medan"];
    let app = App::start();
    for seed in 0..12 {
        let mut random = rand::rngs::StdRng::seed_from_u64(seed);
        let mut row = || {
            [&names[..], &emails, &phones, &tax_ids, &ids, &cities].map(|pool| pool[random.random_range(0..pool.len())])
        };
        let rows = Vec::from_iter((0..30).map(|_| row()));
        let list =
            rows.iter().fold("name,email,phone,npwp,kode,kota\n".to_owned(), |list, row| list + &row.join(",") + "\n");
        let owner = app.owner_of(&format!("Owner{seed}"), &format!("Shop {seed}"));
        let first = owner.import(&list);
        let [added, known, faulty] = counts(&first);
        let stored = customers(&owner.add_key(&[]));
        assert_eq!((added + known + faulty, stored.len()), (rows.len(), added), "seed {seed}");

        let faults = faults(&owner, &first);
        let faulty_rows = Vec::from_iter(
            faults.lines().skip(1).map(|line| line.split(',').next().unwrap().parse::<usize>().unwrap()),
        );
        assert_eq!(faulty_rows.len(), faulty, "seed {seed}");
        for (_, [name, email, _, _, id, _]) in (2..).zip(&rows).filter(|(number, _)| !faulty_rows.contains(number)) {
            let is_them = |customer: &String| {
                let [own_name, own_email, .., own_id] = Vec::from_iter(customer.split('|'))[..] else { unreachable!() };
                let is_named_so =
                    own_name.split(' ').next() == name.split(' ').next() || name.is_empty() || own_name.is_empty();
                is_named_so || (own_id == *id && own_email == *email && !id.is_empty())
            };
            assert!(stored.iter().any(is_them), "seed {seed}: {name} is lost");
        }
        assert_eq!(counts(&owner.import(&list))[0], 0, "seed {seed}");
        assert_eq!(counts(&owner.import(&faults))[0], 0, "seed {seed}");
    }
}

#[test]
fn someone_who_shares_an_address_stays_faulty_until_they_are_mended() {
    let owner = App::start().merchant();
    let list = "name,email\nAni Wijaya,office@example.com\nBudi Wijaya,office@example.com";
    let file = faults(&owner, &owner.import(list));
    assert_eq!([counts(&owner.import(&file)), counts(&owner.import(list))], [[0, 0, 1], [0, 1, 1]]);
    owner.import(file.replace("office@", "budi@"));
    assert_eq!(customers(&owner.add_key(&[])), ["Ani Wijaya|office@example.com|||", "Budi Wijaya|budi@example.com|||"]);
}

#[test]
fn a_ruined_number_is_still_ruined_when_it_comes_back() {
    let owner = App::start().merchant();
    let mut file =
        "name,phone,npwp\nAni,81211110002,\nBudi,,3.171234567890123E+15\nCitra,-1234,\nDewi,2021-05-03,".to_owned();
    for _ in 0..3 {
        let import = owner.import(&file);
        assert_eq!(counts(&import), [0, 0, 4]);
        file = faults(&owner, &import);
        assert_eq!(file.matches("reason").count(), 1);
    }
}

#[test]
fn faulty_rows_are_read_with_the_columns_that_were_chosen() {
    let choices = [("column1", "name"), ("column2", "email"), ("column3", "note"), ("column4", "skip")];
    for (header, key) in [("Siswa,Kontak,Kelas,Phone\n", "Kelas"), ("", "Column 3")] {
        let owner = App::start().merchant();
        let preview = owner.preview(format!("{header}Ani,ani@example.com,7A,x\nBudi,budi(at)example.com,7B,y"));
        let import = owner.confirm_import(&owner.act(&preview.path, &choices));
        owner.import(faults(&owner, &import).replace("(at)", "@"));
        let budi = &owner.add_key(&[]).get("/customers").data()[0];
        assert_eq!([&budi["name"], &budi["email"], &budi["metadata"][key]], ["Budi", "budi@example.com", "7B"]);
    }
}

#[test]
fn a_name_and_a_phone_are_one_person_and_a_name_alone_is_not() {
    let owner = App::start().merchant();
    owner.import("name,phone\nAni,081200000001");
    assert_eq!(counts(&owner.import("name,phone,email\nAni,+62 812 0000 0001,ani@example.com")), [0, 1, 0]);
    let namesakes = "name,city\nBudi,Bandung\nBudi,Medan";
    assert_eq!([counts(&owner.import(namesakes)), counts(&owner.import(namesakes))], [[2, 0, 0], [0, 2, 0]]);
    assert_eq!(counts(&owner.import("name,city\nBudi,Solo\nBudi,Medan")), [1, 1, 0]);
}

#[test]
fn a_row_that_clashes_with_a_customer_added_after_the_preview_is_in_the_faulty_file() {
    let owner = App::start().merchant();
    let preview = owner.preview("name,email\nAni,office@example.com\nCitra,citra@example.com");
    owner.act("/dashboard/customers", &[("name", "Budi"), ("email", "office@example.com")]);
    let import = owner.confirm_import(&preview);
    assert!(counts(&import) == [1, 0, 1] && faults(&owner, &import).contains("Ani"));
}

#[test]
fn the_preview_names_rows_that_a_quotation_mark_swallows() {
    let owner = App::start().merchant();
    let list = "name,email,note\nAni,a@example.com,\"loyal\nBudi,b@example.com,\nCitra,c@example.com,12 inch\"\n";
    owner.preview(list).says("quotation mark in row 2").says("Budi,b@example.com");
    owner.preview("name,email,note\nAni,a@example.com,\"Jalan Mawar 1\nBandung, 40111\"").omits("quotation mark");
    owner.get(IMPORT).says("The latest 5 are kept");
}

#[test]
fn a_later_row_fills_in_a_person_and_two_emails_are_two_people() {
    let list =
        "name,email,phone\nWati,,081299990000\nWati,one@example.com,081299990000\nWati,two@example.com,081299990000";
    let owner = App::start().merchant();
    assert_eq!([counts(&owner.import(list)), counts(&owner.import(list))], [[2, 1, 0], [0, 3, 0]]);
    assert_eq!(
        customers(&owner.add_key(&[])),
        ["Wati|one@example.com|081299990000||", "Wati|two@example.com|081299990000||"]
    );

    let owner = App::start().merchant();
    owner.import("name,phone\nWati,081299990000");
    assert_eq!([counts(&owner.import(list)), counts(&owner.import(list))], [[1, 2, 0], [0, 3, 0]]);
}

#[test]
fn a_placeholder_costs_no_row_and_gives_way_to_a_real_value() {
    let owner = App::start().merchant();
    owner.import("name,email,Business Phone,Mobile Phone\nAni,belum ada,0,081200000001\nBudi,#N/A,#N/A,");
    assert_eq!(customers(&owner.add_key(&[])), ["Ani||081200000001||", "Budi||||"]);
}
