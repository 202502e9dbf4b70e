//! GraphML, with its attributes. Graphs that are nested in a node or an edge are flattened.

use hashbrown::HashMap;

use super::declared::{Declared, Values};
use super::xml::{self, Tag, Visitor};
use crate::error::Result;
use crate::graph::Tie;
use crate::read::choice::pick;
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, Ties};
use crate::read::{Source, cells, limits};

/// A declared attribute.
struct Key {
    name: String,
    for_nodes: bool,
    /// Whether it is for edges, and bears on how they are read.
    for_edges: bool,
}

/// An element that is open.
enum Open {
    Key(usize),
    Default(usize),
    /// Its ties' usual link.
    Graph(Link),
    Node(u32),
    Edge(Link, Tie, Values),
    Data(usize),
    /// Where yEd keeps a node's label.
    NodeLabel,
    Other,
}

struct Parser<'a> {
    graph: Declared<'a>,
    /// Which of the outermost graphs is read.
    picked: usize,
    graphs: Vec<String>,
    open: Vec<Open>,
    keys: Vec<Key>,
    key_indices: HashMap<String, usize>,
    edge_defaults: Values,
    drawn_labels: Vec<(u32, String)>,
    directed: bool,
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    let mut parser = Parser::run(text, source, 0, ties.fresh())?;
    if parser.graphs.is_empty() {
        return Err(text.fault(1, "this GraphML file holds no graph"));
    }
    let names: Vec<&str> = parser.graphs.iter().map(String::as_str).collect();
    let picked = pick(text, &names, source, notes)?;
    if picked > 0 {
        parser = Parser::run(text, source, picked, ties)?;
    }
    parser.graph.set_beneath("label", parser.drawn_labels);
    parser.graph.finish(text, Some(parser.directed), notes)
}

impl<'a> Parser<'a> {
    fn run(text: &Text, source: &'a Source, picked: usize, ties: Ties) -> Result<Self> {
        let mut parser = Self {
            graph: Declared::new(source, ties)?,
            picked,
            graphs: vec![],
            open: vec![],
            keys: vec![],
            key_indices: HashMap::new(),
            edge_defaults: vec![],
            drawn_labels: vec![],
            directed: true,
        };
        parser.graph.attribute("label");
        xml::walk(text, &mut parser)?;
        Ok(parser)
    }

    fn start_graph(&mut self, tag: &Tag) -> Result<Open, String> {
        let undirected =
            tag.get("edgedefault")?.is_some_and(|value| value.eq_ignore_ascii_case("undirected"));
        if self.open.len() == 1 {
            self.graphs.push(tag.get("id")?.unwrap_or_default().into());
            if self.graphs.len() != self.picked + 1 {
                return Ok(Open::Other);
            }
            self.directed = !undirected;
        }
        Ok(Open::Graph(if undirected { Link::Edge } else { Link::Arc }))
    }

    fn add_key(&mut self, id: &str, name: &str, owner: &str) -> usize {
        let for_nodes = matches!(owner, "node" | "all");
        let for_edges = matches!(owner, "edge" | "all") && self.graph.uses(name);
        if for_nodes {
            self.graph.attribute(name);
        }
        self.graph.has_weights |= for_edges && self.is_weight(name);
        self.keys.push(Key { name: name.into(), for_nodes, for_edges });
        self.key_indices.insert(id.into(), self.keys.len() - 1);
        self.keys.len() - 1
    }

    fn is_weight(&self, name: &str) -> bool {
        self.graph.weight_names.iter().any(|weight| weight.eq_ignore_ascii_case(name))
    }
}

impl Visitor for Parser<'_> {
    fn start(&mut self, tag: &Tag) -> Result<(), String> {
        let element = match (tag.name(), self.open.last()) {
            ("graphml", None) => Open::Other,
            (name, None) => {
                return Err(format!(
                    "expected GraphML or GEXF, found XML that begins with {}",
                    excerpt(name)
                ));
            }
            ("key", _) if self.open.len() == 1 => {
                let (id, name) = (tag.needed("id")?, tag.get("attr.name")?);
                let owner = if tag.get("yfiles.type")?.is_some() {
                    "drawing".into()
                } else {
                    tag.get("for")?.unwrap_or("all".into())
                };
                Open::Key(self.add_key(&id, name.as_deref().unwrap_or(&id), &owner))
            }
            ("default", Some(&Open::Key(key))) => Open::Default(key),
            ("graph", parent)
                if self.open.len() == 1 || matches!(parent, Some(Open::Node(_) | Open::Edge(..))) =>
            {
                self.start_graph(tag)?
            }
            ("node", Some(Open::Graph(_))) => Open::Node(self.graph.declare(&tag.needed("id")?, tag.offset)?),
            ("edge", Some(&Open::Graph(usual))) => {
                let link = match tag.get("directed")?.and_then(|value| cells::weight(&value)) {
                    Some(0.0) => Link::Edge,
                    Some(_) => Link::Arc,
                    None => usual,
                };
                let ends = [tag.needed("source")?, tag.needed("target")?];
                Open::Edge(
                    link,
                    ends.map(|id| self.graph.mention(&id, tag.offset)),
                    self.edge_defaults.clone(),
                )
            }
            ("hyperedge", Some(Open::Graph(_))) => return Err("hyperedges cannot be read as ties".into()),
            ("data", Some(Open::Node(_) | Open::Edge(..))) => {
                let key = tag.needed("key")?;
                // Gephi has written data under keys that it never declared.
                let known = self.key_indices.get(key.as_ref()).copied();
                Open::Data(known.unwrap_or_else(|| self.add_key(&key, &key, "all")))
            }
            ("NodeLabel", _) => Open::NodeLabel,
            _ => Open::Other,
        };
        self.open.push(element);
        Ok(())
    }

    fn end(&mut self, content: &str) -> Result<(), String> {
        match (self.open.pop(), self.open.last_mut()) {
            (Some(Open::Default(key)), _) => {
                let Key { name, for_nodes, for_edges } = &self.keys[key];
                if *for_nodes {
                    self.graph.set_default(name, content);
                }
                // A default weight that is no number leaves the ties without one.
                if *for_edges && (!self.is_weight(name) || cells::weight(content).is_some()) {
                    self.edge_defaults.retain(|(other, _)| other != name);
                    self.edge_defaults.push((name.clone(), content.into()));
                    self.edge_defaults.truncate(limits::EDGE_ATTRIBUTES);
                }
            }
            (Some(Open::Data(key)), Some(Open::Node(node))) if self.keys[key].for_nodes => {
                self.graph.set(*node, &self.keys[key].name, content)
            }
            (Some(Open::Data(key)), Some(Open::Edge(_, _, values))) if self.keys[key].for_edges => {
                values.push((self.keys[key].name.clone(), content.into()));
            }
            (Some(Open::NodeLabel), _)
                if self.graph.declared > 0 && !content.is_empty() && self.graphs.len() == self.picked + 1 =>
            {
                self.drawn_labels.push((self.graph.declared - 1, content.into()));
            }
            (Some(Open::Edge(link, tie, values)), _) => self.graph.add_edge(link, tie, &values)?,
            _ => {}
        }
        Ok(())
    }
}
