//! Pieces of HTML from text. Whatever comes in is escaped, and cut to a length that bounds the page.

use crate::report::escape::{html, shortened};
use crate::words::thousands;

const LONGEST_NAME: usize = 80;
const LONGEST_SENTENCE: usize = 1000;
const MOST_ITEMS: usize = 20;

/// A term's or a file's name.
pub(super) fn name(text: &str) -> String {
    html(&shortened(text, LONGEST_NAME))
}

/// A cell of a few words.
pub(super) fn phrase(text: &str) -> String {
    html(&shortened(text, 4 * LONGEST_NAME))
}

/// A number with a true minus sign, or a range of them.
pub(super) fn number(text: &str) -> String {
    html(&text.replace('-', "−").replace("e−", "e-"))
}

/// Messages put keys and commands between backticks.
fn sentence(text: &str) -> String {
    const MOST_TICKS: usize = 12;
    let text = html(&shortened(text, LONGEST_SENTENCE));
    let ticks = text.matches('`').count();
    if ticks % 2 == 1 || ticks > MOST_TICKS {
        return text;
    }
    let piece = |(index, piece): (usize, &str)| {
        if index % 2 == 1 { format!("<code>{piece}</code>") } else { piece.into() }
    };
    text.split('`').enumerate().map(piece).collect()
}

pub(super) fn paragraph(text: &str) -> String {
    format!("<p>{}</p>\n", sentence(text))
}

pub(super) fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", sentence(text))
}

pub(super) fn list(items: &[String]) -> String {
    let more = (items.len() > MOST_ITEMS)
        .then(|| format!("and {} more", thousands((items.len() - MOST_ITEMS) as u64)));
    let item = |text: &String| format!("<li>{}</li>\n", sentence(text));
    let items: String = items.iter().take(MOST_ITEMS).chain(&more).map(item).collect();
    if items.is_empty() { items } else { format!("<ul>\n{items}</ul>\n") }
}

pub(super) fn verbatim(text: &str) -> String {
    let lines: Vec<String> = shortened(text, 10 * LONGEST_SENTENCE).lines().map(html).collect();
    format!("<pre>{}</pre>\n", lines.join("\n"))
}

/// The rows' cells are already HTML.
pub(super) fn table(
    class: &str,
    header: &[impl AsRef<str>],
    rows: impl Iterator<Item = Vec<String>>,
) -> String {
    let header: String = header.iter().map(|title| format!("<th>{}</th>", html(title.as_ref()))).collect();
    let rows: String = rows.map(|cells| format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"))).collect();
    format!(
        "<div class=\"wide\"><table class=\"{class}\"><thead><tr>{header}</tr></thead><tbody>\n{rows}</tbody></table></div>\n"
    )
}

/// A part of the page, or nothing if it has no content.
pub(super) fn section(id: &str, title: &str, content: &str) -> String {
    if content.is_empty() {
        String::new()
    } else {
        format!("<section id=\"{id}\">\n<h2>{title}</h2>\n{content}</section>\n")
    }
}
