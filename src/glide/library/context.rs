//! What a primitive has to work with.

use super::texts::Texts;
use crate::glide::value::Value;
use crate::model::{Fault, Item, Model, Outcome, Roots, Shape, Topo};
use crate::solid::TopologyBuilder;
use crate::source::{Console, Reply, Request};

pub struct Context<'a, 'm> {
    pub model: &'a mut Model<'m>,
    pub console: &'a mut dyn Console,
    pub desk: &'a mut Desk,
    pub vectors: &'a [Value],
    pub roots: &'a dyn Fn() -> Roots,
}

/// What the statement under way has in hand, apart from its registers.
#[derive(Default)]
pub struct Desk {
    pub texts: Texts,
    /// Shapes whose coordinates are still being bound, each with its Form.
    pub drafts: Vec<(Item, Shape)>,
    /// Topologies under construction, innermost last.
    pub builders: Vec<TopologyBuilder>,
    /// Set by a primitive that is to be called again once there is a reply.
    pub request: Option<Request>,
    pub reply: Option<Reply>,
    pub warning: Option<Fault>,
    /// Set by a primitive after which the host should have its turn.
    pub took_long: bool,
    /// The rest of a line that READREAL has begun, which outlasts the statement.
    pub unread: String,
}

impl Desk {
    pub fn clear(&mut self) {
        let unread = std::mem::take(&mut self.unread);
        *self = Self {
            unread,
            ..Self::default()
        };
    }
}

#[inline]
pub fn item_in(model: &mut Model, value: Value) -> Outcome<Item> {
    model
        .living(value.record())?
        .ok_or_else(|| null_fault(value))
}

#[cold]
fn null_fault(value: Value) -> Fault {
    let fault = Fault::new("an Item is needed here, but this is NULL");
    match value.record() {
        Some(_) => fault.hint("what it referred to has been deleted"),
        None => fault.hint("a variable is NULL until it is assigned to, and so is an empty shape"),
    }
}

impl Context<'_, '_> {
    pub fn item(&mut self, value: Value) -> Outcome<Item> {
        item_in(self.model, value)
    }

    pub fn item_or_null(&mut self, value: Value) -> Outcome<Option<Item>> {
        self.model.living(value.record())
    }

    pub fn set(&mut self, value: Value) -> Outcome<Item> {
        let item = self.item(value)?;
        self.check_is_set(item, true).map(|()| item)
    }

    pub fn check_is_set(&mut self, item: Item, wanted: bool) -> Outcome {
        if self.model.is_set(item)? == wanted {
            return Ok(());
        }
        let [wanted, found] = if wanted {
            ["a SET", "an Element"]
        } else {
            ["an Element", "a SET"]
        };
        Err(Fault::new(format!(
            "{wanted} is needed here, but {} is {found}",
            self.model.describe(item)?
        )))
    }

    /// The Elements of an Item, and none for NULL.
    pub fn elements(&mut self, value: Value) -> Outcome<Vec<Item>> {
        self.item_or_null(value)?
            .map_or(Ok(Vec::new()), |item| self.model.elements(item))
    }

    pub fn topo(&self, value: Value) -> Outcome<Topo> {
        value
            .record()
            .map(Topo)
            .ok_or_else(|| Fault::new("a TOPO is needed here, but this is NULL"))
    }

    pub fn draft(&mut self, form: Item) -> Option<&mut Shape> {
        self.desk
            .drafts
            .iter_mut()
            .rfind(|draft| draft.0 == form)
            .map(|draft| &mut draft.1)
    }

    /// Afterwards, only what can still be referred to exists.
    pub fn collect_garbage(&mut self) -> Outcome {
        if !self.model.may_have_garbage() {
            return Ok(());
        }
        let mut roots = (self.roots)();
        roots
            .held
            .extend(self.desk.drafts.iter().map(|(_, shape)| shape.topo.0));
        self.model.collect(roots)
    }

    /// The reply to a request, or `None` if the primitive is to return and be called again.
    pub fn ask(&mut self, request: Request) -> Outcome<Option<Reply>> {
        match self.desk.reply.take() {
            Some(Reply::Refused(reason)) => return Err(Fault::new(reason)),
            Some(reply) => return Ok(Some(reply)),
            None => self.desk.request = Some(request),
        }
        Ok(None)
    }
}
