//! What a statement asks to have done. Evaluation changes nothing: it only produces effects, which
//! the engine carries out. So a formula can be evaluated again, or abandoned, at no risk.

use super::symbol::Symbol;
use super::types::Type;
use super::value::Value;

#[derive(Clone, PartialEq)]
pub enum Effect {
    Declare(Type, Vec<Symbol>),
    /// Gives a name a formula.
    Define(Symbol, Value),
    /// `setq` of a name that no function has bound. It is declared if need be.
    Assign(Symbol, Value),
    /// Defines a function, by its name and its lambda form.
    Defun(Symbol, Value),
    Forget(Symbol),
    Clear,
    /// A program, to be run for its effects.
    Command(Value),
    /// Runs the statements in a text.
    Script(String),
    /// Makes undefined the numbered variables with this stem, from this number on.
    EndSeries(Symbol, usize),
    /// Whether actions are to be held back.
    Quiet(bool),

    Write(String),
    /// Values that a definition writes only when they differ from the last time.
    Report(Vec<Value>),
    Warn(String),

    OpenWindow(Symbol),
    CloseWindow(Option<Symbol>),
    CopyWindow {
        source: Symbol,
        copy: Option<Symbol>,
    },

    Undo,
    Mark(Symbol),
    Back(Symbol),
    /// A list of definitions, which become the design or else the mark of this name.
    Restore(Value, Option<Symbol>),

    Inquire(Inquiry),
    Load(String),
    /// Plots the picture, with this many millimetres to a unit, or else to fit the sheet.
    Plot(Option<f64>),
    Drag(Vec<Symbol>),
}

#[derive(Clone, PartialEq)]
pub enum Inquiry {
    Why(Symbol),
    Show(Symbol),
    Names,
    Help(Option<Symbol>),
}

impl Effect {
    /// Whether this effect is skipped when a definition is evaluated again and produces just the
    /// effects that it did before.
    pub fn waits_for_a_change(&self) -> bool {
        matches!(
            self,
            Self::Report(_) | Self::Script(_) | Self::EndSeries(..)
        )
    }

    pub fn only_writes(&self) -> bool {
        matches!(self, Self::Write(_) | Self::Report(_) | Self::Warn(_))
    }
}
