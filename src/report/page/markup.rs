//! Pieces of HTML from text, which maud escapes. All is cut to a length that bounds the page.

use maud::{Markup, html};

use crate::report::escape::{plain, shortened};
use crate::report::text::Rows;
use crate::words::thousands;

const LONGEST_NAME: usize = 80;
const LONGEST_SENTENCE: usize = 1000;
const MOST_ITEMS: usize = 20;

/// A term's or a file's name.
pub(super) fn name(text: &str) -> String {
    shortened(text, LONGEST_NAME)
}

/// A number with a true minus sign, or a range of them.
fn number(text: &str) -> String {
    text.replace('-', "−").replace("e−", "e-")
}

/// Messages put keys and commands between backticks.
fn sentence(text: &str) -> Markup {
    const MOST_TICKS: usize = 12;
    let text = shortened(text, LONGEST_SENTENCE);
    let ticks = text.matches('`').count();
    let pieces = text.splitn(if ticks % 2 == 1 || ticks > MOST_TICKS { 1 } else { usize::MAX }, '`');
    html! { @for (index, piece) in pieces.enumerate() { @if index % 2 == 1 { code { (piece) } } @else { (piece) } } }
}

pub(super) fn paragraph(text: &str) -> Markup {
    html! { p { (sentence(text)) } }
}

pub(super) fn note(text: &str) -> Markup {
    html! { p.note { (sentence(text)) } }
}

pub(super) fn list(items: &[String]) -> Markup {
    html! {
        @if !items.is_empty() {
            ul {
                @for item in items.iter().take(MOST_ITEMS) { li { (sentence(item)) } }
                @if items.len() > MOST_ITEMS { li { "and " (thousands((items.len() - MOST_ITEMS) as u64)) " more" } }
            }
        }
    }
}

pub(super) fn verbatim(text: &str) -> Markup {
    let lines: Vec<String> = text.lines().map(plain).collect();
    html! { pre { (lines.join("\n").chars().take(10 * LONGEST_SENTENCE).collect::<String>()) } }
}

/// Each row is a name and its numbers. If there are `ends`, each row has one, under the last title.
pub(super) fn table(class: &str, rows: &Rows, ends: Vec<Markup>) -> Markup {
    html! {
        div.wide { table class=(class) {
            thead { tr { @for title in &rows[0] { th { (title) } } } }
            tbody {
                @for (index, cells) in rows[1..].iter().enumerate() {
                    tr {
                        td { (name(&cells[0])) }
                        @for cell in &cells[1..] { td { (number(cell)) } }
                        @if let Some(end) = ends.get(index) { td { (end) } }
                    }
                }
            }
        } }
    }
}

/// A table whose last column is a remark.
pub(super) fn ranking(mut rows: Rows) -> Markup {
    let remarks = rows[1..].iter_mut().filter_map(Vec::pop);
    let remarks = remarks.map(|remark| html! { (shortened(&remark, 4 * LONGEST_NAME)) }).collect();
    table("ranking", &rows, remarks)
}

/// A part of the page, or nothing if it has no content.
pub(super) fn section(id: &str, title: &str, content: Markup) -> Markup {
    html! { @if !content.0.is_empty() { section id=(id) { h2 { (title) } (content) } } }
}
