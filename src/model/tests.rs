//! The model without a language: what counts as a change, the spatial index, and kinds of error.

use std::sync::Arc;

use glam::DVec3;

use super::layout::{item, name};
use super::*;
use crate::interrupt::Interrupt;
use crate::solid::{Bounds, Topology};

/// Runs one statement, and keeps it if it changed anything.
fn statement<T>(model: &mut Model, work: impl FnOnce(&mut Model) -> Result<T>) -> T {
    model.begin_statement().unwrap();
    let result = work(model).unwrap();
    model.end_statement().unwrap();
    result
}

/// Declares the Form POINT, whose box is a single point, and the Attribute COST.
fn declarations(model: &mut Model) -> Result<(Item, Attribute)> {
    let form = model.new_form()?;
    let topo = model.new_topo(Arc::new(Topology::extrusion(3)?))?;
    let shape = Shape {
        is_derived: true,
        ..model.shape_at_origin(topo)?
    };
    model.set_shape(form, &shape)?;
    model.bind(form, "POINT", true)?;
    let entry = model.declare("POINT", Declaration::scalar(Role::Record, DataType::Form))?;
    let slot = model.global_slot(entry.value());
    model.write_pointer(slot, Some(form.0))?;
    let cost = Declaration::scalar(Role::Attribute, DataType::Integer);
    Ok((form, model.declare("COST", cost)?))
}

fn along_x(x: usize) -> Location {
    Location::at(DVec3::X * x as f64)
}

fn copy_at(model: &mut Model, form: Item, x: usize) -> Result<Item> {
    model.copy(form, None, along_x(x), &Interrupt::default())
}

#[test]
fn a_statement_that_makes_only_temporary_records_leaves_no_trace() {
    let (store, cache) = (&mut Store::scratch(16), &mut ModelCache::default());
    let model = &mut Model::new(store, cache);
    let (form, cost) = statement(model, declarations);
    model.store.sync().unwrap();
    let transfers = model.store.paging_stats().transfers;
    statement(model, |model| {
        let set = model.set_of([form])?;
        let slot = model.attribute_slot(set, cost, 0)?;
        model.write(slot, Word::new(5))?;
        model.set_location(set, along_x(1))
    });
    model.store.sync().unwrap();
    assert_eq!(model.store.paging_stats().transfers, transfers);
    assert!(model.store.undo().unwrap());
    model.cache.invalidate();
    assert_eq!(model.look_up("POINT").unwrap(), None);
}

#[test]
fn every_way_of_changing_an_older_record_is_kept_and_tracked() {
    use DisplayChange::*;
    let (store, cache) = (&mut Store::scratch(16), &mut ModelCache::default());
    let model = &mut Model::new(store, cache);
    let (form, cost) = statement(model, declarations);
    let shown = model.display_set().unwrap();
    let copy = statement(model, |model| copy_at(model, form, 1));
    assert_eq!(model.take_display_change(), Everything);
    let pen = |model: &mut Model, of| model.set_standard(of, StandardAttribute::Pen, Word::new(2));
    let set_cost = |model: &mut Model| {
        let slot = model.attribute_slot(copy, cost, 0)?;
        model.write(slot, Word::new(5))
    };
    type Edit<'a> = &'a dyn Fn(&mut Model) -> Result;
    let edits: [(Edit, DisplayChange); 10] = [
        (&|model| model.put(copy, shown), Added(vec![copy])),
        (
            &|model| model.set_location(copy, along_x(2)),
            Altered(vec![copy]),
        ),
        (&|model| pen(model, copy), Altered(vec![copy])),
        (&|model| pen(model, form), Everything),
        (&set_cost, Added(vec![])),
        (&|model| model.label(form, "DOT"), Added(vec![])),
        (
            &|model| model.change_setting(Setting::ZIsUp, true),
            Everything,
        ),
        (&|model| model.erase(copy), Removed(vec![copy])),
        (&|model| model.delete(copy), Added(vec![])),
        (&|model| model.undeclare(cost), Added(vec![])),
    ];
    let count = edits.len();
    for (edit, change) in edits {
        statement(model, edit);
        assert_eq!(model.take_display_change(), change);
    }
    for _ in 0..count {
        assert!(model.store.undo().unwrap());
    }
    model.cache.invalidate();
    assert_eq!(model.copies(form).unwrap(), [copy]);
    assert_eq!(model.location(copy).unwrap(), along_x(1));
}

#[test]
fn the_index_narrows_a_search_whether_copies_are_packed_or_added_singly() {
    for count in [600, 3000] {
        let (store, cache) = (&mut Store::scratch(64), &mut ModelCache::default());
        let model = &mut Model::new(store, cache);
        let (form, _) = statement(model, declarations);
        let copies: Vec<Item> = statement(model, |model| {
            (0..count).map(|x| copy_at(model, form, x)).collect()
        });
        statement(model, |model| {
            model.set_location(copies[500], along_x(100))?;
            model.delete(copies[101])
        });
        let reach = Bounds::of([along_x(100).position, along_x(102).position]);
        let near = spatial::RTree::of(model.store).copies_near(&reach).unwrap();
        let is_near = [100, 101, 102, 500].map(|x| near.contains(&copies[x]));
        assert_eq!(is_near, [true, false, true, true]);
        assert!(near.len() < 120, "{}", near.len());
        model.store.sync().unwrap();
        assert_eq!(model.check().problems.first, [""; 0]);
    }
}

#[test]
fn a_word_too_wide_for_32_bits_is_damage_and_is_not_cut_short() {
    let (store, cache) = (&mut Store::scratch(16), &mut ModelCache::default());
    let model = &mut Model::new(store, cache);
    let (form, cost) = statement(model, declarations);
    for at in [cost.0 + name::SIZE, form.0 + item::NAME] {
        let widened = model.read(at).unwrap().bits() | 1 << 32;
        model.store.write(at, Word::new(widened)).unwrap();
    }
    assert_eq!(
        model.declaration(cost).unwrap_err().kind,
        ErrorKind::Damaged
    );
    assert_eq!(model.describe(form).unwrap_err().kind, ErrorKind::Damaged);
}

#[test]
fn an_inventory_tells_an_interrupt_from_damage() {
    let (store, cache) = (&mut Store::scratch(16), &mut ModelCache::default());
    let model = &mut Model::new(store, cache);
    let (form, _) = statement(model, declarations);
    let interrupt = Interrupt::default();
    interrupt.raise();
    model.store.set_interrupt(Some(interrupt));
    assert_eq!(
        model.inventory().err().unwrap().kind,
        ErrorKind::Interrupted
    );
    model.store.set_interrupt(None);
    model.store.write(form.0, Word::ZERO).unwrap();
    assert_eq!(model.inventory().err().unwrap().kind, ErrorKind::Damaged);
}
