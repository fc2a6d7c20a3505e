//! What a name stands for.

use super::builder::Builder;
use crate::limits;
use crate::semantics::program::{BodyId, Local, Place, Slot, Type, VariableId};
use crate::syntax::ast::Name;

/// `None` is the type of something whose error has been reported. It fits everywhere.
pub type Known = Option<Type>;

#[derive(Clone, Copy)]
pub enum Global {
    /// An index into the code's constants.
    Constant(u32),
    EnumValue(Type, i64),
    Enum(Type),
    /// A struct, as an index into the declarations.
    Struct(usize),
    Variable(VariableId),
    /// A variable of a struct: its first field, and how many it has.
    Record(VariableId, usize),
    /// An index into the declarations.
    Procedure(usize),
    /// A constant or variable whose declaration has not been reached yet.
    Later {
        constant: bool,
    },
    Broken,
}

#[derive(Clone)]
pub enum Binding {
    Local {
        slot: Slot,
        ty: Known,
        role: Role,
    },
    /// A `ref` parameter.
    Shared(Place),
    /// One that stands for a struct: its first field, and how many it has.
    Record(Place, usize),
    /// The name of a child: the cell that is 1 while it runs if it is joined, its body, and its parent's body.
    Thread(Option<Place>, BodyId, BodyId),
    Broken,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Let,
    Parameter,
    /// The variable of `for`, `all`, `any` or a family.
    Index,
}

pub enum Meaning {
    Bound(Binding),
    Global(Global),
}

/// The names and locals in scope at some point, to come back to.
#[derive(Clone, Copy)]
pub struct Mark {
    bindings: usize,
    scope: Option<u32>,
}

impl<'a> Builder<'a> {
    pub fn slots(&self) -> Slot {
        self.scope.map_or(0, |local| self.locals[local as usize].slot + 1)
    }

    pub fn mark(&self) -> Mark {
        Mark { bindings: self.bindings.len(), scope: self.scope }
    }

    pub fn leave(&mut self, mark: Mark) {
        self.bindings.truncate(mark.bindings);
        self.scope = mark.scope;
    }

    /// Takes the next slot, without bringing a name into scope.
    pub fn allocate(&mut self, name: Option<&Name>, ty: Known) -> Slot {
        let slot = self.slots();
        if slot as usize >= limits::LOCALS {
            let message = format!("this passes the limit of {} locals in scope at once", limits::LOCALS);
            let hint = "a local ends with its block: put braces round the ones that you no longer need";
            self.give_up(name.map_or(self.span, |name| name.span), message, hint);
        }
        // A long name is copied at each call, so only its start is kept for display.
        let name = name.map(|name| name.text.chars().take(64).collect());
        self.locals.push(Local {
            name,
            ty: ty.unwrap_or(Type::Integer),
            slot,
            outer: self.scope,
            read: None,
        });
        self.scope = Some(self.locals.len() as u32 - 1);
        slot
    }

    /// Takes the next slot for a local that has no name. Until it is set it may hold what was in the slot before, so
    /// only one that has been set already may be given a type.
    pub fn temporary(&mut self, ty: Known) -> Slot {
        self.allocate(None, ty)
    }

    pub fn declare(&mut self, name: &'a Name, ty: Known, role: Role) -> Slot {
        let slot = self.allocate(Some(name), ty);
        self.bindings.push((&name.text, Binding::Local { slot, ty, role }));
        slot
    }

    /// A procedure sees its own names, and not its caller's.
    pub fn visible(&self) -> &[(&'a str, Binding)] {
        &self.bindings[self.calls.last().map_or(0, |call| call.first_binding)..]
    }

    pub fn find(&self, name: &str) -> Option<Meaning> {
        let bound = self.visible().iter().rev().find(|(bound, _)| *bound == name);
        let global = || self.globals.get(name).map(|(global, _)| Meaning::Global(*global));
        bound.map(|(_, binding)| Meaning::Bound(binding.clone())).or_else(global)
    }
}
