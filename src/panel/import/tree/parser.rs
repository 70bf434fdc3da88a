//! Builds a tree from tokens. It takes fragments too: nodes and properties outside any root, and
//! `&label { }` whose target is in a file that is not at hand.

use miette::Result;

use super::lexer::{Kind, Token};
use super::nodes::{Id, MAX_DEPTH, ROOT, Tree, Value};
use super::preprocessor::Files;

pub fn parse((files, tokens): (Files, Vec<Token>)) -> Result<Tree> {
    let mut tree: Tree = Tree::new(files);
    let mut open: Vec<(Id, &Token)> = Vec::new();
    let is_end = |token: &Token| matches!(token.kind, Kind::Open | Kind::Close | Kind::Semicolon);
    for statement in tokens.split_inclusive(is_end) {
        let Some((end, body)) = statement.split_last() else {
            continue;
        };
        let current: Id = open.last().map_or(ROOT, |(id, _)| *id);
        match end.kind {
            Kind::Open => {
                let id: Id = open_node(&mut tree, current, body, end)?;
                if open.len() >= MAX_DEPTH || tree.ancestors(id).count() > MAX_DEPTH {
                    return Err(tree.files.error(
                        end,
                        format!("nested deeper than the limit of {MAX_DEPTH} levels"),
                    ));
                }
                open.push((id, end));
            }
            Kind::Semicolon => apply(&mut tree, current, body)?,
            _ if body.iter().any(|token| token.kind == Kind::Equals) => {
                return Err(tree
                    .files
                    .error(&body[0], "this property has no `;` after it"));
            }
            Kind::Close if open.pop().is_none() => {
                return Err(tree.files.error(end, "this } closes nothing"));
            }
            _ => {}
        }
    }
    if let Some((_, brace)) = open.last() {
        return Err(tree
            .files
            .error(brace, "this { is never closed; is the file cut short?"));
    }
    tree.index_phandles();
    Ok(tree)
}

/// What comes before the name is labels, or macros that we pass over.
fn open_node(tree: &mut Tree, parent: Id, head: &[Token], brace: &Token) -> Result<Id> {
    let Some(token) = head
        .last()
        .filter(|_| head.iter().all(|token| token.kind != Kind::Equals))
    else {
        return Err(tree
            .files
            .error(brace, "expected a `;` and a node's name before this {"));
    };
    let name: String = tree.files.text(token).to_lowercase();
    let id: Id = match (token.kind, name.strip_prefix("&{/")) {
        (Kind::Reference, Some(path)) => {
            let names = path
                .trim_end_matches('}')
                .split('/')
                .filter(|name| !name.is_empty());
            names
                .take(MAX_DEPTH)
                .fold(ROOT, |id, name| tree.child(id, name))
        }
        (Kind::Reference, None) => tree.resolve(&name).unwrap_or_else(|| {
            let id: Id = tree.child(ROOT, &name);
            tree.labels.insert(name[1..].to_owned(), id);
            id
        }),
        _ if name == "/" => ROOT,
        _ => tree.child(parent, &name),
    };
    tree.node_mut(id).token = Some(token.clone());
    for label in head.iter().filter(|token| token.kind == Kind::Label) {
        let label: String = tree.files.text(label).trim_end_matches(':').to_lowercase();
        tree.node_mut(id).label = Some(label.clone());
        tree.labels.insert(label, id);
    }
    Ok(id)
}

/// A property, a deletion, or a keyword that means nothing to us.
fn apply(tree: &mut Tree, id: Id, statement: &[Token]) -> Result<()> {
    let mut sides = statement.splitn(2, |token| token.kind == Kind::Equals);
    let (head, value) = (
        sides.next().unwrap_or_default(),
        sides.next().unwrap_or_default(),
    );
    let Some((key, before)) = head.split_last() else {
        return Ok(());
    };
    if value.iter().any(|token| token.kind == Kind::Equals) {
        return Err(tree.files.error(key, "this property has no `;` after it"));
    }
    let name: String = tree.files.text(key).to_lowercase();
    match before.last().map(|token| tree.files.text(token)) {
        // A deletion that may not happen leaves a doubtful property, or a node of doubtful status.
        Some("/delete-property/") if !key.is_doubtful => {
            tree.node_mut(id).properties.remove(&name);
        }
        Some("/delete-node/") => {
            let target: Option<Id> = match key.kind {
                Kind::Reference => tree.resolve(&name),
                _ => tree.node(id).children.get(&name).copied(),
            };
            if let Some(target) = target.filter(|_| key.is_doubtful) {
                let status: Value = Value::Source(key.clone(), Vec::new());
                tree.node_mut(target)
                    .properties
                    .insert("status".to_owned(), status);
            } else if let Some(target) = target {
                let (parent, name) = (tree.node(target).parent, tree.node(target).name.clone());
                tree.node_mut(parent).children.remove(&name);
            }
        }
        _ => {
            let value: Value = Value::Source(key.clone(), value.to_vec());
            tree.node_mut(id).properties.insert(name, value);
        }
    }
    Ok(())
}
