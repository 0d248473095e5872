//! What is on display. It is kept in the project, under names that no instance can have.

use glam::DVec2;

use super::{Arguments, Builtin, editing, function, on_names};
use crate::diagnostic::{Diagnostic, Result};
use crate::language::Device;
use crate::pdp10::Store;
use crate::sdl::exact::to_real;
use crate::sdl::forms::Form;
use crate::sdl::globals::{Global, Globals, Table};
use crate::sdl::picture::{Window, scene};
use crate::sdl::repl::is_at_a_terminal;
use crate::sdl::value::Value;
use crate::sdl::vm::Context;

const FORM: &str = "display.form";
const ORIGIN: &str = "display.origin";
const RATIO: &str = "display.ratio";

#[rustfmt::skip]
pub const FUNCTIONS: &[Builtin] = &[
    function("display_open", 0..=0, open, "(): an empty display, which frames whatever is put on it"),
    function("display_form", 1..=1, show, "(A): adds a form to the display"),
    function("display_clear", 0..=0, |context, _| keep(context, FORM, None), "(): empties the display"),
    function("display_refresh", 0..=0, refresh, "(): erases the tube, and draws the display again"),
    function("display_origin", 2..=2, set_origin, "(x, y): puts the origin there, in a window 500 square"),
    function("display_ratio", 2..=2, set_ratio, "(x, y): how many of the window's units a unit takes"),
    on_names("interactive_form", 1..=1, editing::begin, "(A): adds to a form with the pen"),
    function("plot_form", 1..=1, plot, "(A): plots a form on a sheet of its own"),
];

#[derive(Clone, Default, PartialEq)]
pub struct Display {
    pub form: Form,
    pub origin: Option<DVec2>,
    pub ratio: Option<DVec2>,
}

impl Display {
    pub fn of(globals: &mut Globals, store: &mut Store) -> Result<Self> {
        let mut kept = |name: &str| globals.value_in(store, Table::Value, &name.into());
        let pair = |value: Value| match &value {
            Value::Tuple(tuple) => reals(&tuple.components).ok(),
            _ => None,
        };
        Ok(Self {
            form: kept(FORM)?.unwrap_or(Value::Nil).as_form()?,
            origin: kept(ORIGIN)?.and_then(pair),
            ratio: kept(RATIO)?.and_then(pair),
        })
    }

    pub fn present(context: &mut Context) -> Result<Self> {
        Self::of(&mut context.vm.globals, context.store)
    }

    /// None until the program has set the origin or the ratio.
    pub fn window(&self) -> Option<Window> {
        self.origin.or(self.ratio).map(|_| Window {
            origin: self.origin.unwrap_or_default(),
            ratio: self.ratio.unwrap_or(DVec2::ONE),
        })
    }
}

fn reals(values: &[Value]) -> Result<DVec2> {
    let reals = values.iter().map(|value| Ok(to_real(&value.as_number()?)));
    let pair = <[f64; 2]>::try_from(reals.collect::<Result<Vec<_>>>()?).map(DVec2::from);
    let pair = pair.ok().filter(|pair| pair.abs().max_element() <= 1e12);
    pair.ok_or_else(|| Diagnostic::error("the display takes two numbers, of at most 1E12"))
}

fn keep(context: &mut Context, name: &str, value: Option<Value>) -> Result<Value> {
    context.vm.globals.set(
        context.store,
        Table::Value,
        &name.into(),
        value.map(Global::Value),
    )?;
    Ok(Value::Nothing)
}

/// Makes a form all that is on display.
pub fn show_only(context: &mut Context, form: Form) -> Result<Value> {
    keep(context, FORM, Some(Value::form(form)))
}

fn open(context: &mut Context, _: &Arguments) -> Result<Value> {
    [FORM, ORIGIN, RATIO]
        .into_iter()
        .try_fold(Value::Nothing, |_, name| keep(context, name, None))
}

fn show(context: &mut Context, given: &Arguments) -> Result<Value> {
    let shown = Display::present(context)?
        .form
        .sum(&given.form(context, 0)?);
    show_only(context, shown)
}

fn refresh(context: &mut Context, _: &Arguments) -> Result<Value> {
    if is_at_a_terminal(context.console) {
        context.console.new_page(Device::Tube);
    }
    Ok(Value::Nothing)
}

fn set_origin(context: &mut Context, given: &Arguments) -> Result<Value> {
    let DVec2 { x, y } = reals(&given.values)?;
    context.answer(|| format!("Debug: Change origin to ({x}, {y})."));
    keep(
        context,
        ORIGIN,
        Some(Value::tuple(given.values.clone(), Vec::new())?),
    )
}

fn set_ratio(context: &mut Context, given: &Arguments) -> Result<Value> {
    let DVec2 { x, y } = reals(&given.values)?;
    if x.min(y) < 1e-12 {
        return Err(Diagnostic::error("a display ratio must be greater than 0"));
    }
    context.answer(|| format!("Debug: Change display ratio to ({x}, {y})."));
    keep(
        context,
        RATIO,
        Some(Value::tuple(given.values.clone(), Vec::new())?),
    )
}

fn plot(context: &mut Context, given: &Arguments) -> Result<Value> {
    let scene = scene(&given.form(context, 0)?, None);
    if scene.is_empty() {
        return Err(Diagnostic::error("this form has nothing to plot"));
    }
    context.console.new_page(Device::Plotter);
    context
        .console
        .plot(&scene)
        .map_err(|error| Diagnostic::error(error.message.clone()))?;
    Ok(Value::Nothing)
}
