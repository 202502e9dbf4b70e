//! Pajek networks (`.net`) and projects (`.paj`).

mod section;
mod ties;

use html_escape::decode_html_entities;

use crate::read::formats::common::*;
use crate::read::tables;
use section::{Section, sections, words};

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

pub fn is_marked(text: &Text) -> bool {
    let mut names = sheet::first_lines(text).into_iter().filter_map(|line| trim(line).strip_prefix('*'));
    names
        .any(|name| ["vertices", "network", "arcs", "edges"].iter().any(|key| begins(name.trim_start(), key)))
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Parsed<Draft> {
    let items = items(sections(text)?)?;
    let networks: Vec<usize> = (0..items.len()).filter(|&place| items[place].keyword == "network").collect();
    let names: Vec<&str> = networks.iter().map(|&place| items[place].name).collect();
    let picked = networks.get(choice::network(&names, source)?);
    let &picked = picked.ok_or("expected a Pajek network, which begins with *Vertices").at_line(1)?;
    let Some((vertices, sections)) = items[picked].sections.split_first() else {
        fail!("the network {} has no *Vertices line", excerpt(items[picked].name));
    };
    let (nodes, first_mode) = sizes(vertices, text).at(vertices.arguments)?;
    if sections.is_empty() {
        let what = "no *Arcs, *Edges or *Matrix follows: the file is cut short, or is not a network";
        return Err(what).at(vertices.arguments);
    }
    let mut draft = Draft::new(nodes, ties).with_modes(first_mode, source);
    read_labels(vertices, &mut draft)?;
    ties::read(sections, first_mode, source, &mut draft, notes)?;
    draft.loops = text.body.trim_end().ends_with(LOOPS_MARK);
    for start in memchr::memmem::find_iter(text.body.as_bytes(), &format!("\n{UNOBSERVED_MARK}")) {
        let rest = &text.body[start + 1 + UNOBSERVED_MARK.len()..];
        super::own_list::add_unobserved(&mut draft, trim(rest.lines().next().unwrap_or(""))).at(rest)?;
    }
    // Of two partitions with one name, the one that follows the network belongs to it.
    let (mut taken, in_turn) = (HashSet::new(), items[picked..].iter().chain(&items[..picked]));
    for item @ Item { keyword, name, .. } in
        in_turn.filter(|item| matches!(&*item.keyword, "partition" | "vector"))
    {
        match attribute(text, item, draft.nodes, source)? {
            Some(column) if taken.insert(column.name.clone()) => draft.columns.push(column),
            _ => notes.push(format!("skipped the {keyword} {}, which is of another network", excerpt(name))),
        }
    }
    draft.note_columns("partitions and vectors became", notes);
    Ok(draft)
}

fn items(sections: Vec<Section>) -> Parsed<Vec<Item>> {
    let mut items: Vec<Item> = Vec::new();
    for section in sections {
        let name = section.arguments.trim_matches('"');
        match (section.keyword.as_str(), items.last_mut()) {
            ("network" | "partition" | "vector" | "permutation" | "cluster" | "hierarchy", _) => {
                items.push(Item { keyword: section.keyword, name, sections: vec![] });
            }
            ("description", _) => {}
            ("vertices", Some(item)) if item.sections.is_empty() => item.sections.push(section),
            ("vertices", _) => {
                items.push(Item { keyword: "network".into(), name: "", sections: vec![section] })
            }
            ("arcs" | "edges" | "arcslist" | "edgeslist" | "matrix", item) => {
                let network = item.filter(|item| item.keyword == "network" && !item.sections.is_empty());
                network.ok_or("expected *Vertices before the ties").at(name)?.sections.push(section);
            }
            (other, _) => {
                return Err(expected("*Vertices, *Arcs, *Edges or *Matrix after the star", other)).at(name);
            }
        }
    }
    Ok(items)
}

/// The numbers after `*Vertices`: all nodes, and those of the first mode.
fn sizes(vertices: &Section, text: &Text) -> Parsed<(u32, Option<u32>)> {
    let numbers: Option<Vec<u64>> = words(vertices.arguments).map(cells::whole).take(3).collect();
    let (all, first) = match numbers.as_deref() {
        Some(&[all] | &[all, 0]) => (all, None),
        Some(&[all, first]) if first < all => (all, Some(first as u32)),
        Some(&[all, first]) => fail!("a first mode of {first} nodes out of {all} leaves no second mode"),
        _ => return Err(expected("the number of nodes after *Vertices", vertices.arguments)),
    };
    Ok((limits::nodes(all, text.body.len())?, first))
}

fn read_labels(vertices: &Section, draft: &mut Draft) -> Parsed<()> {
    let mut names: Vec<Option<String>> = Vec::new();
    let mut read = |line: &str| -> Parsed<()> {
        let (number, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let number = cells::whole(number).ok_or_else(|| expected("a node's number and its label", line))?;
        let node = draft.numbered(number)? as usize;
        names.resize(names.len().max(node + 1), None);
        match names[node].replace(label(trim(rest))?.unwrap_or_else(|| number.to_string())) {
            Some(_) => fail!("node {number} is listed twice; is an *Arcs or *Edges line missing?"),
            None => Ok(()),
        }
    };
    vertices.lines().try_for_each(|line| read(line).at(line))?;
    if !names.is_empty() {
        draft.name_nodes(|node| names.get_mut(node)?.take());
    }
    Ok(())
}

/// Pajek and igraph write a quote or a foreign letter as `&#34;`.
fn label(text: &str) -> Parsed<Option<String>> {
    let Some(inside) = text.strip_prefix('"') else {
        let word = text.split_whitespace().next().filter(|&word| word != "%");
        return Ok(word.map(|word| decode_html_entities(word).into()));
    };
    let quotes = inside.match_indices('"').map(|(place, _)| place);
    let mut ends = quotes.filter(|&place| inside[place + 1..].chars().next().is_none_or(char::is_whitespace));
    let end = ends.clone().find(|&place| !inside[..place].ends_with('\\')).or_else(|| ends.next());
    let end = end.ok_or("the label's quote is never closed")?;
    Ok(Some(decode_html_entities(&trim(&inside[..end]).replace("\\\"", "\"")).into()))
}

/// A partition or a vector, if it is of a network of this size.
fn attribute(text: &Text, item: &Item, nodes: u32, source: &Source) -> Parsed<Option<Column>> {
    let Some(section) = item.sections.first() else { return Ok(None) };
    if sizes(section, text).at(section.arguments)?.0 != nodes {
        return Ok(None);
    }
    let values: Vec<&str> = section.lines().flat_map(words).map(cells::partition_value).collect();
    if values.len() != nodes as usize {
        let found = counted(values.len(), "value");
        return Err(format!("{found} follow, but {nodes} are needed")).at(section.arguments);
    }
    let name = if item.name.is_empty() { &item.keyword } else { choice::short_name(item.name) };
    Ok(Some(tables::attribute(name, values.into_iter(), source)))
}
