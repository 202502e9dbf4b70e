//! A function of a count, such as a degree or a number of shared partners, as a table of its steps.

#[derive(Debug, Clone)]
pub(crate) struct Curve {
    /// `f(k)` for each tabled step.
    values: Vec<f64>,
    /// `f(k + 1) − f(k)`. The last step repeats for ever.
    steps: Vec<f64>,
    /// The least and the greatest of the steps up to each one.
    extremes: Vec<[f64; 2]>,
}

impl Curve {
    /// The function with these steps, for counts up to `most`.
    pub fn from_steps(most: u32, at_zero: f64, step: impl Fn(f64) -> f64) -> Self {
        // Flushing what no sum can feel lets a geometric tail end.
        let flushed = |k| Some(step(f64::from(k))).filter(|step| step.abs() > 1e-18).unwrap_or(0.0);
        let mut steps: Vec<f64> = (0..=most).map(flushed).collect();
        while steps.len() > 1 && steps[steps.len() - 1] == steps[steps.len() - 2] {
            steps.pop();
        }
        steps.shrink_to_fit();
        let widen = |range: &mut [f64; 2], &step: &f64| {
            *range = [range[0].min(step), range[1].max(step)];
            Some(*range)
        };
        let extremes = steps.iter().scan([steps[0]; 2], widen).collect();
        let values =
            steps.iter().scan(at_zero, |value, step| Some(std::mem::replace(value, *value + step))).collect();
        Self { values, steps, extremes }
    }

    pub fn linear(slope: f64) -> Self {
        Self::from_steps(0, 0.0, |_| slope)
    }

    /// The same steps, from a value of 0.
    pub fn less_first_value(mut self) -> Self {
        let first = self.values[0];
        self.values.iter_mut().for_each(|value| *value -= first);
        self
    }

    /// The gain from raising the count from `count` by one.
    #[inline(always)]
    pub fn step(&self, count: u32) -> f64 {
        self.steps[(count as usize).min(self.steps.len() - 1)]
    }

    /// The least and the greatest step from any count up to `count`.
    #[inline(always)]
    pub fn step_range(&self, count: u32) -> [f64; 2] {
        self.extremes[(count as usize).min(self.extremes.len() - 1)]
    }

    #[inline(always)]
    pub fn value(&self, count: u32) -> f64 {
        let tabled = (count as usize).min(self.steps.len() - 1);
        self.values[tabled] + f64::from(count - tabled as u32) * self.steps[tabled]
    }

    /// Whether every step is the same, so that the count need not be known.
    #[inline(always)]
    pub fn is_linear(&self) -> bool {
        self.steps.len() == 1
    }
}
