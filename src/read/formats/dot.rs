//! Graphviz's DOT language. Subgraphs are flattened, and what only concerns drawing is passed over.

use html_escape::decode_html_entities;

use super::common::*;
use super::declared::{Declared, Values, value};
use super::tokens::Tokens;

/// Subgraphs are read by recursion, which this keeps within a small stack.
const DEEPEST: usize = 100;
const MARKS: [&str; 11] = ["->", "--", "{", "}", "[", "]", ";", ",", "=", ":", "+"];

fn token_length(text: &str) -> Parsed<usize> {
    let (mut is_escaped, mut depth) = (false, 0);
    let closes_quote = |byte| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    };
    let closes_tag = |byte| {
        depth += i64::from(byte == b'<') - i64::from(byte == b'>');
        depth == 0
    };
    let is_in_word =
        |c: char| c.is_alphanumeric() || "_.".contains(c) || !(c.is_ascii() || c.is_whitespace());
    Ok(match text.bytes().next() {
        None => 0,
        Some(b'"') => {
            2 + text[1..].bytes().position(closes_quote).ok_or("a quote is opened and never closed")?
        }
        Some(b'<') => 1 + text.bytes().position(closes_tag).ok_or("a `<` is opened and never closed")?,
        _ if text.starts_with("->") || text.starts_with("--") => 2,
        _ if MARKS.iter().any(|mark| text.starts_with(mark)) => 1,
        _ => match text.strip_prefix('-').unwrap_or(text) {
            word if word.starts_with(is_in_word) => text.len() - word.trim_start_matches(is_in_word).len(),
            _ => return Err(expected("a name", text.lines().next().unwrap_or(text))),
        },
    })
}

/// A word or a text in quotes, with any that `+` joins to it.
fn name(tokens: &mut Tokens) -> Parsed<String> {
    const ESCAPES: [(&str, &str); 4] = [("\\\r\n", ""), ("\\\n", ""), ("\\\"", "\""), ("\\\\", "\\")];
    let mut name = String::new();
    loop {
        let token = tokens.next()?;
        let inside = || token[1..token.len() - 1].to_owned();
        match token.chars().next() {
            None => fail!("the file ends inside the graph: it is cut short"),
            Some('"') if token.contains('\\') => {
                name += &ESCAPES.iter().fold(inside(), |text, (escape, plain)| text.replace(escape, plain))
            }
            Some('"' | '<') => name += &inside(),
            _ if MARKS.contains(&token) => return Err(expected("a name", token)),
            _ if name.is_empty() => name += token,
            _ => fail!("expected a text in quotes after `+`"),
        }
        if !tokens.takes("+") {
            return Ok(if name.contains('&') { decode_html_entities(&name).into() } else { name });
        }
    }
}

/// Takes an opening brace, with any name before it.
fn opens(tokens: &mut Tokens) -> bool {
    tokens.takes("{") || (name(tokens).is_ok() && tokens.takes("{"))
}

/// What follows the graph's opening brace, and whether it is directed.
fn heading<'a>(text: &Text<'a>) -> Option<(Tokens<'a>, bool)> {
    let mut tokens = Tokens { rest: text.body, length: token_length };
    tokens.takes("strict");
    let directed = tokens.takes("digraph");
    ((directed || tokens.takes("graph")) && opens(&mut tokens)).then_some((tokens, directed))
}

/// Any lists in square brackets that come next.
fn attributes(tokens: &mut Tokens) -> Parsed<Values> {
    let mut values = Values::new();
    while tokens.takes("[") {
        while !tokens.takes("]") {
            values.push((name(tokens)?, if tokens.takes("=") { name(tokens)? } else { "true".into() }));
            _ = tokens.takes(",") || tokens.takes(";");
        }
    }
    Ok(values)
}

/// What `node [...]` and `edge [...]` have set so far in a graph or subgraph.
#[derive(Clone, Default)]
struct Defaults {
    node: Values,
    edge: Values,
}

/// Keeps a list of defaults short, however often they are set again.
fn set_defaults(defaults: &mut Values, values: Values) {
    for (name, value) in values {
        match defaults.iter_mut().find(|known| known.0 == name) {
            Some(known) => known.1 = value,
            None => defaults.push((name, value)),
        }
        defaults.drain(..defaults.len().saturating_sub(limits::EDGE_ATTRIBUTES));
    }
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    graph: Declared<'a>,
    directed: bool,
    /// How many more edges and attribute values the file may make: `{a b} -> {c d}` makes them by the square.
    room: usize,
}

pub fn is_marked(text: &Text) -> bool {
    heading(text).is_some()
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Parsed<Draft> {
    let (tokens, directed) =
        heading(text).ok_or("expected Graphviz, which begins `graph {` or `digraph {`").at_line(1)?;
    let room = limits::implied(text.body.len());
    let mut parser = Parser { tokens, graph: Declared::new(source, ties)?, directed, room };
    parser.statements(Defaults::default(), 0).at(parser.tokens.rest)?;
    parser.tokens.takes(";");
    match parser.tokens.next()? {
        "" => Ok(Draft { lists_nodes: false, ..parser.graph.finish(text, Some(directed), notes)? }),
        more => Err("more follows the graph: keep one graph in a file").at(more),
    }
}

impl Parser<'_> {
    /// Reads up to a closing brace, and returns the nodes that were named.
    fn statements(&mut self, mut defaults: Defaults, depth: usize) -> Parsed<Vec<u32>> {
        if depth > DEEPEST {
            fail!("subgraphs are nested past the limit of {DEEPEST} deep");
        }
        let mut named = Vec::new();
        while !self.tokens.takes("}") {
            let (mut ahead, tokens) = (self.tokens, &mut self.tokens);
            if tokens.takes("node") {
                set_defaults(&mut defaults.node, attributes(tokens)?);
            } else if tokens.takes("edge") {
                set_defaults(&mut defaults.edge, attributes(tokens)?);
            } else if tokens.takes("graph") {
                attributes(tokens)?;
            } else if name(&mut ahead).is_ok() && ahead.takes("=") {
                *tokens = ahead;
                name(tokens)?;
            } else if !tokens.takes(";") {
                named.extend(self.chain(&defaults, depth)?.into_iter().flatten().filter(|_| depth > 0));
            }
        }
        named.sort_unstable();
        named.dedup();
        Ok(named)
    }

    /// Reads nodes with any arrows between them, and returns those at each step.
    fn chain(&mut self, defaults: &Defaults, depth: usize) -> Parsed<Vec<Vec<u32>>> {
        let (arrow, other) = if self.directed { ("->", "--") } else { ("--", "->") };
        let mut chain = vec![self.operand(defaults, depth)?];
        while self.tokens.takes(arrow) {
            chain.push(self.operand(defaults, depth)?);
        }
        if self.tokens.takes(other) {
            fail!("expected `{arrow}` in this kind of graph, found `{other}`");
        }
        let own = attributes(&mut self.tokens)?;
        if let [nodes] = &chain[..] {
            nodes.iter().try_for_each(|&node| self.describe(node, &own))?;
        }
        let values = [&defaults.edge[..], &own].concat();
        // A tie runs as its arrow is drawn.
        let dir = value(&values, "dir").unwrap_or(if self.directed { "forward" } else { "none" });
        let link = Link::new(!matches!(dir, "none" | "both"));
        let tie = |from, to| if dir == "back" { [to, from] } else { [from, to] };
        for step in chain.windows(2) {
            self.spend(step[0].len().saturating_mul(step[1].len()).saturating_mul(1 + values.len()))?;
            for &from in &step[0] {
                step[1].iter().try_for_each(|&to| self.graph.add_edge(link, tie(from, to), &values))?;
            }
        }
        Ok(chain)
    }

    /// A subgraph, or nodes with commas between them. A node is declared where it is first named, so its two
    /// numbers in [`Declared`] are the same.
    fn operand(&mut self, defaults: &Defaults, depth: usize) -> Parsed<Vec<u32>> {
        let is_announced = self.tokens.takes("subgraph");
        if is_announced && !opens(&mut self.tokens) {
            fail!("expected `{{` after the subgraph's name");
        }
        if is_announced || self.tokens.takes("{") {
            self.spend(defaults.node.len() + defaults.edge.len())?;
            return self.statements(defaults.clone(), depth + 1);
        }
        let mut nodes = Vec::new();
        while nodes.is_empty() || self.tokens.takes(",") {
            let (next, node) = (self.graph.declared, self.graph.node(&name(&mut self.tokens)?));
            if node == next {
                self.describe(node, &defaults.node)?;
            }
            nodes.push(node);
            // A port is a point on the node's outline.
            while self.tokens.takes(":") {
                name(&mut self.tokens)?;
            }
        }
        Ok(nodes)
    }

    fn describe(&mut self, node: u32, values: &Values) -> Parsed<()> {
        // `\N` stands for the node's own name.
        for (name, value) in values.iter().filter(|(_, value)| value != "\\N") {
            self.graph.set(node, name, value);
        }
        self.spend(values.len())
    }

    fn spend(&mut self, count: usize) -> Parsed<()> {
        let what =
            "the subgraphs and defaults make more edges and values than the limit for a file of this size";
        self.room = self.room.checked_sub(count).ok_or(what)?;
        Ok(())
    }
}
