//! A file's format, from its content.

use super::doubt::{Flag, Notes, Support};
use super::draft::Draft;
use super::formats::{adjacency, dl, dot, edge_list, gml, json, market, matrix, own_list, pajek, sif, xml};
use super::sheet::{self, Sheet};
use super::text::{Text, begins};
use super::ties::Ties;
use super::{Format, Source, cells};
use crate::error::{Result, refuse};

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Result<(Draft, Format)> {
    text.require_content()?;
    if is_multiline_list(text) && source.format != Some(Format::Matrix) {
        let what =
            "this is networkx's multi-line adjacency list, which is not read: write an edge list or GraphML";
        return Err(text.fault(1, what));
    }
    let format = source.format.map_or_else(|| format(text, source, notes), Ok)?;
    check_settings(text, source, format)?;
    let draft = match format {
        Format::Pajek => pajek::parse(text, source, ties, notes),
        Format::EdgeList if own_list::is_marked(text) => own_list::parse(text, source, ties),
        Format::EdgeList => edge_list::parse(&Sheet::new(text)?, source, ties, notes),
        Format::Matrix => matrix::parse(&Sheet::new(text)?, source, ties, notes),
        Format::MatrixMarket => market::parse(text, source, ties),
        Format::Graphml | Format::Gexf => xml::parse(text, source, ties, notes),
        Format::Gml => gml::parse(text, source, ties, notes),
        Format::Dl => dl::parse(text, source, ties, notes),
        Format::Dot => dot::parse(text, source, ties, notes),
        Format::Json => json::parse(text, source, ties, notes),
        Format::Sif => sif::parse(text, source, ties, notes),
        Format::AdjacencyList => adjacency::parse(text, source, ties, notes),
    }?;
    Ok((draft, format))
}

/// The format of a file that says what it is. Any other file is rows of cells.
pub fn marked_format(text: &Text) -> Option<Format> {
    let is_pajek = |text: &Text| sheet::first_lines(text).iter().any(|line| pajek::is_heading(line));
    type Test = fn(&Text) -> bool;
    let marks: [(Test, Format); 9] = [
        (xml::is_gexf, Format::Gexf),
        (|text| text.is_markup(), Format::Graphml),
        (own_list::is_marked, Format::EdgeList),
        (market::is_marked, Format::MatrixMarket),
        (is_pajek, Format::Pajek),
        (json::is_marked, Format::Json),
        (dot::is_marked, Format::Dot),
        (gml::is_marked, Format::Gml),
        (dl::is_marked, Format::Dl),
    ];
    marks.iter().find(|(is_marked, _)| is_marked(text)).map(|&(_, format)| format)
}

fn format(text: &Text, source: &Source, notes: &mut Notes) -> Result<Format> {
    if let Some(format) = marked_format(text) {
        return Ok(format);
    }
    if let Some(other) = unread_format(text) {
        return Err(text
            .fault(1, format!("this is {other}, which is not read: export Pajek, GraphML or an edge list")));
    }
    let sheet = Sheet::new(text)?;
    // These settings are about the columns of an edge list.
    if source.ends.is_some() || source.names_weights() {
        return Ok(Format::EdgeList);
    }
    if !source.has_conditions() && sif::is_marked(text) {
        return Ok(Format::Sif);
    }
    let (format, support, meaning) = match adjacency::support(&sheet, source) {
        Support::RuledOut if source.has_conditions() => return Ok(Format::EdgeList),
        Support::RuledOut => (Format::Matrix, matrix::support(&sheet, source), "a matrix of values"),
        support => (Format::AdjacencyList, support, "nodes and those whom each names"),
    };
    let readings = [(Flag::Format(format), "they are"), (Flag::Format(Format::EdgeList), "each is one tie")];
    match support {
        Support::Likely => Ok(format),
        Support::Possible => {
            refuse!("{}: {}", text.name, notes.ask(&format!("these rows may be {meaning}"), readings))
        }
        Support::RuledOut => Ok(Format::EdgeList),
    }
}

/// Formats whose lines could pass for ties between named nodes.
fn unread_format(text: &Text) -> Option<&'static str> {
    let first = *sheet::first_lines(text).first()?;
    let starts = [
        ("nodedef>", "a GDF file"),
        ("*node data", "a VNA file"),
        ("*tie data", "a VNA file"),
        ("leda.graph", "a LEDA file"),
        ("(tlp", "a Tulip file"),
        ("p edge ", "a DIMACS file"),
        ("@relation", "an ARFF file"),
    ];
    starts.iter().find(|(start, _)| begins(first.trim(), start)).map(|&(_, name)| name)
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

/// A setting that would do nothing is more likely a mistake than not.
fn check_settings(text: &Text, source: &Source, format: Format) -> Result<()> {
    use Format::{AdjacencyList, Dl, Dot, EdgeList, Gexf, Gml, Graphml, Json, Pajek, Sif};
    let has_attributes = matches!(format, EdgeList | Graphml | Gml | Gexf | Dot | Json);
    let is_own = own_list::is_marked(text);
    let misplaced = [
        ("--relation", source.relation.is_some() && !matches!(format, Pajek | Dl | Sif | AdjacencyList)),
        ("--pick", source.pick.is_some() && !matches!(format, Pajek | Graphml | Gml | Dl)),
        ("--weight-column", source.names_weights() && !has_attributes),
        ("--ends", source.ends.is_some() && (is_own || !matches!(format, EdgeList | AdjacencyList | Json))),
        ("--where", source.has_conditions() && (is_own || !(has_attributes || format == AdjacencyList))),
    ];
    if let Some((flag, _)) = misplaced.iter().find(|(_, is_misplaced)| *is_misplaced) {
        let instead = match *flag {
            "--relation" if has_attributes => "; --where COLUMN=VALUE picks ties",
            "--where" if matches!(format, Pajek | Dl | Sif) => "; --relation picks ties",
            _ => "",
        };
        refuse!("{flag} does not apply to {}, which is {}{instead}", text.name, format.name());
    }
    Ok(())
}
