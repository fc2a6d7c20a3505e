//! Ghost variables and ghost code belong to a proof, like signals.

use crate::syntax::Span;
use crate::syntax::ast::{Ast, Block, Declaration, DeclarationKind, ItemKind};

/// Takes them out of the tree, and says where they stood.
pub fn erase_ghosts(ast: &mut Ast) -> Vec<Span> {
    let is_ghost =
        |declared: &mut Declaration| matches!(declared.kind, DeclarationKind::Var { ghost: true, .. });
    let declared = ast.declarations.extract_if(.., is_ghost);
    let (mut names, mut cuts): (Vec<_>, Vec<_>) = declared.map(|ghost| (ghost.name.text, ghost.span)).unzip();
    // An assignment to a local with a ghost's name is real code, so it must not be overlooked.
    let locals = local_names(ast);
    names.retain(|name| !locals.contains(&name.as_str()));
    for declaration in &mut ast.declarations {
        if let DeclarationKind::Proc { body, .. } | DeclarationKind::Thread { body, .. } =
            &mut declaration.kind
        {
            erase_in(body, &names, &mut cuts);
        }
    }
    erase_in(&mut ast.main, &names, &mut cuts);
    cuts
}

fn local_names(ast: &Ast) -> Vec<&str> {
    let mut names = vec![];
    for declaration in &ast.declarations {
        match &declaration.kind {
            DeclarationKind::Proc { parameters, .. } => names.extend(parameters.iter().map(|it| &it.name)),
            DeclarationKind::Thread { family, .. } => names.extend(family.iter().map(|it| &it.name)),
            _ => {}
        }
    }
    let mut blocks: Vec<_> = ast.bodies().collect();
    while let Some(block) = blocks.pop() {
        for item in &block.items {
            match &item.kind {
                ItemKind::Let { name, .. } | ItemKind::Fork { name: Some(name), .. } => names.push(name),
                ItemKind::For { binder, .. } => names.push(&binder.name),
                _ => {}
            }
            blocks.extend(item.bodies());
        }
    }
    names.into_iter().map(|name| name.text.as_str()).collect()
}

fn erase_in(block: &mut Block, names: &[String], cuts: &mut Vec<Span>) {
    let ghosts = block.items.extract_if(.., |item| match &item.kind {
        ItemKind::Assign { target, .. } => names.contains(&target.name.text),
        kind => matches!(kind, ItemKind::Ghost(_)),
    });
    cuts.extend(ghosts.map(|item| item.span));
    block.items.iter_mut().flat_map(|item| item.bodies_mut()).for_each(|body| erase_in(body, names, cuts));
}
