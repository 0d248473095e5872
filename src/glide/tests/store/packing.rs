//! The spatial index, when statements place enough Copies to have it built afresh.

use super::*;

/// Unit cubes, one in each cell of a grid 61 by 50 at a pitch of 2, in a scattered order.
const SCATTER: &str = "COPY b = {2*MOD(i*37,61), 2*MOD(i*17,50)}";
/// It reaches 5 columns and 3 rows.
const PROBE: &str = "WRITE NUMMEMS FIND cuboid(9,5,1)";

#[test]
fn a_packed_index_finds_what_lies_on_the_grid() {
    let mut sitting = Sitting::after("POLY b = cuboid(1,1,1); ITEM v ← COPY VIEW = {};");
    for (edit, found) in [
        (format!("BEGIN FOR i TO 50 DO {SCATTER} END"), None),
        (
            format!(
                "FOR i FROM 51 TO 3050 DO BEGIN {SCATTER}; IF i EQL 1500 THEN COPY VIEW = {{}} END"
            ),
            Some(15),
        ),
        ("COPY b = {3,3}".into(), Some(16)),
        ("SET all = {b[ALL]}; MOVE all BY 4".into(), Some(10)),
        ("UNDO".into(), Some(16)),
        ("BEGIN MOVE all BY 0,2; DELETE b[3051] END".into(), Some(10)),
        ("DELETE b".into(), Some(0)),
    ] {
        sitting.run(&edit);
        sitting.must_be_sound(&edit);
        if let Some(found) = found {
            assert_eq!(sitting.run(PROBE), found.to_string(), "{edit}");
        }
    }
}

#[test]
fn scattered_copies_cost_a_few_faults_for_each_page_and_not_for_each_copy() {
    let sitting = Sitting::after(&format!(
        "POLY b = cuboid(1,1,1); FOR i TO 12200 DO {SCATTER}"
    ));
    let paging_stats = sitting.store.paging_stats();
    assert!(paging_stats.project_pages > 10 * paging_stats.core_pages);
    assert!(
        paging_stats.faults < 4 * paging_stats.project_pages as u64,
        "{}",
        paging_stats.faults
    );
}
