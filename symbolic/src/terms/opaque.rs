//! Questions about how much of an object is known. An *opaque* object is an unknown or an application.

use glassbox_kernel::{Id, Map, Object, Objects};

pub(crate) fn is_opaque(object: &Object) -> bool {
    matches!(
        object,
        Object::Unknown(_) | Object::Apply(..) | Object::Call(..)
    )
}

/// The alternatives of a choice. Any other object is its own only one.
pub(crate) fn alternatives(objects: &Objects, mut id: Id) -> Vec<&Object> {
    let mut found = Vec::new();
    while let Object::Ite(_, [first, rest]) = objects[id] {
        found.push(&objects[first]);
        id = rest;
    }
    found.push(&objects[id]);
    found
}

/// Remembers which objects have no opaque part.
#[derive(Default)]
pub(crate) struct Closedness(Map<Id, bool>);

impl Closedness {
    pub fn is_closed(&mut self, objects: &Objects, id: Id) -> bool {
        let mut pending = vec![id];
        while let Some(&next) = pending.last() {
            let closed = match &objects[next] {
                _ if self.0.contains_key(&next) => self.0[&next],
                Object::Cons(parts) | Object::Ite(_, parts) => {
                    if let Some(&part) = parts.iter().find(|part| !self.0.contains_key(part)) {
                        pending.push(part);
                        continue;
                    }
                    parts.iter().all(|part| self.0[part])
                }
                object => !is_opaque(object),
            };
            self.0.insert(next, closed);
            pending.pop();
        }
        self.0[&id]
    }
}
