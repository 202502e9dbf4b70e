//! Networks to Pajek files and edge lists that read back the same.

use std::io::{self, BufWriter, Write};

use hashbrown::HashSet;

use super::Format;
use super::formats::{own_list, pajek};
use crate::graph::{Labels, Network};

/// Buffers and flushes `out` itself.
pub(crate) fn write_network(network: &Network, format: Format, out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    match format {
        Format::Pajek => write_pajek(network, &mut out)?,
        Format::EdgeList => write_edge_list(network, &mut out)?,
        _ => return Err(io::ErrorKind::Unsupported.into()),
    }
    out.flush()
}

fn write_pajek(network: &Network, out: &mut impl Write) -> io::Result<()> {
    let first_mode = network.kind.first_mode().map_or(String::new(), |first| format!(" {first}"));
    writeln!(out, "*Vertices {}{first_mode}", network.nodes)?;
    // networkx needs a line for every node, even if its label is its number.
    for node in 0..network.nodes {
        writeln!(out, "{} \"{}\"", node + 1, escaped(&network.label(node)))?;
    }
    writeln!(out, "{}", if network.kind.is_directed() { "*Arcs" } else { "*Edges" })?;
    write_numbered_ties(network, out)?;
    // EstimNetDirected takes no comments, but stops reading at an empty line.
    if network.loops || !network.unobserved.is_empty() {
        writeln!(out)?;
    }
    write_unobserved(network, pajek::UNOBSERVED_MARK, out)?;
    if network.loops {
        writeln!(out, "{}", pajek::LOOPS_MARK)?;
    }
    Ok(())
}

fn escaped(label: &str) -> String {
    let mut text = String::new();
    for (place, letter) in label.char_indices() {
        let after = &label[place + letter.len_utf8()..];
        let is_trimmed = (place == 0 || after.is_empty())
            && super::cells::trim(letter.encode_utf8(&mut [0; 4])).is_empty();
        if letter.is_control()
            || matches!(letter, '"' | '\\')
            || is_trimmed
            || (letter == '&' && after.contains(';'))
        {
            text += &format!("&#{};", u32::from(letter));
        } else {
            text.push(letter);
        }
    }
    text
}

fn write_numbered_ties(network: &Network, out: &mut impl Write) -> io::Result<()> {
    network.ties().try_for_each(|(from, to)| writeln!(out, "{} {}", from + 1, to + 1))
}

fn write_unobserved(network: &Network, mark: &str, out: &mut impl Write) -> io::Result<()> {
    network.unobserved().try_for_each(|(from, to)| writeln!(out, "{mark}{} {}", from + 1, to + 1))
}

fn write_edge_list(network: &Network, out: &mut impl Write) -> io::Result<()> {
    write!(out, "{} {}, {} nodes", own_list::MARK, network.kind.name(), network.nodes)?;
    if let Some(first) = network.kind.first_mode() {
        write!(out, ", {first} in the first mode")?;
    }
    writeln!(out, "{}", if network.loops { ", loops allowed" } else { "" })?;
    for column in &network.columns {
        let json = serde_json::to_string(&own_list::StoredColumn::new(column))?;
        writeln!(out, "{}{json}", own_list::ATTRIBUTE_MARK)?;
    }
    write_unobserved(network, own_list::UNOBSERVED_MARK, out)?;
    if *network.labels == Labels::Counted {
        return write_numbered_ties(network, out);
    }
    let labels: Vec<String> = (0..network.nodes).map(|node| network.label(node)).collect();
    let is_plain =
        |label: &str| !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || "_-.@".contains(c));
    let mut seen = HashSet::new();
    // Other programs skip the comments, so the ties carry the labels themselves where they can.
    if labels.iter().all(|label| is_plain(label) && seen.insert(label)) {
        labels.iter().try_for_each(|label| writeln!(out, "{}{label}", own_list::NODE_MARK))?;
        return network
            .ties()
            .try_for_each(|(from, to)| writeln!(out, "{} {}", labels[from as usize], labels[to as usize]));
    }
    for (label, number) in labels.iter().zip(1..) {
        writeln!(out, "{}{number} {}", own_list::NODE_MARK, serde_json::to_string(label)?)?;
    }
    write_numbered_ties(network, out)
}
