//! A file's format, from its content.

use super::Format::*;
use super::doubt::{At, Flag, Notes, Parsed, Support, ask, fail};
use super::draft::Draft;
use super::formats::{adjacency, dl, dot, edge_list, gml, json, market, matrix, own_list, pajek, sif, xml};
use super::sheet::{self, Sheet};
use super::text::{Text, begins};
use super::ties::Ties;
use super::{Format, Source, cells};
use crate::error::Result;

type Parser = fn(&Text, &Source, Ties, &mut Notes) -> Parsed<Draft>;

/// A form of file: its format, its name, what marks it, its parser, and which [`selecting_flags`] apply to it.
struct Form(Format, &'static str, fn(&Text) -> bool, Parser, &'static str);

/// The first whose mark a file has is its form. Rows of cells have none.
const FORMS: [Form; 13] = [
    Form(Gexf, "GEXF", xml::is_gexf, xml::parse, "--weight-column --where"),
    Form(Graphml, "GraphML", |text| text.is_markup(), xml::parse, "--pick --weight-column --where"),
    Form(EdgeList, "an edge list", own_list::is_marked, own_list::parse, "--weight-column"),
    Form(MatrixMarket, "Matrix Market", market::is_marked, market::parse, ""),
    Form(Pajek, "Pajek", pajek::is_marked, pajek::parse, "--pick --relation"),
    Form(Json, "node-link JSON", json::is_marked, json::parse, "--ends --weight-column --where"),
    Form(Dot, "Graphviz", dot::is_marked, dot::parse, "--weight-column --where"),
    Form(Gml, "GML", gml::is_marked, gml::parse, "--pick --weight-column --where"),
    Form(Dl, "UCINET DL", dl::is_marked, dl::parse, "--pick --relation"),
    Form(EdgeList, "an edge list", |_| false, edge_list::parse, "--ends --weight-column --where"),
    Form(Matrix, "a matrix", |_| false, matrix::parse, ""),
    Form(Sif, "SIF", |_| false, sif::parse, "--relation"),
    Form(AdjacencyList, "an adjacency list", |_| false, adjacency::parse, "--ends --relation --where"),
];

impl Format {
    pub(super) fn name(self) -> &'static str {
        FORMS.iter().find(|form| form.0 == self).map_or("", |form| form.1)
    }
}

/// How the formats begin whose lines could pass for ties between named nodes.
const UNREAD: [(&str, &str); 7] = [
    ("nodedef>", "a GDF file"),
    ("*node data", "a VNA file"),
    ("*tie data", "a VNA file"),
    ("leda.graph", "a LEDA file"),
    ("(tlp", "a Tulip file"),
    ("p edge ", "a DIMACS file"),
    ("@relation", "an ARFF file"),
];

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Result<(Draft, Format)> {
    text.require_content()?;
    read(text, source, ties, notes).map_err(|fault| notes.refusal(fault, text))
}

fn read(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Parsed<(Draft, Format)> {
    if is_multiline_list(text) && source.format != Some(Matrix) {
        return unread("networkx's multi-line adjacency list");
    }
    let format =
        source.format.or_else(|| marked_format(text)).map_or_else(|| format_of_rows(text, source), Ok)?;
    let forms = FORMS.iter().filter(|form| form.0 == format);
    let form = forms.max_by_key(|Form(_, _, is_marked, ..)| format == EdgeList && is_marked(text));
    let Form(_, name, _, parse, flags) = form.expect("every format has a form");
    // A setting that would do nothing is more likely a mistake than not.
    if let Some(flag) = selecting_flags(source).find(|flag| !flags.contains(flag)) {
        let instead = match flag {
            "--relation" if flags.contains("--where") => "; --where COLUMN=VALUE picks ties",
            "--where" if flags.contains("--relation") => "; --relation picks ties",
            _ => "",
        };
        fail!("{flag} does not apply to {name}{instead}");
    }
    Ok((parse(text, source, ties, notes)?, format))
}

/// The flags in these settings that choose a part of a file.
fn selecting_flags(source: &Source) -> impl Iterator<Item = &'static str> {
    let flags = [
        ("--relation", source.relation.is_some()),
        ("--pick", source.pick.is_some()),
        ("--weight-column", source.names_weights()),
        ("--ends", source.ends.is_some()),
        ("--where", source.has_conditions()),
    ];
    flags.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag))
}

/// The format of a file that says what it is. Any other file is rows of cells.
pub fn marked_format(text: &Text) -> Option<Format> {
    FORMS.iter().find(|Form(_, _, is_marked, ..)| is_marked(text)).map(|form| form.0)
}

fn unread<T>(what: &str) -> Parsed<T> {
    Err(format!("this is {what}, which is not read: export Pajek, GraphML or an edge list")).at_line(1)
}

fn format_of_rows(text: &Text, source: &Source) -> Parsed<Format> {
    let first = sheet::first_lines(text).first().map_or("", |line| line.trim());
    if let Some((_, name)) = UNREAD.iter().find(|(start, _)| begins(first, start)) {
        return unread(name);
    }
    let sheet = Sheet::new(text)?;
    // These settings are about the columns of an edge list.
    if source.ends.is_some() || source.names_weights() {
        return Ok(EdgeList);
    }
    if !source.has_conditions() && sif::is_marked(text) {
        return Ok(Sif);
    }
    let (format, support, meaning) = match adjacency::support(&sheet, source) {
        Support::RuledOut if source.has_conditions() => return Ok(EdgeList),
        Support::RuledOut => (Matrix, matrix::support(&sheet, source), "a matrix of values"),
        support => (AdjacencyList, support, "nodes and those whom each names"),
    };
    let readings = [(Flag::Format(format), "they are"), (Flag::Format(EdgeList), "each is one tie")];
    match support {
        Support::Likely => Ok(format),
        Support::Possible => Err(ask(&format!("these rows may be {meaning}"), readings)),
        Support::RuledOut => Ok(EdgeList),
    }
}

/// Whether each node stands on a line with its degree, above a line for each of its neighbours.
fn is_multiline_list(text: &Text) -> bool {
    let lines = sheet::first_lines(text);
    let Some(mark) = lines.first().and_then(|line| line.chars().rfind(|letter| " \t,;|".contains(*letter)))
    else {
        return false;
    };
    let mut rows = lines.iter().map(|line| line.trim().split_once(mark).map_or("", |(_, rest)| rest));
    let mut neighbours = 0;
    while let Some(degree) = rows.next() {
        let Ok(degree) = degree.parse() else { return false };
        // A neighbour has no data, a dictionary or a weight.
        let is_neighbour = |data: &str| {
            data.is_empty() || data.starts_with('{') || (data.contains('.') && cells::number(data).is_some())
        };
        if !rows.by_ref().take(degree).inspect(|_| neighbours += 1).all(is_neighbour) {
            return false;
        }
    }
    // A line of counts may stand above all the ties.
    neighbours > 1 && neighbours + 1 < lines.len()
}
