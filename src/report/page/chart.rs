//! Small charts as inline SVG. Their colours and strokes are classes in the style sheet.

use std::fmt::Write;

use crate::report::escape::{html, shortened};

/// Okabe and Ito's, which colour-blind readers can tell apart.
pub(super) const COLOURS: [&str; 6] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];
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
    pub fn linear(values: impl Iterator<Item = f64>, margin: f64, least_step: f64) -> Self {
        let finite = values.filter(|value| value.abs() < 1e300);
        let (low, high) =
            finite.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
        let is_flat = high - low <= 1e-9 * high.abs().max(1e-200);
        let pad = if is_flat { (0.1 * high.abs()).max(0.5) } else { margin * (high - low) };
        let (low, high) = (low - pad, high + pad);
        let rough = ((high - low) / 5.5).max(least_step);
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|digit| digit * power)
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * power);
        let multiples = (low / step).ceil() as i64..=(high / step).floor() as i64;
        let ticks =
            multiples.map(|multiple| multiple as f64 * step).map(|tick| (tick, short(tick))).collect();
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
        let ticks = ticks.map(|tick| (tick, short(tick))).collect();
        Self { low: low - margin, high: high + margin, knee: Some(knee), ticks, upright: None }
    }

    pub fn titled(&self, title: &str) -> String {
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

/// 2500000 as 2.5M.
fn short(value: f64) -> String {
    let size = value.abs();
    let units = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (scale, unit) = units.into_iter().find(|&(scale, _)| size >= scale).unwrap_or((1.0, ""));
    // Through f32, which sheds the rounding errors of multiplying up a tick.
    let text = if size == 0.0 || (1e-4..1e15).contains(&size) {
        format!("{}{unit}", (value / scale) as f32)
    } else {
        format!("{value:.1e}")
    };
    text.replace('-', "−")
}

pub(super) struct Chart {
    size: [f64; 2],
    /// Where the x axis is.
    floor: f64,
    x: Axis,
    y: Axis,
    marks: String,
}

impl Chart {
    pub fn new(size: [f64; 2], x: Axis, y: Axis) -> Self {
        let height = size[1] + x.upright.map_or(0.0, |labels| (labels + 8.0 - BELOW).max(0.0).round());
        Self { floor: size[1] - BELOW, size: [size[0], height], x, y, marks: String::new() }
    }

    fn across(&self, x: f64) -> f64 {
        LEFT + self.x.share(x) * (self.size[0] - LEFT - RIGHT)
    }

    fn down(&self, y: f64) -> f64 {
        self.floor - self.y.share(y) * (self.floor - TOP)
    }

    /// Each piece is a line through its points; a piece of one point is a dot.
    pub fn path<P: IntoIterator<Item = (f64, f64)>>(
        &mut self,
        attributes: &str,
        pieces: impl IntoIterator<Item = P>,
    ) {
        let mut data = String::new();
        for piece in pieces {
            let mut points = 0;
            for (x, y) in piece.into_iter().filter(|(x, y)| !x.is_nan() && !y.is_nan()) {
                let _ = write!(
                    data,
                    "{}{:.1},{:.1}",
                    if points == 0 { 'M' } else { ' ' },
                    self.across(x),
                    self.down(y)
                );
                points += 1;
            }
            data += if points == 1 { "h0" } else { "" };
        }
        if !data.is_empty() {
            let _ = write!(self.marks, r#"<path {attributes} d="{data}"/>"#);
        }
    }

    /// The chart with its axes, under a caption that is already HTML.
    pub fn figure(&self, caption: &str, described: &str, [x_title, y_title]: [&str; 2]) -> String {
        let ([width, height], floor) = (self.size, self.floor);
        let (mut grid, mut axes, mut labels) =
            (String::new(), format!("M{LEFT},{TOP}V{floor}H{}", width - RIGHT), String::new());
        for (tick, label) in &self.y.ticks {
            let y = self.down(*tick);
            let _ = write!(grid, "M{LEFT},{y:.1}H{}", width - RIGHT);
            let _ = write!(axes, "M{LEFT},{y:.1}h-3");
            let _ = write!(
                labels,
                r#"<text class="end" x="{}" y="{:.1}">{}</text>"#,
                LEFT - 5.0,
                y + 3.5,
                html(label)
            );
        }
        for (tick, label) in &self.x.ticks {
            let (x, label) = (self.across(*tick), html(label));
            let _ = write!(axes, "M{x:.1},{floor}v3");
            let _ = match self.x.upright.is_some() {
                true => write!(
                    labels,
                    r#"<text class="end" transform="translate({:.1},{})rotate(-90)">{label}</text>"#,
                    x + 3.5,
                    floor + 5.0
                ),
                false => write!(labels, r#"<text x="{x:.1}" y="{}">{label}</text>"#, floor + 15.0),
            };
        }
        format!(
            r#"<figure><figcaption>{caption}</figcaption><svg viewBox="0 0 {width} {height}" role="img" aria-label="{}"><path class="grid" d="M0,0{grid}"/>{}<path class="axis" d="{axes}"/>{labels}<text x="{}" y="{}">{}</text><text transform="translate(10,{})rotate(-90)">{}</text></svg></figure>
"#,
            html(described),
            self.marks,
            (LEFT + width - RIGHT) / 2.0,
            height - 6.0,
            html(x_title),
            (TOP + floor) / 2.0,
            html(y_title),
        )
    }
}

/// A legend. Each entry is the attributes of a mark and its meaning.
pub(super) fn key(entries: &[(String, String)]) -> String {
    let entry = |(attributes, meaning): &(String, String)| {
        let data = match attributes {
            _ if attributes.contains("shade") || attributes.contains("band") => "M0,0h22v10h-22z",
            _ if attributes.contains("dots") => "M11,5h0",
            _ => "M1,5h20",
        };
        format!(
            r#"<span><svg width="22" height="10" aria-hidden="true"><path {attributes} d="{data}"/></svg>{}</span>"#,
            html(meaning)
        )
    };
    format!("<p class=\"key\">{}</p>\n", entries.iter().map(entry).collect::<String>())
}

pub(super) fn class(name: &str) -> String {
    format!("class=\"{name}\"")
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
