//! Pajek networks (`.net`) and projects (`.paj`).

mod section;
mod ties;

use hashbrown::HashSet;
use html_escape::decode_html_entities;

use crate::error::{Result, refuse};
use crate::graph::Column;
use crate::read::cells::{self, trim};
use crate::read::choice::{pick, short_name};
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::text::{Lines, Text, begins, excerpt};
use crate::read::ties::Ties;
use crate::read::{Source, limits, tables};
use crate::words::{counted, listed};
use section::{Section, words};

/// The comment with which our own files say that loops count.
pub const LOOPS_MARK: &str = "% eergm: loops allowed";
/// The comment with which they give an unobserved dyad.
pub const UNOBSERVED_MARK: &str = "% eergm: unobserved ";

/// A network, a partition or another of the things in a project.
struct Item<'a> {
    keyword: String,
    name: &'a str,
    sections: Vec<Section<'a>>,
}

pub fn is_heading(line: &str) -> bool {
    let name = trim(line).strip_prefix('*').unwrap_or("").trim_start();
    ["vertices", "network", "arcs", "edges"].iter().any(|keyword| begins(name, keyword))
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    let items = items(text)?;
    let networks: Vec<usize> = (0..items.len()).filter(|&place| items[place].keyword == "network").collect();
    let names: Vec<&str> = networks.iter().map(|&place| items[place].name).collect();
    if networks.is_empty() {
        return Err(text.fault(1, "expected a Pajek network, which begins with *Vertices"));
    }
    let picked = networks[pick(text, &names, source, notes)?];
    let mut draft = network(text, &items[picked], source, ties, notes)?;
    draft.loops = text.body.trim_end().ends_with(LOOPS_MARK);
    for start in memchr::memmem::find_iter(text.body.as_bytes(), &format!("\n{UNOBSERVED_MARK}")) {
        let rest = &text.body[start + 1 + UNOBSERVED_MARK.len()..];
        super::own_list::add_unobserved(&mut draft, trim(rest.lines().next().unwrap_or("")))
            .map_err(|what| text.fault(text.line_at(start + 1), what))?;
    }
    // Of two partitions with one name, the one that follows the network belongs to it.
    let mut taken = HashSet::new();
    for item in items[picked..].iter().chain(&items[..picked]) {
        if matches!(item.keyword.as_str(), "partition" | "vector") {
            match attribute(text, item, draft.nodes, source)? {
                Some(column) if taken.insert(column.name.clone()) => draft.columns.push(column),
                _ => notes.push(format!(
                    "skipped the {} {}, which is of another network",
                    item.keyword,
                    excerpt(item.name)
                )),
            }
        }
    }
    if !draft.columns.is_empty() {
        let names: Vec<&str> = draft.columns.iter().map(|column| column.name.as_str()).collect();
        notes.push(format!("partitions and vectors became the node attributes {}", listed(&names)));
    }
    Ok(draft)
}

fn items<'a>(text: &Text<'a>) -> Result<Vec<Item<'a>>> {
    const MOST_SECTIONS: usize = 1_000_000;
    let mut items: Vec<Item> = Vec::new();
    let mut lines = text.lines();
    let mut next = next_heading(&mut lines);
    for _ in 0..MOST_SECTIONS {
        // PNet follows the ties with `***This graph contains:` and its statistics.
        let Some((heading, _)) =
            next.filter(|(heading, _)| !begins(heading.trim_start_matches('*'), "this graph"))
        else {
            return Ok(items);
        };
        let mut body = lines.clone();
        next = next_heading(&mut lines);
        body.rest = &body.rest[..body.rest.len() - next.map_or(0, |(_, left)| left)];
        let (keyword, arguments) =
            heading.split_at(heading.find(|c: char| !c.is_alphabetic()).unwrap_or(heading.len()));
        let section = Section { keyword: keyword.to_lowercase(), arguments: trim(arguments), body };
        match (section.keyword.as_str(), items.last_mut()) {
            ("network" | "partition" | "vector" | "permutation" | "cluster" | "hierarchy", _) => {
                let name = section.arguments.trim_matches('"');
                items.push(Item { keyword: section.keyword, name, sections: vec![] });
            }
            ("description", _) => {}
            ("vertices", Some(item)) if item.sections.is_empty() => item.sections.push(section),
            ("vertices", _) => {
                items.push(Item { keyword: "network".into(), name: "", sections: vec![section] })
            }
            ("arcs" | "edges" | "arcslist" | "edgeslist" | "matrix", item) => {
                match item.filter(|item| item.keyword == "network" && !item.sections.is_empty()) {
                    Some(item) => item.sections.push(section),
                    None => return Err(text.fault(section.body.number, "expected *Vertices before the ties")),
                }
            }
            _ => {
                let what = format!(
                    "expected *Vertices, *Arcs, *Edges or *Matrix after the star, found {}",
                    excerpt(heading)
                );
                return Err(text.fault(section.body.number, what));
            }
        }
    }
    Err(text.fault(lines.number, "there are more sections than the limit of a million"))
}

/// The next starred line without its star, and how much text was left at its start.
fn next_heading<'a>(lines: &mut Lines<'a>) -> Option<(&'a str, usize)> {
    loop {
        let left = lines.rest.len();
        let line = lines.next()?;
        if !line.starts_with(|letter: char| letter.is_ascii_digit())
            && let Some(heading) = trim(line).strip_prefix('*')
        {
            return Some((trim(heading), left));
        }
    }
}

fn network(text: &Text, item: &Item, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    let Some((vertices, sections)) = item.sections.split_first() else {
        refuse!("{}: the network {} has no *Vertices line", text.name, excerpt(item.name));
    };
    let fault = |what| text.fault(vertices.body.number, what);
    let (nodes, first_mode) = sizes(vertices.arguments, text).map_err(fault)?;
    let mut draft = Draft::new(nodes, ties);
    if let Some(first) = first_mode {
        draft.set_modes(first, source);
    }
    if sections.is_empty() {
        return Err(fault(
            "no *Arcs, *Edges or *Matrix follows: the file is cut short, or is not a network".into(),
        ));
    }
    read_labels(text, vertices, &mut draft)?;
    ties::read(text, sections, first_mode, source, &mut draft, notes)?;
    Ok(draft)
}

/// The numbers after `*Vertices`: all nodes, and those of the first mode.
fn sizes(arguments: &str, text: &Text) -> Result<(u32, Option<u32>), String> {
    let numbers: Option<Vec<u64>> = words(arguments).map(cells::whole).take(3).collect();
    let (all, first) = match numbers.as_deref() {
        Some(&[all] | &[all, 0]) => (all, None),
        Some(&[all, first]) if first < all => (all, Some(first as u32)),
        Some(&[all, first]) => {
            return Err(format!("a first mode of {first} nodes out of {all} leaves no second mode"));
        }
        _ => {
            return Err(format!(
                "expected the number of nodes after *Vertices, found {}",
                excerpt(arguments)
            ));
        }
    };
    Ok((limits::nodes(all, text.body.len())?, first))
}

fn read_labels(text: &Text, vertices: &Section, draft: &mut Draft) -> Result<()> {
    let mut names: Vec<Option<String>> = Vec::new();
    vertices.each_line(text, |line| {
        let (number, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let number = cells::whole(number)
            .ok_or_else(|| format!("expected a node's number and its label, found {}", excerpt(line)))?;
        let node = draft.numbered(number)? as usize;
        names.resize(names.len().max(node + 1), None);
        match names[node].replace(label(trim(rest))?.unwrap_or_else(|| number.to_string())) {
            Some(_) => Err(format!("node {number} is listed twice; is an *Arcs or *Edges line missing?")),
            None => Ok(()),
        }
    })?;
    if !names.is_empty() {
        names.resize(draft.nodes as usize, None);
        let named = |(name, number): (Option<String>, u32)| name.unwrap_or_else(|| number.to_string());
        draft.labels = crate::graph::Labels::from_names(names.into_iter().zip(1..).map(named).collect());
    }
    Ok(())
}

fn label(text: &str) -> Result<Option<String>, String> {
    let Some(inside) = text.strip_prefix('"') else {
        return Ok(text.split_whitespace().next().filter(|&word| word != "%").map(unescape));
    };
    let quotes = inside.match_indices('"').map(|(place, _)| place);
    let mut ends = quotes.filter(|&place| inside[place + 1..].chars().next().is_none_or(char::is_whitespace));
    let end = ends.clone().find(|&place| !inside[..place].ends_with('\\')).or_else(|| ends.next());
    let end = end.ok_or("the label's quote is never closed")?;
    Ok(Some(unescape(&trim(&inside[..end]).replace("\\\"", "\""))))
}

/// Pajek and igraph write a quote or a foreign letter as `&#34;`.
fn unescape(label: &str) -> String {
    decode_html_entities(label).into()
}

/// A partition or a vector, if it is of a network of this size.
fn attribute(text: &Text, item: &Item, nodes: u32, source: &Source) -> Result<Option<Column>> {
    let Some(section) = item.sections.first() else { return Ok(None) };
    let fault = |what| text.fault(section.body.number, what);
    if sizes(section.arguments, text).map_err(fault)?.0 != nodes {
        return Ok(None);
    }
    let mut values = Vec::new();
    section.each_line(text, |line| {
        values.extend(words(line).map(cells::partition_value));
        Ok(())
    })?;
    if values.len() != nodes as usize {
        return Err(fault(format!("{} follow, but {nodes} are needed", counted(values.len(), "value"))));
    }
    let name = if item.name.is_empty() { &item.keyword } else { short_name(item.name) };
    Ok(Some(tables::attribute(name, values.into_iter(), source)))
}
