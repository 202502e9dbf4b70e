//! GML: nested lists of keys and values. Lists within a node or an edge, such as `graphics`, are passed over.

use html_escape::decode_html_entities;

use super::declared::{Declared, Values, position};
use crate::error::Result;
use crate::read::choice::pick;
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::limits::DEPTH;
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, Ties};
use crate::read::{Source, cells};

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Quoted(&'a str),
    End,
}

#[derive(Clone)]
struct Tokens<'a> {
    body: &'a str,
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    fn offset(&self) -> usize {
        self.body.len() - self.rest.len()
    }

    fn next(&mut self) -> Result<Token<'a>, String> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.trim_start_matches(|letter| !matches!(letter, '\n' | '\r')).trim_start();
        }
        let rest = self.rest;
        let (token, length) = match rest.as_bytes().first() {
            None => (Token::End, 0),
            Some(b'[') => (Token::Open, 1),
            Some(b']') => (Token::Close, 1),
            Some(b'"') => {
                // Some writers leave a quote inside a text unescaped.
                let ends = |&(index, _): &(usize, &str)| {
                    rest[index + 2..].chars().next().is_none_or(|next| next.is_whitespace() || next == ']')
                };
                let (end, _) =
                    rest[1..].match_indices('"').find(ends).ok_or("a quote is opened and never closed")?;
                (Token::Quoted(&rest[1..=end]), end + 2)
            }
            Some(_) => {
                let end = rest
                    .find(|letter: char| letter.is_whitespace() || "[]\"".contains(letter))
                    .unwrap_or(rest.len());
                (Token::Word(&rest[..end]), end)
            }
        };
        self.rest = &rest[length..];
        Ok(token)
    }

    /// The next key and its value, or nothing where the list ends with `last`.
    fn pair(&mut self, last: Token) -> Result<Option<(&'a str, Token<'a>)>, String> {
        match self.next()? {
            token if token == last => Ok(None),
            Token::Word(key) if !key.starts_with(|letter: char| letter.is_ascii_digit()) => {
                match self.next()? {
                    Token::Close | Token::End => Err(format!("{} has no value", excerpt(key))),
                    value => Ok(Some((key, value))),
                }
            }
            Token::End => Err("the file ends inside a list: it is cut short".into()),
            Token::Word(text) | Token::Quoted(text) => {
                Err(format!("expected a key, found {}", excerpt(text)))
            }
            Token::Open | Token::Close => Err("expected a key, found a bracket".into()),
        }
    }

    /// Passes over the rest of a list.
    fn skip_list(&mut self) -> Result<(), String> {
        let mut depth = 1;
        while depth > 0 {
            match self.next()? {
                Token::Open if depth == DEPTH => {
                    return Err(format!("lists are nested past the limit of {DEPTH} deep"));
                }
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                Token::End => return Err("the file ends inside a list: it is cut short".into()),
                _ => {}
            }
        }
        Ok(())
    }

    /// The plain values in the rest of a list.
    fn values(&mut self) -> Result<Values, String> {
        let mut values = Values::new();
        while let Some((key, value)) = self.pair(Token::Close)? {
            match (value, values.last_mut()) {
                (Token::Quoted("_networkx_list_start"), _) => {}
                // networkx writes a list by repeating its key.
                (Token::Word(text) | Token::Quoted(text), Some((last, list))) if last == key => {
                    list.extend([", ", &decode_html_entities(text)])
                }
                (Token::Word(text) | Token::Quoted(text), _) => {
                    values.push((key.into(), decode_html_entities(text).into()))
                }
                _ => self.skip_list()?,
            }
        }
        Ok(values)
    }
}

/// Whether a list called `graph` opens among the first few keys.
pub fn is_marked(text: &Text) -> bool {
    let mut tokens = Tokens { body: text.body, rest: text.body };
    let pairs = std::iter::from_fn(|| tokens.pair(Token::End).ok()?);
    pairs.take(8).any(|(key, value)| key.eq_ignore_ascii_case("graph") && value == Token::Open)
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    let mut tokens = Tokens { body: text.body, rest: text.body };
    let fault = |tokens: &Tokens, what| text.fault(text.line_at(tokens.offset()), what);
    let graphs = graphs(&mut tokens).map_err(|what| fault(&tokens, what))?;
    if graphs.is_empty() {
        return Err(text.fault(1, "expected GML, which has a list that begins `graph [`"));
    }
    let mut tokens = graphs[pick(text, &vec![""; graphs.len()], source, notes)?].clone();
    let mut graph = Declared::new(source, ties)?.with_values_as_weights();
    let directed = read_graph(&mut tokens, &mut graph).map_err(|what| fault(&tokens, what))?;
    // The standard's default is no direction, but an edge still lists its source first.
    let directed = directed.or(source.directed).unwrap_or(false);
    if !directed {
        graph.drop_direction();
    }
    graph.finish(text, Some(directed), notes)
}

/// Where the contents of each graph begin.
fn graphs<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<Tokens<'a>>, String> {
    let mut graphs = Vec::new();
    while let Some((key, value)) = tokens.pair(Token::End)? {
        if value == Token::Open {
            graphs.extend(key.eq_ignore_ascii_case("graph").then(|| tokens.clone()));
            tokens.skip_list()?;
        }
    }
    Ok(graphs)
}

/// Adds every edge as an arc, and returns what the graph says of direction.
fn read_graph(tokens: &mut Tokens, graph: &mut Declared) -> Result<Option<bool>, String> {
    let mut directed = None;
    while let Some((key, value)) = tokens.pair(Token::Close)? {
        let offset = tokens.offset();
        let take = |values: &mut Values, wanted: &str| {
            position(values, wanted)
                .map(|index| values.remove(index).1)
                .ok_or_else(|| format!("this {key} has no `{wanted}`"))
        };
        match (key.to_lowercase().as_str(), value) {
            ("node", Token::Open) => {
                let mut values = tokens.values()?;
                let node = graph.declare(&take(&mut values, "id")?, offset)?;
                values.into_iter().for_each(|(name, value)| graph.set(node, &name, value));
            }
            ("edge", Token::Open) => {
                let mut values = tokens.values()?;
                let ends = [take(&mut values, "source")?, take(&mut values, "target")?];
                let tie = ends.map(|id| graph.mention(&id, offset));
                graph.add_edge(Link::Arc, tie, &values)?;
            }
            ("directed", Token::Word(answer) | Token::Quoted(answer)) => {
                directed = Some(
                    cells::truth(answer)
                        .ok_or_else(|| format!("expected `directed` 0 or 1, found {}", excerpt(answer)))?,
                );
            }
            (_, Token::Open) => tokens.skip_list()?,
            _ => {}
        }
    }
    Ok(directed)
}
