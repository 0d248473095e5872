//! Windows: nested scopes, "structured as Unix directories" (section 5.34).
//!
//! A window exists while its parent declares its name followed by `/`. That node is the window's
//! link, and through it a window is made, stored and taken back just as a variable is.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Changes, Definition, Design, NodeId};
use crate::diagnostic::{Diagnostic, Result, refuse};
use crate::eden::symbol::Symbol;
use crate::eden::syntax::is_variable_name;
use crate::eden::types::Type;
use crate::eden::value::Value;
use crate::language::limits::MAX_NESTING;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct WindowId(u32);

impl WindowId {
    pub const ROOT: Self = Self(0);
    /// Functions are the same in every window, and are kept in one that no path leads to.
    pub const FUNCTIONS: Self = Self(1);
}

struct Window {
    parent: Option<WindowId>,
    /// The path with a slash at each end, such as `/S1/S2/`.
    path: String,
    members: Vec<NodeId>,
    /// The node that declares it.
    link: Option<NodeId>,
}

pub(super) struct Windows {
    all: Vec<Window>,
    by_link: FxHashMap<NodeId, WindowId>,
}

impl Default for Windows {
    fn default() -> Self {
        let outermost = |path: &str| Window {
            parent: None,
            path: path.into(),
            members: Vec::new(),
            link: None,
        };
        Self {
            all: vec![outermost("/"), outermost("function ")],
            by_link: FxHashMap::default(),
        }
    }
}

impl Windows {
    pub fn add_member(&mut self, window: WindowId, node: NodeId) {
        self.all[window.0 as usize].members.push(node);
    }
}

/// Where a path begins: at the root if it is absolute.
fn start_of(path: &str, from: WindowId) -> WindowId {
    if path.starts_with('/') {
        WindowId::ROOT
    } else {
        from
    }
}

fn link_name(name: &str) -> Symbol {
    Symbol::new(&format!("{name}/"))
}

impl Design {
    fn window(&self, id: WindowId) -> &Window {
        &self.windows.all[id.0 as usize]
    }

    pub fn parent(&self, window: WindowId) -> Option<WindowId> {
        self.window(window).parent
    }

    /// The window, and then those round it.
    pub fn ancestry(&self, window: WindowId) -> impl Iterator<Item = WindowId> {
        std::iter::successors(Some(window), |&window| self.parent(window))
    }

    /// A window's path, such as `/S1/S2`, or `/` for the root.
    pub fn path(&self, window: WindowId) -> &str {
        let path = &self.window(window).path;
        &path[..(path.len() - 1).max(1)]
    }

    /// The key under which a node is stored: its window's path and its name.
    pub(super) fn key(&self, id: NodeId) -> String {
        format!("{}{}", self.window(self[id].window).path, self[id].name)
    }

    /// A node's name in messages, which has its path unless it is in the root or is a function.
    pub fn full_name(&self, id: NodeId) -> String {
        match self.parent(self[id].window) {
            Some(_) => self.key(id),
            None => self[id].name.to_string(),
        }
    }

    /// The nodes that a window declares, in the order of their definitions.
    pub fn members(&self, window: WindowId) -> Vec<(NodeId, &Definition)> {
        self.in_order(self.window(window).members.iter().copied())
    }

    fn exists(&self, window: WindowId) -> bool {
        self.window(window)
            .link
            .is_none_or(|link| self[link].definition.is_some())
    }

    pub fn nearest_existing(&self, window: WindowId) -> WindowId {
        self.ancestry(window)
            .find(|&window| self.exists(window))
            .unwrap_or_default()
    }

    /// The window of this name within another, whether or not it exists.
    pub(super) fn child(&mut self, parent: WindowId, name: &str) -> WindowId {
        let link = self.node_at(parent, link_name(name));
        let path = self.key(link);
        let all = &mut self.windows.all;
        *self.windows.by_link.entry(link).or_insert_with(|| {
            all.push(Window {
                parent: Some(parent),
                path,
                members: Vec::new(),
                link: Some(link),
            });
            WindowId(all.len() as u32 - 1)
        })
    }

    /// The window that a link leads to.
    pub(super) fn linked_window(&self, link: NodeId) -> Option<WindowId> {
        self.windows.by_link.get(&link).copied()
    }

    /// Follows a path, and notes the windows that have to be made on the way.
    pub fn open(&mut self, from: WindowId, path: &str, changes: &mut Changes) -> Result<WindowId> {
        let mut window = start_of(path, from);
        for name in path.split('/').filter(|name| !name.is_empty()) {
            if name == ".." {
                window = self.parent(window).unwrap_or_default();
                continue;
            } else if !is_variable_name(Symbol::new(name)) {
                return refuse(format!("{name} cannot be a window's name"));
            } else if self.ancestry(window).count() > MAX_NESTING {
                return refuse(format!("windows may be nested at most {MAX_NESTING} deep"));
            }
            window = self.child(window, name);
            if let Some(link) = self.window(window).link.filter(|_| !self.exists(window)) {
                changes.push((link, self.new_definition(Type::Window, Value::Undefined)));
            }
        }
        Ok(window)
    }

    fn follow(&self, from: WindowId, path: &str) -> Option<WindowId> {
        path.split('/').filter(|name| !name.is_empty()).try_fold(
            start_of(path, from),
            |window, name| match name {
                ".." => self.parent(window),
                _ => self.linked_window(self.declared(window, link_name(name))?.0),
            },
        )
    }

    /// Finds a window by its path from this window or any round it. Failing that, the path may
    /// start from any other window, if only one fits.
    pub fn find_window(&self, from: WindowId, path: Symbol) -> Result<WindowId> {
        let follow = |window| self.follow(window, path.as_str());
        if let Some(window) = self.ancestry(from).find_map(follow) {
            return Ok(window);
        }
        let found: Vec<WindowId> = (2..self.windows.all.len() as u32)
            .map(WindowId)
            .filter_map(follow)
            .collect();
        match found[..] {
            [only] => Ok(only),
            [first, second, ..] => refuse(format!(
                "{path} could be {} or {}",
                self.path(first),
                self.path(second)
            )),
            [] => Err(Diagnostic::error(format!("there is no window {path}")).about(path)),
        }
    }

    /// The declared nodes of a window and of all within it, each link before its window's nodes.
    pub(super) fn contents(&self, window: WindowId) -> Vec<NodeId> {
        let (mut contents, mut windows) = (Vec::new(), vec![window]);
        while let Some(window) = windows.pop() {
            for (id, _) in self.members(window) {
                contents.push(id);
                windows.extend(self.linked_window(id));
            }
        }
        contents
    }

    /// The changes that remove the window of this name with all its contents, if there is one.
    pub fn removal(&self, parent: WindowId, name: Symbol) -> Option<Changes> {
        let (link, _) = self.declared(parent, link_name(name.as_str()))?;
        let nodes = self
            .contents(self.linked_window(link)?)
            .into_iter()
            .chain([link]);
        Some(nodes.map(|id| (id, None)).collect())
    }

    /// Copies a window's contents into another, with whatever they inherit that it cannot see.
    pub fn instantiate(
        &mut self,
        source: WindowId,
        target: WindowId,
        changes: &mut Changes,
    ) -> Result {
        let mut places = FxHashMap::from_iter([(source, target)]);
        let mut copies: Vec<(NodeId, WindowId)> = Vec::new();
        for id in self.contents(source) {
            let place = places[&self[id].window];
            if let Some(inner) = self.linked_window(id) {
                let name = self[id].name.as_str();
                places.insert(inner, self.open(place, name, changes)?);
            } else {
                copies.push((id, place));
            }
        }
        let at_top = copies.iter().filter(|&&(_, place)| place == target);
        let mut names: FxHashSet<&str> = at_top.map(|&(id, _)| self[id].name.as_str()).collect();
        // The list grows as it is read, since what is inherited may itself inherit.
        let mut next = 0;
        while let Some(&(id, _)) = copies.get(next) {
            for &read in &self[id].reads {
                let node = &self[read];
                let is_inherited =
                    node.window != WindowId::FUNCTIONS && !places.contains_key(&node.window);
                // Whatever the target's own branch declares is meant to take its place.
                let is_around_source =
                    |id: NodeId| self.ancestry(source).any(|at| at == self[id].window);
                let seen = self.visible(target, node.name);
                let is_supplied = seen.is_some_and(|(id, _)| id == read || !is_around_source(id));
                let is_unseen = node.definition.is_some() && !is_supplied;
                if is_inherited && is_unseen && names.insert(node.name.as_str()) {
                    copies.push((read, target));
                }
            }
            next += 1;
        }
        copies.sort_by_key(|&(id, _)| Some(self[id].definition.as_ref()?.serial));
        for (id, place) in copies {
            if let Some(original) = self[id].definition.clone() {
                let copy = self.node_at(place, self[id].name);
                let definition = self.copy_of(&original);
                changes.push((copy, definition));
            }
        }
        Ok(())
    }
}
