//! When to certify, when to give up, and how hard to push, judged by the iteration's guesses.
//!
//! The guess ⟨L + Z, Y⟩ is near the relaxation's value within ten steps, but proves nothing. The
//! certificate lags behind it, by more the larger the penalty is. A large penalty in turn makes the
//! guess rise faster. So the penalty stays up while the guess is too low, and falls once it suffices.

/// The fewest steps before giving up, from a cold and from a warm start, and the most beyond that.
pub(crate) const COLD_STEPS: usize = 120;
const WARM_STEPS: usize = 40;
const MAX_EXTRA_STEPS: usize = 200;
/// A cold start is too far off for inequalities before this step, and for certificates before twice it.
const SETTLING_STEPS: usize = 30;
const SEPARATION_PERIOD: usize = 4;
/// A certificate is due this often even if it cannot prune, since it drops cells.
const CERTIFICATE_PERIOD: usize = 20;
const FIRST_CERTIFICATE: usize = 6;

const LEAST_PENALTY: f32 = 0.03;
const MOST_FIRST_PENALTY: f32 = 0.3;
const MOST_PENALTY: f32 = 0.5;

#[derive(Debug)]
pub(crate) struct Trend {
    is_cold: bool,
    /// One for each step.
    guesses: Vec<f64>,
    /// The step of the last certificate, and by how much it fell short of the guess.
    lag: Option<(usize, f64)>,
}

impl Trend {
    pub(crate) fn new(is_cold: bool) -> Self {
        Self { is_cold, guesses: Vec::new(), lag: None }
    }

    /// The penalty for a child whose bound has to rise by `gap`, and is expected to rise by `rise`.
    pub(crate) fn first_penalty(gap: f64, rise: f64) -> f32 {
        (MOST_FIRST_PENALTY * (gap / rise.max(1e-9)) as f32).clamp(LEAST_PENALTY, MOST_FIRST_PENALTY)
    }

    pub(crate) fn steps(&self) -> usize {
        self.guesses.len()
    }

    pub(crate) fn guess(&self) -> Option<f64> {
        self.guesses.last().copied()
    }

    pub(crate) fn note_guess(&mut self, guess: f64) {
        self.guesses.push(guess);
    }

    pub(crate) fn note_certificate(&mut self, level: f64) {
        self.lag = self.guess().map(|guess| (self.steps(), guess - level));
    }

    /// The rise of the guess in the last quarter of the steps.
    fn pace(&self) -> f64 {
        self.guess().map_or(0.0, |guess| guess - self.guesses[(self.steps() - 1) * 3 / 4])
    }

    pub(crate) fn wants_cuts(&self) -> bool {
        (self.steps() + 1).is_multiple_of(SEPARATION_PERIOD)
            && (!self.is_cold || self.steps() >= SETTLING_STEPS)
    }

    /// The factor for the penalty in the next step, if the bound has to pass `needed`.
    pub(crate) fn decay(&self, needed: f64, penalty: f32) -> f32 {
        let suffices = self.steps() >= SEPARATION_PERIOD && self.guess().is_some_and(|guess| guess > needed);
        let lags = self.steps() >= CERTIFICATE_PERIOD
            && self.lag.is_some_and(|(_, lag)| lag > 5.0 * self.pace().abs());
        match (suffices, lags) {
            (true, _) if penalty > LEAST_PENALTY => 0.93,
            (_, true) if penalty > LEAST_PENALTY => 0.97,
            (false, false) if penalty < MOST_PENALTY => 1.03,
            _ => 1.0,
        }
    }

    /// A certificate costs about two steps. The lag shrinks about as the power 1.5 of the steps grows.
    pub(crate) fn wants_certificate(&self, needed: f64) -> bool {
        let (steps, margin) = (self.steps(), self.guess().map_or(0.0, |guess| guess - needed));
        let has_caught_up = |(then, lag): (usize, f64)| {
            steps >= then + 3 && margin > lag * (then as f64 / steps as f64).powf(1.5)
        };
        let may_prune = margin > 0.0 && steps >= FIRST_CERTIFICATE && self.lag.is_none_or(has_caught_up);
        may_prune || steps.is_multiple_of(CERTIFICATE_PERIOD) && (!self.is_cold || steps > 2 * SETTLING_STEPS)
    }

    /// Whether the guess would stay below `needed` if it kept its pace for almost as many steps again.
    pub(crate) fn is_hopeless(&self, needed: f64, bound: f64) -> bool {
        let least = if self.is_cold { COLD_STEPS } else { WARM_STEPS };
        let doubt = 0.2 * self.lag.map_or(0.0, |(_, lag)| lag.abs());
        let reach = self.guess().map_or(bound, |guess| guess.max(bound)) + 3.0 * self.pace().max(0.0) + doubt;
        self.steps() >= least && (reach < needed || self.steps() >= least + MAX_EXTRA_STEPS)
    }
}
