//! Graphviz's DOT language. Subgraphs are flattened, and what only concerns drawing is passed over.

use std::borrow::Cow;

use html_escape::decode_html_entities;

use super::declared::{Declared, Values, value};
use crate::error::Result;
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::text::{Text, begins, excerpt};
use crate::read::ties::{Link, Ties};
use crate::read::{Source, limits};

/// Subgraphs are read by recursion, which this keeps within a small stack.
const DEEPEST: usize = 100;

#[derive(Clone, PartialEq)]
enum Token<'a> {
    /// Not in quotes, so it may be a keyword.
    Word(&'a str),
    Quoted(Cow<'a, str>),
    Mark(&'a str),
    End,
}

#[derive(Clone)]
struct Tokens<'a> {
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    fn skip_comments(&mut self) -> Result<(), String> {
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.starts_with("//") || self.rest.starts_with('#') {
                self.rest = self.rest.trim_start_matches(|letter| !matches!(letter, '\n' | '\r'));
            } else if let Some(inside) = self.rest.strip_prefix("/*") {
                self.rest = inside.split_once("*/").ok_or("a comment is opened and never closed")?.1;
            } else {
                return Ok(());
            }
        }
    }

    fn next(&mut self) -> Result<Token<'a>, String> {
        self.skip_comments()?;
        let rest = self.rest;
        let is_in_word = |letter: char| {
            letter.is_alphanumeric()
                || matches!(letter, '_' | '.')
                || !(letter.is_ascii() || letter.is_whitespace())
        };
        let (token, length) = match rest.as_bytes() {
            [] => (Token::End, 0),
            [b'-', b'>' | b'-', ..] => (Token::Mark(&rest[..2]), 2),
            [b'{' | b'}' | b'[' | b']' | b';' | b',' | b'=' | b':' | b'+', ..] => {
                (Token::Mark(&rest[..1]), 1)
            }
            [b'"', inside @ ..] => {
                let mut is_escaped = false;
                let closes = |&byte: &u8| {
                    !std::mem::replace(&mut is_escaped, false) && {
                        is_escaped = byte == b'\\';
                        byte == b'"'
                    }
                };
                let end = inside.iter().position(closes).ok_or("a quote is opened and never closed")?;
                let text = &rest[1..=end];
                let plain = || {
                    text.replace("\\\r\n", "")
                        .replace("\\\n", "")
                        .replace("\\\"", "\"")
                        .replace("\\\\", "\\")
                        .into()
                };
                (Token::Quoted(if text.contains('\\') { plain() } else { text.into() }), end + 2)
            }
            [b'<', ..] => {
                let mut depth = 0;
                let closes = |byte| {
                    depth += i64::from(byte == b'<') - i64::from(byte == b'>');
                    depth == 0
                };
                let end = rest.bytes().position(closes).ok_or("a `<` is opened and never closed")?;
                (Token::Quoted(rest[1..end].into()), end + 1)
            }
            _ => {
                let sign = usize::from(rest.starts_with('-'));
                let end =
                    rest[sign..].find(|letter| !is_in_word(letter)).map_or(rest.len(), |end| sign + end);
                if end == sign {
                    return Err(format!(
                        "expected a name, found {}",
                        excerpt(rest.lines().next().unwrap_or(rest))
                    ));
                }
                (Token::Word(&rest[..end]), end)
            }
        };
        self.rest = &rest[length..];
        Ok(token)
    }

    /// Takes the next token if it is this mark or keyword.
    fn takes(&mut self, wanted: &str) -> bool {
        let mut ahead = self.clone();
        let may_be = ahead.skip_comments().is_ok() && begins(ahead.rest, wanted);
        let found = may_be
            && matches!(ahead.next(), Ok(Token::Word(text) | Token::Mark(text)) if text.len() == wanted.len());
        if found {
            *self = ahead;
        }
        found
    }

    fn name(&mut self) -> Result<Cow<'a, str>, String> {
        let mut name = match self.next()? {
            Token::Word(word) => word.into(),
            Token::Quoted(text) => text,
            Token::Mark(mark) => return Err(format!("expected a name, found `{mark}`")),
            Token::End => return Err("the file ends inside the graph: it is cut short".into()),
        };
        while self.takes("+") {
            let Token::Quoted(more) = self.next()? else {
                return Err("expected a text in quotes after `+`".into());
            };
            name.to_mut().push_str(&more);
        }
        Ok(if name.contains('&') { decode_html_entities(&name).into_owned().into() } else { name })
    }

    /// Reads up to the graph's opening brace, and says whether it is directed.
    fn heading(&mut self) -> Option<bool> {
        self.takes("strict");
        let directed = self.takes("digraph");
        let opens = (directed || self.takes("graph"))
            && (self.takes("{") || (self.name().is_ok() && self.takes("{")));
        opens.then_some(directed)
    }

    /// Any lists in square brackets that come next.
    fn attributes(&mut self) -> Result<Values, String> {
        let mut values = Values::new();
        while self.takes("[") {
            while !self.takes("]") {
                let name = self.name()?.into_owned();
                values.push((name, if self.takes("=") { self.name()?.into() } else { "true".into() }));
                _ = self.takes(",") || self.takes(";");
            }
        }
        Ok(values)
    }
}

/// What `node [...]` and `edge [...]` have set so far in a graph or subgraph.
#[derive(Clone, Default)]
struct Defaults {
    node: Values,
    edge: Values,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    graph: Declared<'a>,
    directed: bool,
    /// How many more edges and attribute values the file may make: `{a b} -> {c d}` makes them by the square.
    room: usize,
}

pub fn is_marked(text: &Text) -> bool {
    Tokens { rest: text.body }.heading().is_some()
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    let mut tokens = Tokens { rest: text.body };
    let directed = tokens
        .heading()
        .ok_or_else(|| text.fault(1, "expected Graphviz, which begins `graph {` or `digraph {`"))?;
    let room = limits::implied(text.body.len());
    let mut parser = Parser { tokens, graph: Declared::new(source, ties)?, directed, room };
    let read = parser.statements(Defaults::default(), 0).and_then(|_| {
        parser.tokens.takes(";");
        if parser.tokens.next()? == Token::End {
            Ok(())
        } else {
            Err("more follows the graph: keep one graph in a file".into())
        }
    });
    read.map_err(|what| text.fault(text.line_at(text.body.len() - parser.tokens.rest.len()), what))?;
    let draft = parser.graph.finish(text, Some(directed), notes)?;
    Ok(Draft { lists_nodes: false, ..draft })
}

impl Parser<'_> {
    /// Reads up to a closing brace, and returns the nodes that were named.
    fn statements(&mut self, mut defaults: Defaults, depth: usize) -> Result<Vec<u32>, String> {
        if depth > DEEPEST {
            return Err(format!("subgraphs are nested past the limit of {DEEPEST} deep"));
        }
        let mut named = Vec::new();
        while !self.tokens.takes("}") {
            let mut ahead = self.tokens.clone();
            if self.tokens.takes("node") {
                defaults.node.append(&mut self.tokens.attributes()?);
            } else if self.tokens.takes("edge") {
                defaults.edge.append(&mut self.tokens.attributes()?);
            } else if self.tokens.takes("graph") {
                self.tokens.attributes()?;
            } else if ahead.name().is_ok() && ahead.takes("=") {
                self.tokens = ahead;
                self.tokens.name()?;
            } else if !self.tokens.takes(";") {
                self.nodes_or_edges(&defaults, depth, &mut named)?;
            }
            for values in [&mut defaults.node, &mut defaults.edge] {
                keep_last(values);
            }
        }
        named.sort_unstable();
        named.dedup();
        Ok(named)
    }

    fn nodes_or_edges(
        &mut self,
        defaults: &Defaults,
        depth: usize,
        named: &mut Vec<u32>,
    ) -> Result<(), String> {
        let (arrow, other) = if self.directed { ("->", "--") } else { ("--", "->") };
        let mut chain = vec![self.operand(defaults, depth)?];
        while self.tokens.takes(arrow) {
            chain.push(self.operand(defaults, depth)?);
        }
        if self.tokens.takes(other) {
            return Err(format!("expected `{arrow}` in this kind of graph, found `{other}`"));
        }
        let own = self.tokens.attributes()?;
        if let [nodes] = &chain[..] {
            self.spend(nodes.len().saturating_mul(own.len()))?;
            nodes.iter().for_each(|&node| self.describe(node, &own));
        }
        let values = [&defaults.edge[..], &own].concat();
        // A tie runs as its arrow is drawn.
        let dir = value(&values, "dir").unwrap_or(if self.directed { "forward" } else { "none" });
        let link = if matches!(dir, "none" | "both") { Link::Edge } else { Link::Arc };
        let tie = |from, to| if dir == "back" { [to, from] } else { [from, to] };
        for step in chain.windows(2) {
            self.spend(step[0].len().saturating_mul(step[1].len()).saturating_mul(1 + values.len()))?;
            for &from in &step[0] {
                step[1].iter().try_for_each(|&to| self.graph.add_edge(link, tie(from, to), &values))?;
            }
        }
        named.extend(chain.into_iter().flatten().filter(|_| depth > 0));
        Ok(())
    }

    /// A subgraph, or nodes with commas between them. A node is declared where it is first named, so its two
    /// numbers in [`Declared`] are the same.
    fn operand(&mut self, defaults: &Defaults, depth: usize) -> Result<Vec<u32>, String> {
        let is_announced = self.tokens.takes("subgraph");
        if self.tokens.takes("{") || (is_announced && self.tokens.name().is_ok() && self.tokens.takes("{")) {
            self.spend(defaults.node.len() + defaults.edge.len())?;
            return self.statements(defaults.clone(), depth + 1);
        }
        if is_announced {
            return Err("expected `{` after the subgraph's name".into());
        }
        let mut nodes = Vec::new();
        while nodes.is_empty() || self.tokens.takes(",") {
            let (name, count) = (self.tokens.name()?, self.graph.declared);
            let node = self.graph.node(&name, 0);
            if node == count {
                self.spend(defaults.node.len())?;
                self.describe(node, &defaults.node);
            }
            nodes.push(node);
            // A port is a point on the node's outline.
            while self.tokens.takes(":") {
                self.tokens.name()?;
            }
        }
        Ok(nodes)
    }

    fn describe(&mut self, node: u32, values: &Values) {
        // `\N` stands for the node's own name.
        for (name, value) in values.iter().filter(|(_, value)| value != "\\N") {
            self.graph.set(node, name, value.as_str());
        }
    }

    fn spend(&mut self, count: usize) -> Result<(), String> {
        self.room = self.room.checked_sub(count).ok_or(
            "the subgraphs and defaults make more edges and values than the limit for a file of this size",
        )?;
        Ok(())
    }
}

/// Keeps a list of defaults short, however often they are set again.
fn keep_last(values: &mut Values) {
    if values.len() > limits::EDGE_ATTRIBUTES {
        let mut seen = hashbrown::HashSet::new();
        values.reverse();
        values.retain(|(name, _)| seen.insert(name.clone()));
        values.truncate(limits::EDGE_ATTRIBUTES);
        values.reverse();
    }
}
