//! How a theorem event is recorded.

use super::loader::Loader;
use crate::diagnostic::{Result, fail};
use crate::source::Span;
use crate::syntax::definable;
use crate::world::{Claim, Kind};
use glassbox_kernel::Value;

impl Loader<'_> {
    pub fn claim(
        &mut self,
        kind: Kind,
        arguments: &[Value],
        level: usize,
        span: Span,
    ) -> Result<()> {
        let [name, arguments @ ..] = arguments else {
            fail!("this theorem has no name")
        };
        let (name, world) = (definable(name)?, &mut *self.world);
        let (is_plain, is_attempted) = (
            matches!(kind, Kind::Plain { .. }),
            self.attempts && !matches!(kind, Kind::Axiom),
        );
        let current = world
            .in_force(world.claim_names.get(&name), world.now)
            .next()
            .copied();
        let (arguments, origin, earlier) = (
            arguments.to_vec(),
            self.origin.clone(),
            current.map(|(earlier, _)| earlier),
        );
        let claim = Claim {
            name: name.clone(),
            kind,
            arguments,
            time: world.now,
            span,
            origin,
            earlier,
            summary_follows: false,
        };
        if let Some((earlier, life)) = current
            && (is_plain || !is_attempted)
            && claim.formula().is_ok_and(|formula| {
                world.claims[earlier]
                    .formula()
                    .is_ok_and(|old| old == formula)
            })
        {
            world.prolong(life, level);
            return Ok(());
        }
        let (index, life) = (world.claims.len(), world.begin(level));
        world.attempted.extend(is_attempted.then_some(index));
        world
            .claim_names
            .entry(name)
            .or_default()
            .push((index, life));
        world.claims.push(claim);
        Ok(())
    }
}
