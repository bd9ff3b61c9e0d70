//! Iterates on a whole problem until its bound has settled.

use geoqap_model::{Cost, Deadline, Executor, MAX_COST};

use crate::iterate::{Iterate, Means};
use crate::{Node, Relaxation, Strength};

/// The steps of a round, which ends in a certificate, and the most rounds.
const STEPS: usize = 50;
const MAX_ROUNDS: usize = 80;
/// The first rounds choose new weights often, and have certificates in between, for an early stop.
const EARLY_ROUNDS: usize = 2;
/// The rank starts low, which is quick, and grows each round. These are shares of the dimension.
const FIRST_RANK: f32 = 0.15;
const RANK_GROWTH: f32 = 0.05;
pub(crate) const LAST_RANK: f32 = 0.45;
/// The penalty doubles after a round whose guess rose by this many times its lead over the certificate.
const STEADY: f64 = 4.0;

impl Relaxation<'_> {
    /// The bound; if the deadline passes, the best by then, which at first is next to useless.
    /// It is whole, but not rounded up to the problem's step. Threads do not change it.
    pub fn bound(&self, executor: &Executor, deadline: &Deadline) -> Cost {
        self.watched_bound(executor, deadline, &mut |_| {})
    }

    /// The same, and `watch` is given the best bound so far after each certificate.
    pub fn watched_bound(
        &self,
        executor: &Executor,
        deadline: &Deadline,
        watch: &mut dyn FnMut(Cost),
    ) -> Cost {
        if self.costs.size() == 0 {
            return self.costs.constant;
        }
        let mut best = -MAX_COST;
        let means = Means { executor, deadline };
        if let Some(iterate) = Iterate::cold(&self.costs, self.cells(), &self.regions, means) {
            self.settle((iterate, 0), Cost::MAX, means, &mut |bound| {
                best = bound.max(best);
                watch(best);
            });
        }
        best
    }

    fn settle(
        &self,
        (mut iterate, first_round): (Iterate, usize),
        cutoff: Cost,
        means: Means<'_>,
        report: &mut dyn FnMut(Cost),
    ) -> Option<()> {
        let (mut guesses, first_penalty) = (Vec::new(), iterate.penalty);
        let mut penalty = first_penalty;
        for round in first_round..MAX_ROUNDS {
            iterate.set_rank(
                self.rank(&iterate.cells, (FIRST_RANK + RANK_GROWTH * round as f32).min(LAST_RANK)),
            );
            let mut guess = 0.0;
            for step in 0..STEPS {
                if round < EARLY_ROUNDS && step == STEPS / 2 {
                    report(self.certify(&iterate, means.deadline)?.bound);
                }
                if if round < EARLY_ROUNDS { step % 10 == 5 } else { step == 0 } {
                    iterate = iterate.restricted(iterate.cells.clone(), None, penalty, means)?;
                }
                let separates = self.strength == Strength::DnnCuts && round > 0 && step % 5 == 0;
                guess = iterate.step(separates, 1.0, means)? + self.costs.constant as f64;
            }
            let certificate = self.certify(&iterate, means.deadline)?;
            tracing::debug!(steps = (round + 1) * STEPS, bound = certificate.level, guess);
            report(certificate.bound);
            // Multipliers that have far to go move at a steady pace, which the penalty sets, and the certificate keeps up.
            let (rise, lag) =
                (guesses.last().map_or(0.0, |last| guess - last), (guess - certificate.level).abs());
            if rise > STEADY * lag {
                penalty *= 2.0;
            } else if rise < lag {
                penalty = first_penalty.max(penalty / 2.0);
            }
            guesses.push(guess);
            let reach = guess + 2.0 * (guess - guesses[guesses.len().saturating_sub(3)]).abs();
            let enough = (certificate.bound as f64).max(certificate.level + self.tolerance() * guess.abs());
            if round > first_round + EARLY_ROUNDS && reach <= enough
                || self.problem.round_up(certificate.bound) >= cutoff
            {
                break;
            }
        }
        Some(())
    }

    /// The share of the bound that may be left ungained. New inequalities keep coming for very long.
    fn tolerance(&self) -> f64 {
        if self.strength == Strength::DnnCuts { 1e-3 } else { 1e-4 }
    }
}

impl Node<'_> {
    /// The bound that [`Relaxation::bound`] comes to if it goes on from this node, and at most `cutoff`.
    pub fn settled_bound(&self, cutoff: Cost, executor: &Executor, deadline: &Deadline) -> Cost {
        let (means, mut best) = (Means { executor, deadline }, self.bound);
        let own = self.iterate.as_ref().filter(|_| self.cells.unplaced() > 0);
        if let Some(copy) = own.and_then(|own| own.restricted(self.cells.clone(), None, own.penalty, means)) {
            self.relaxation.settle((copy, EARLY_ROUNDS), cutoff, means, &mut |bound| best = bound.max(best));
        }
        self.relaxation.problem.round_up(best).min(cutoff)
    }
}
