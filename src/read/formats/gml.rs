//! GML: nested lists of keys and values. Lists within a node or an edge, such as `graphics`, are passed over.

use html_escape::decode_html_entities;

use super::common::*;
use super::declared::{Declared, Values, position};
use super::tokens::Tokens;

const CUT_SHORT: &str = "the file ends inside a list: it is cut short";

enum Value<'a> {
    Plain(&'a str),
    /// From just after the bracket.
    List(Tokens<'a>),
}

fn token_length(text: &str) -> Parsed<usize> {
    match text.as_bytes().first() {
        Some(b'[' | b']') => Ok(1),
        Some(b'"') => {
            // Some writers leave a quote inside a text unescaped.
            let closes =
                |&end: &usize| text[end..].chars().next().is_none_or(|c| c.is_whitespace() || c == ']');
            let mut ends = text.match_indices('"').skip(1).map(|(place, _)| place + 1);
            Ok(ends.find(closes).ok_or("a quote is opened and never closed")?)
        }
        _ => Ok(text.find(|c: char| c.is_whitespace() || "[]\"".contains(c)).unwrap_or(text.len())),
    }
}

/// The next key and its value, or nothing where the list ends with `last`.
fn pair<'a>(tokens: &mut Tokens<'a>, last: &str) -> Parsed<Option<(&'a str, Value<'a>)>> {
    let key = match tokens.next()? {
        token if token == last => return Ok(None),
        end @ "" => return Err(CUT_SHORT).at(end),
        token if token.starts_with(|c: char| c.is_ascii_digit() || "[]\"".contains(c)) => {
            return Err(expected("a key", token)).at(token);
        }
        key => key,
    };
    match tokens.next()? {
        "]" | "" => Err(format!("{} has no value", excerpt(key))).at(key),
        "[" => Ok(Some((key, Value::List(*tokens)))),
        text if text.starts_with('"') => Ok(Some((key, Value::Plain(&text[1..text.len() - 1])))),
        word => Ok(Some((key, Value::Plain(word)))),
    }
}

/// The keys and values of a list that ends with `last`. Inner lists are only skimmed.
fn entries<'a>(mut tokens: Tokens<'a>, last: &str) -> Parsed<Vec<(&'a str, Value<'a>)>> {
    let mut entries = Vec::new();
    while let Some((key, value)) = pair(&mut tokens, last)? {
        let mut depth = usize::from(matches!(value, Value::List(_)));
        while depth > 0 {
            match tokens.next()? {
                "[" if depth == limits::DEPTH => {
                    return Err(format!("lists are nested past the limit of {depth} deep")).at(tokens.rest);
                }
                "[" => depth += 1,
                "]" => depth -= 1,
                end @ "" => return Err(CUT_SHORT).at(end),
                _ => {}
            }
        }
        entries.push((key, value));
    }
    Ok(entries)
}

/// Whether a list called `graph` opens among the first few keys.
pub fn is_marked(text: &Text) -> bool {
    let mut tokens = Tokens { rest: text.body, length: token_length };
    let pairs = std::iter::from_fn(|| pair(&mut tokens, "").ok()?);
    pairs.take(8).any(|(key, value)| key.eq_ignore_ascii_case("graph") && matches!(value, Value::List(_)))
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Parsed<Draft> {
    let mut graphs = entries(Tokens { rest: text.body, length: token_length }, "")?;
    graphs.retain(|(key, value)| key.eq_ignore_ascii_case("graph") && matches!(value, Value::List(_)));
    let Some(&(_, Value::List(tokens))) = graphs.get(choice::network(&vec![""; graphs.len()], source)?)
    else {
        return Err("expected GML, which has a list that begins `graph [`").at_line(1);
    };
    let entries = entries(tokens, "]")?;
    // The standard's default is no direction, but an edge still lists its source first.
    let directed = match entries.iter().rfind(|(key, _)| key.eq_ignore_ascii_case("directed")) {
        Some(&(key, Value::Plain(answer))) => {
            cells::truth(answer).ok_or_else(|| expected("`directed` 0 or 1", answer)).at(key)?
        }
        _ => source.directed.unwrap_or(false),
    };
    let mut graph = Declared::new(source, ties)?.with_values_as_weights();
    for (key, value) in entries {
        if let (Value::List(tokens), kind @ ("node" | "edge")) = (value, &*key.to_lowercase()) {
            graph.place = Some(key);
            add(&mut graph, kind, values(tokens)?, Link::new(directed)).at(key)?;
        }
    }
    graph.finish(text, Some(directed), notes)
}

/// The plain values of a list.
fn values(tokens: Tokens) -> Parsed<Values> {
    let mut values = Values::new();
    for (key, value) in entries(tokens, "]")? {
        match (value, values.last_mut()) {
            (Value::List(_) | Value::Plain("_networkx_list_start"), _) => {}
            // networkx writes a list by repeating its key.
            (Value::Plain(text), Some((last, list))) if last == key => {
                list.extend([", ", &decode_html_entities(text)])
            }
            (Value::Plain(text), _) => values.push((key.into(), decode_html_entities(text).into())),
        }
    }
    Ok(values)
}

fn add(graph: &mut Declared, kind: &str, mut values: Values, link: Link) -> Parsed<()> {
    let mut take = |wanted| match position(&values, wanted) {
        Some(index) => Ok(values.remove(index).1),
        None => Err(format!("this {kind} has no `{wanted}`")),
    };
    if kind == "edge" {
        let tie = [take("source")?, take("target")?].map(|id| graph.mention(&id));
        return graph.add_edge(link, tie, &values);
    }
    let node = graph.declare(&take("id")?)?;
    values.iter().for_each(|(name, value)| graph.set(node, name, value));
    Ok(())
}
