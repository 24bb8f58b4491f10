//! Where the latest models of a project disagree.

use crate::draft::{Draft, draft, wall_id};
use crate::*;

/// The rows for a project of these models, named `a`, `b` and so on, each with walls of its own unless it has some.
fn rows_with(flags: &str, models: &[Draft]) -> Vec<String> {
    let sandbox = Sandbox::new();
    for ((name, number), model) in ('a'..).zip(1..).zip(models) {
        let walls =
            if model.walls.is_empty() { Vec::from_iter(number * 700..number * 700 + 7) } else { model.walls.clone() };
        sandbox.put(format!("{name}.ifc"), Draft { walls, ..model.clone() }.text());
    }
    sandbox.run(&format!("scan . -o run --depth schema --fail-on never{flags}")).shows(0, "1 project");
    sandbox.cells("run/coordination", "check path found expected").iter().map(|row| row.replace("./", "")).collect()
}

fn rows(models: &[Draft]) -> Vec<String> {
    rows_with("", models)
}

fn usual() -> Draft {
    draft([])
}

/// The rows for two usual models and this one, which is `c`.
fn beside_two(model: Draft) -> Vec<String> {
    rows(&[usual(), usual(), model])
}

fn with_storeys(storeys: &[(&'static str, f64)]) -> Draft {
    Draft { storeys: storeys.to_vec(), ..usual() }
}

#[test]
fn the_one_that_departs_is_named_with_both_values() {
    let cases = [
        (Draft { schema: "IFC4X3_ADD2", ..usual() }, "schema|c.ifc|IFC4X3_ADD2|IFC4"),
        (Draft { is_in_millimetres: true, ..usual() }, "length_unit|c.ifc|millimetre|metre"),
        (Draft { map: Some(("EPSG:25833", 9.0)), ..usual() }, "crs|c.ifc|EPSG:25833|EPSG:25832"),
        (Draft { map: None, ..usual() }, "crs|c.ifc|none|EPSG:25832"),
        (
            Draft { map: Some(("EPSG:25832", 500_002.5)), ..usual() },
            "map_conversion|c.ifc|origin at (500002.5, 5700000, 0) m|origin at (500000, 5700000, 0) m",
        ),
        (Draft { site_x: 0.5, ..usual() }, "site_placement|c.ifc|origin at (0.5, 0, 0) m|origin at (0, 0, 0) m"),
        (Draft { north: "-1.,1.", ..usual() }, "true_north|c.ifc|north at 45°|north at 0°"),
        (
            Draft { shift: 2000.0, ..usual() },
            "position|c.ifc|elements around (502003, 5700000, 0) m, 2 km away|elements around (500003, 5700000, 0) m",
        ),
        (
            with_storeys(&[("Ground", 0.0), ("First", 3.2)]),
            "storey_elevation|c.ifc|\"First\" at 3.2 m|\"First\" at 3 m",
        ),
        (with_storeys(&[("First", 6.0)]), "storey_elevation|c.ifc|\"First\" at 6 m|\"First\" at 3 m"),
        (with_storeys(&[("Ground", 0.0), ("L1", 3.0)]), "storey_name|c.ifc|\"L1\" at 3 m|\"First\" at 3 m"),
    ];
    for (model, row) in cases {
        assert_eq!(beside_two(model), [row]);
    }
}

#[test]
fn what_means_the_same_raises_no_alarm() {
    let cases = [
        with_storeys(&[("FIRST ", 3.004), ("Roof", 9.0), ("Top of slab", 3.0)]),
        Draft { north: "0.,5.,0.", site_x: 0.002, shift: 300.0, ..usual() },
        Draft { north: "2.,6.1E-17,1.", map: Some(("epsg 25832, EPSG:7837", 500_000.004)), ..usual() },
    ];
    for model in cases {
        assert_eq!(beside_two(model), [""; 0]);
    }
    let unmapped = || Draft { map: None, ..usual() };
    assert_eq!(rows(&[unmapped(), unmapped(), usual()]), [""; 0]);
    let road = [0.0, 400.0, 800.0, 1200.0, 1600.0].map(|shift| Draft { shift, ..usual() });
    assert_eq!(rows(&road), [""; 0]);
}

#[test]
fn an_origin_on_the_map_that_makes_up_for_a_shift_leaves_the_model_in_place() {
    let rows = beside_two(Draft { shift: 5000.0, map: Some(("EPSG:25832", 495_000.0)), ..usual() });
    assert!(matches!(&rows[..], [row] if row.starts_with("map_conversion|c.ifc")), "{rows:?}");
}

#[test]
fn without_a_majority_none_is_blamed() {
    let other = || Draft { is_in_millimetres: true, ..with_storeys(&[("First", 4.0)]) };
    let expected = [
        "storey_elevation||\"First\" at 3 m in a.ifc, c.ifc against \"First\" at 4 m in b.ifc, d.ifc|",
        "length_unit||metre in a.ifc, c.ifc against millimetre in b.ifc, d.ifc|",
    ];
    assert_eq!(rows(&[usual(), other(), usual(), other()]), expected);
    assert!(
        matches!(&rows(&[usual(), Draft { shift: 9000.0, ..usual() }])[..], [row] if row.starts_with("position||"))
    );
}

#[test]
fn the_storeys_of_different_buildings_are_not_compared() {
    let tall = |building, shift| Draft { building, shift, ..with_storeys(&[("Ground", 0.0), ("First", 4.5)]) };
    let named = |building| Draft { building, ..usual() };
    assert_eq!(rows(&[named("Block A"), named("Block A"), tall("Block B", 0.0)]), [""; 0]);
    assert_eq!(rows(&[named("Building 1"), named("Building 1"), tall("Building 2", 0.0)]), [""; 0]);
    assert_eq!(beside_two(tall("Building", 40.0)), [""; 0]);
    assert_eq!(rows(&[named("Block A"), named("block a"), tall("Default Building", 0.0)]).len(), 1);
}

#[test]
fn earlier_revisions_neither_vote_nor_are_blamed() {
    let old = |time_stamp| Draft { time_stamp, site_x: 7.0, ..draft(0..7) };
    assert_eq!(rows(&[old("2021-01-01T00:00:00"), old("2022-01-01T00:00:00"), draft(0..7), usual()]), [""; 0]);
}

#[test]
fn one_shared_element_among_many_is_found_in_both_models() {
    let found = |name, other| {
        format!("shared_global_ids|{name}.ifc|1 of its 400 GlobalIds also in {other}.ifc|each GlobalId in one model")
    };
    assert_eq!(rows(&[draft(0..400), usual(), draft((2000..2399).chain([17]))]), [found("a", "c"), found("c", "a")]);
}

#[test]
fn a_marker_in_every_model_is_no_fault_but_a_copied_part_is() {
    let sharing = |count| [1, 2, 3, 4].map(|number| draft((0..count).chain(number * 700..number * 700 + 7)));
    assert_eq!((rows(&sharing(1)).len(), rows(&sharing(3)).len()), (0, 4));
}

#[test]
fn a_truncated_model_is_not_blamed_for_what_it_lacks() {
    let sandbox = Sandbox::new();
    let cut = draft(20..27).text();
    sandbox.put("in/a.ifc", draft(0..7).text()).put("in/b.ifc", draft(10..17).text());
    sandbox.put("in/c.ifc", &cut[..cut.find("#18=").unwrap()]).run("scan in -o run");
    assert_eq!(sandbox.table("run/coordination").len(), 0);
}

#[test]
fn storeys_units_and_systems_are_in_the_tables() {
    let sandbox = Sandbox::new();
    let model = Draft {
        is_in_millimetres: true,
        building: "Hall",
        storeys: vec![("Top", 3.3), ("Cellar", -2.7)],
        ..draft(0..4)
    };
    sandbox.put("a.ifc", model.text()).run("scan a.ifc -o run");
    assert_eq!(
        sandbox.cells("run/storeys", "name elevation elements building"),
        ["Cellar|-2.7|0|Hall", "Top|3.3|4|Hall"]
    );
    assert_eq!(sandbox.cells("run/files", "length_unit crs"), ["millimetre|EPSG:25832"]);
    assert_eq!(sandbox.cells("run/global_ids", "global_ids"), [[0, 1, 2, 3].map(wall_id).join(" ")]);
}

#[test]
fn redacting_hides_names_and_finds_the_same() {
    let secret =
        |storey| Draft { building: "Roe House", map: Some(("Roe grid", 0.0)), ..with_storeys(&[(storey, 0.0)]) };
    let models = [secret("Roe floor"), secret("roe floor"), secret("Roe cellar")];
    assert!(matches!(&rows_with(" --redact", &models)[..], [row] if row.starts_with("storey_name|c.ifc|\"…")));
    let sandbox = Sandbox::new();
    for (number, model) in (0..).zip(models) {
        sandbox.put(format!("in/{number}.ifc"), Draft { walls: vec![number], ..model }.text());
    }
    for command in
        ["scan in -o open", "scan in -o run --redact", "merge open -o once --redact", "merge once -o twice --redact"]
    {
        sandbox.run(command);
    }
    sandbox.assert_same_tables("run", "twice");
    sandbox.run("report open --redact -o run/page.html");
    for name in ["storeys.csv", "files.csv", "coordination.csv", "index.html", "page.html"] {
        assert!(!fs::read_to_string(sandbox.path("run").join(name)).unwrap().contains("Roe "), "{name}");
    }
}
