//! The observed network beside a simulated one.

use std::fmt::Write;

use super::chart::{COLOURS, key};
use super::markup::note;
use crate::analysis::gof::{Drawing, Sketch};
use crate::report::escape::shortened;
use crate::words::{counted, thousands};

const NO_GROUP: &str = "#777777";
const MARGIN: u16 = 15;

pub(super) fn drawing(drawing: &Drawing) -> String {
    let dots = |colour: &str| format!(r#"class="dots" style="stroke:{colour};stroke-width:8""#);
    let groups =
        drawing.groups.iter().zip(COLOURS).map(|(group, colour)| (dots(colour), shortened(group, 30)));
    let colouring = drawing.column.as_ref().map_or(String::new(), |column| {
        format!(" Colours are the largest groups of `{}`.", shortened(column, 40))
    });
    let guide =
        format!("Each is laid out by itself, without its isolates and with direction ignored.{colouring}");
    let sketches = [("Observed", &drawing.observed), ("Simulated", &drawing.simulated)];
    let figures: String =
        sketches.map(|(title, sketch)| figure(title, sketch, drawing.groups.len())).concat();
    format!(
        "{}{}<div class=\"panels pairs\">\n{figures}</div>\n",
        note(&guide),
        key(&groups.collect::<Vec<_>>())
    )
}

fn figure(title: &str, sketch: &Sketch, groups: usize) -> String {
    let mut ties = String::new();
    for ends in sketch.ties.iter().map(|tie| tie.map(|node| sketch.nodes.get(node as usize))) {
        if let [Some([x, y, _]), Some([u, v, _])] = ends {
            let _ = write!(ties, "M{x},{y} {u},{v}");
        }
    }
    let size = (300.0 / (sketch.nodes.len().max(1) as f64).sqrt()).clamp(8.0, 24.0);
    let colour = |group: u16| {
        COLOURS.get(usize::from(group)).filter(|_| usize::from(group) < groups).unwrap_or(&NO_GROUP)
    };
    let dots = |wanted: &&str| {
        let nodes = sketch.nodes.iter().filter(|node| colour(node[2]) == wanted);
        let data: String = nodes.map(|[x, y, _]| format!("M{x},{y}h0")).collect();
        format!(r#"<path stroke="{wanted}" stroke-width="{size:.0}" d="M0,0{data}"/>"#)
    };
    let nodes: String = [NO_GROUP].iter().chain(&COLOURS).map(dots).collect();
    let part = match sketch.left_out {
        0 => counted(sketch.nodes.len(), "node"),
        more => {
            let all = thousands((sketch.nodes.len() + more) as u64);
            format!("the {} of highest degree, of {all}", counted(sketch.nodes.len(), "node"))
        }
    };
    let (side, count) = (Sketch::SIDE + 2 * MARGIN, counted(sketch.ties.len(), "tie"));
    format!(
        r#"<figure><figcaption>{title} <small>{part}, with {count}</small></figcaption><svg viewBox="-{MARGIN} -{MARGIN} {side} {side}" role="img" aria-label="{title} network"><path class="ties" d="M0,0{ties}"/>{nodes}</svg></figure>
"#
    )
}
