//! The observed network beside a simulated one.

use maud::{Markup, html};

use super::chart::{COLOURS, key};
use super::markup::{name, note};
use crate::analysis::gof::{Drawing, Sketch};
use crate::words::{counted, thousands};

const MARGIN: u16 = 15;

pub(super) fn drawing(drawing: &Drawing) -> Markup {
    let groups = drawing.groups.iter().take(COLOURS).enumerate();
    let mut guide = "Each is laid out by itself, without its isolates and with direction ignored.".to_owned();
    guide.extend(
        drawing.column.iter().map(|of| format!(" Colours are the largest groups of `{}`.", name(of))),
    );
    html! {
        (note(&guide))
        (key(groups.map(|(colour, group)| (format!("dots group c{colour}"), name(group)))))
        div.panels.pairs {
            (figure("Observed", &drawing.observed, drawing.groups.len()))
            (figure("Simulated", &drawing.simulated, drawing.groups.len()))
        }
    }
}

fn figure(title: &str, sketch: &Sketch, groups: usize) -> Markup {
    let line = |tie: &[u32; 2]| {
        let ([x, y, _], [u, v, _]) = (sketch.nodes.get(tie[0] as usize)?, sketch.nodes.get(tie[1] as usize)?);
        Some(format!("M{x},{y} {u},{v}"))
    };
    let dots = |group: usize| -> String {
        let nodes = sketch.nodes.iter().filter(|node| usize::from(node[2]).min(groups) == group);
        nodes.map(|[x, y, _]| format!("M{x},{y}h0")).collect()
    };
    let size = (300.0 / (sketch.nodes.len().max(1) as f64).sqrt()).clamp(8.0, 24.0).round();
    let (side, nodes) = (Sketch::SIDE + 2 * MARGIN, counted(sketch.nodes.len(), "node"));
    let all = thousands((sketch.nodes.len() + sketch.left_out) as u64);
    let part = if sketch.left_out == 0 { nodes } else { format!("the {nodes} of highest degree, of {all}") };
    html! {
        figure {
            figcaption { (title) " " small { (part) ", with " (counted(sketch.ties.len(), "tie")) } }
            svg viewBox=(format!("-{MARGIN} -{MARGIN} {side} {side}")) role="img" aria-label={ (title) " network" } {
                path.ties d={ "M0,0" @for line in sketch.ties.iter().filter_map(line) { (line) } } {}
                path.ungrouped stroke-width=(size) d={ "M0,0" (dots(groups)) } {}
                @for group in 0..groups { path class={ "c" (group) } stroke-width=(size) d={ "M0,0" (dots(group)) } {} }
            }
        }
    }
}
