//! Small charts as inline SVG. Their colours and strokes are classes in the style sheet.

use std::fmt::Write;

use maud::{Markup, html};

use crate::report::escape::shortened;

/// The classes `c0` to `c5` have Okabe and Ito's, which colour-blind readers can tell apart.
pub(super) const COLOURS: usize = 6;
const LEFT: f64 = 56.0;
const TOP: f64 = 8.0;
const RIGHT: f64 = 16.0;
const BELOW: f64 = 36.0;
const LETTER_WIDTH: f64 = 5.6;
const LETTERS_ACROSS: usize = 40;

pub(super) struct Axis {
    low: f64,
    high: f64,
    /// If set, the axis is logarithmic in this plus the value, so that 0 has a place.
    knee: Option<f64>,
    ticks: Vec<(f64, String)>,
    /// If the ticks' labels are too long to stand side by side, the height that they take upright.
    upright: Option<f64>,
}

impl Axis {
    /// Spans the values, with a margin that is a share of their range.
    pub fn linear(values: impl IntoIterator<Item = f64>, margin: f64, least_step: f64) -> Self {
        let finite = values.into_iter().filter(|value| value.abs() < 1e300);
        let (low, high) =
            finite.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
        let is_flat = high - low <= 1e-9 * high.abs().max(1e-200);
        let pad = if is_flat { (0.1 * high.abs()).max(0.5) } else { margin * (high - low) };
        let (low, high) = (low - pad, high + pad);
        let rough = ((high - low) / 5.5).max(least_step);
        let power = 10f64.powf(rough.log10().floor());
        let step = power * [1.0, 2.0, 5.0].into_iter().find(|digit| digit * power >= rough).unwrap_or(10.0);
        let multiples = (low / step).ceil() as i64..=(high / step).floor() as i64;
        let ticks = multiples.map(|multiple| labelled(multiple as f64 * step)).collect();
        Self { low, high, knee: None, ticks, upright: None }
    }

    /// From `least`, which is 0 or more. `knee` is about the smallest value that should stand clear of 0.
    pub fn log(least: f64, most: f64, knee: f64) -> Self {
        let [first, last] = [knee, most].map(|value| value.log10().floor() as i32);
        let (low, high) = ((least + knee).ln(), (most + knee).ln());
        // A tick too near 0 would crowd its label.
        let is_clear = |&tick: &f64| least > 0.0 || (tick + knee).ln() - low > 0.07 * (high - low);
        let step = (last - first).max(0) / 8 + 1;
        let powers = (first..=last).filter(|power| power % step == 0).map(|power| 10f64.powi(power));
        let ticks = [0.0].into_iter().chain(powers.filter(is_clear)).filter(|&tick| tick >= least);
        let margin = 0.035 * (high - low) + 1e-9;
        let ticks = ticks.map(labelled).collect();
        Self { low: low - margin, high: high + margin, knee: Some(knee), ticks, upright: None }
    }

    fn titled(&self, title: &str) -> String {
        format!("{title}{}", if self.knee.is_some() { " (log scale)" } else { "" })
    }

    /// The names stand at 0, 1, 2 and so on.
    pub fn named(names: impl Iterator<Item = String>) -> Self {
        let ticks: Vec<_> = (0..).map(f64::from).zip(names.map(|name| shortened(&name, 22))).collect();
        let longest = ticks.iter().map(|(_, name)| name.chars().count()).max().unwrap_or(0);
        let upright = (longest * ticks.len() > LETTERS_ACROSS).then_some(longest as f64 * LETTER_WIDTH);
        Self { low: -0.6, high: ticks.len() as f64 - 0.4, knee: None, upright, ticks }
    }

    /// From 0 at the low end to 1 at the high end.
    pub fn share(&self, value: f64) -> f64 {
        let value = self.knee.map_or(value, |knee| (value + knee).ln());
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

/// A tick with its label, such as 2.5M for 2500000.
fn labelled(value: f64) -> (f64, String) {
    let size = value.abs();
    let units = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (scale, unit) = units.into_iter().find(|&(scale, _)| size >= scale).unwrap_or((1.0, ""));
    // Through f32, which sheds the rounding errors of multiplying up a tick.
    let text = if size == 0.0 || (1e-4..1e15).contains(&size) {
        format!("{}{unit}", (value / scale) as f32)
    } else {
        format!("{value:.1e}")
    };
    (value, text.replace('-', "−"))
}

pub(super) struct Chart {
    size: [f64; 2],
    /// Where the x axis is.
    floor: f64,
    x: Axis,
    y: Axis,
    /// The class and the data of each path.
    paths: Vec<(String, String)>,
}

impl Chart {
    pub fn new(size: [f64; 2], x: Axis, y: Axis) -> Self {
        let height = size[1] + x.upright.map_or(0.0, |labels| (labels + 8.0 - BELOW).max(0.0).round());
        Self { floor: size[1] - BELOW, size: [size[0], height], x, y, paths: vec![] }
    }

    fn across(&self, x: f64) -> f64 {
        tenths(LEFT + self.x.share(x) * (self.size[0] - LEFT - RIGHT))
    }

    fn down(&self, y: f64) -> f64 {
        tenths(self.floor - self.y.share(y) * (self.floor - TOP))
    }

    /// Each piece is a line through its points; a piece of one point is a dot.
    pub fn path(&mut self, class: &str, pieces: impl IntoIterator<Item: IntoIterator<Item = (f64, f64)>>) {
        let mut data = String::new();
        for piece in pieces {
            let mut points = 0;
            for (x, y) in piece.into_iter().filter(|(x, y)| !x.is_nan() && !y.is_nan()) {
                let lead = if points == 0 { 'M' } else { ' ' };
                let _ = write!(data, "{lead}{},{}", self.across(x), self.down(y));
                points += 1;
            }
            data += if points == 1 { "h0" } else { "" };
        }
        self.paths.extend((!data.is_empty()).then(|| (class.into(), data)));
    }

    /// The chart with its axes.
    pub fn figure(&self, caption: Markup, described: &str, [x_title, y_title]: [&str; 2]) -> Markup {
        let ([width, height], floor) = (self.size, self.floor);
        let xs = || self.x.ticks.iter().map(|(tick, label)| (self.across(*tick), label));
        let ys = || self.y.ticks.iter().map(|(tick, label)| (self.down(*tick), label));
        let grid: String = ys().map(|(y, _)| format!("M{LEFT},{y}H{}", width - RIGHT)).collect();
        let ticks =
            ys().map(|(y, _)| format!("M{LEFT},{y}h-3")).chain(xs().map(|(x, _)| format!("M{x},{floor}v3")));
        let axes = format!("M{LEFT},{TOP}V{floor}H{}{}", width - RIGHT, ticks.collect::<String>());
        let upright = |x: f64, y: f64| format!("translate({x:.1},{y})rotate(-90)");
        html! {
            figure {
                figcaption { (caption) }
                svg viewBox=(format!("0 0 {width} {height}")) role="img" aria-label=(described) {
                    path.grid d={ "M0,0" (grid) } {}
                    @for (class, data) in &self.paths { path class=(class) d=(data) {} }
                    path.axis d=(axes) {}
                    @for (y, label) in ys() { text.end x=(LEFT - 5.0) y=(y) dy="3.5" { (label) } }
                    @for (x, label) in xs() {
                        @if self.x.upright.is_some() { text.end transform=(upright(x + 3.5, floor + 5.0)) { (label) } }
                        @else { text x=(x) y=(floor + 15.0) { (label) } }
                    }
                    text x=((LEFT + width - RIGHT) / 2.0) y=(height - 6.0) { (self.x.titled(x_title)) }
                    text transform=(upright(10.0, (TOP + floor) / 2.0)) { (self.y.titled(y_title)) }
                }
            }
        }
    }
}

/// A position needs no more.
pub(super) fn tenths(position: f64) -> f64 {
    (position * 10.0).round() / 10.0
}

/// A legend. Each entry is the class of a mark and its meaning.
pub(super) fn key(entries: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>) -> Markup {
    let shape = |class: &str| match class {
        "shade" | "band" => "M0,0h22v10h-22z",
        _ if class.starts_with("dots") => "M11,5h0",
        _ => "M1,5h20",
    };
    html! {
        p.key {
            @for (class, meaning) in entries {
                span {
                    svg width="22" height="10" aria-hidden="true" { path class=(class.as_ref()) d=(shape(class.as_ref())) {} }
                    (meaning.as_ref())
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_values_get_a_few_distinct_ticks() {
        let cases: [&[f64]; 8] = [
            &[],
            &[0.0],
            &[f64::NAN, 3.0],
            &[-14.2, -13.1],
            &[0.1, 0.7],
            &[0.0, 2.5e7],
            &[-1e90, f64::INFINITY, 4.0],
            &[1e-9, 3e-9],
        ];
        for values in cases {
            let axis = Axis::linear(values.iter().copied(), 0.05, 0.0);
            let labels: Vec<&str> = axis.ticks.iter().map(|(_, label)| label.as_str()).collect();
            assert!(
                (2..=6).contains(&labels.len()) && labels.windows(2).all(|pair| pair[0] != pair[1]),
                "{labels:?}"
            );
            assert!(labels.iter().all(|label| label.chars().count() <= 8), "{labels:?}");
        }
    }
}
