//! GEXF, as Gephi and networkx write it. Nested nodes are flattened, and time spans are merged.

use hashbrown::HashMap;

use super::declared::{Declared, Values};
use super::xml::{self, Tag, Visitor};
use crate::error::Result;
use crate::graph::Tie;
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, Ties};
use crate::read::{Source, limits, tables};

/// An element that is open. One that only groups others stands for its parent.
enum Open {
    /// Whether they are the edges'.
    Attributes(bool),
    Attribute(bool, String),
    Default(bool, String),
    Node(u32),
    Edge(Link, Tie, Values),
    AttributeValues,
    Other,
}

struct Parser<'a> {
    graph: Declared<'a>,
    open: Vec<Open>,
    /// The titles of the nodes' attributes and of the edges', by id.
    titles: [HashMap<String, String>; 2],
    edge_defaults: Values,
    /// Unset until the graph begins.
    usual: Option<Link>,
    has_times: bool,
}

pub fn is_marked(text: &Text) -> bool {
    let head = text.body.char_indices().nth(4000).map_or(text.body, |(end, _)| &text.body[..end]);
    head.contains("<gexf") && !head.contains("<graphml")
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    let graph = Declared::new(source, ties)?;
    let mut parser = Parser {
        graph,
        open: vec![],
        titles: Default::default(),
        edge_defaults: vec![],
        usual: None,
        has_times: false,
    };
    xml::walk(text, &mut parser)?;
    let usual = parser.usual.ok_or_else(|| text.fault(1, "this GEXF file holds no graph"))?;
    if parser.has_times {
        notes.warn(
            "the network changes over time: all times were merged, and each attribute has its last value"
                .into(),
        );
    }
    parser.graph.finish(text, Some(usual == Link::Arc), notes)
}

fn link(kind: &str) -> Result<Link, String> {
    match kind.to_lowercase().as_str() {
        "directed" => Ok(Link::Arc),
        "undirected" | "mutual" => Ok(Link::Edge),
        _ => Err(format!("expected an edge type of directed, undirected or mutual, found {}", excerpt(kind))),
    }
}

impl Parser<'_> {
    fn start_edge(&mut self, tag: &Tag) -> Result<Open, String> {
        let mut values = self.edge_defaults.clone();
        for name in ["weight", "kind", "label"] {
            values.extend(tag.get(name)?.map(|value| (name.to_owned(), value.into_owned())));
        }
        // networkx writes an edge attribute that is called `type` here.
        let given = tag.get("type")?;
        let own = given.as_ref().and_then(|kind| link(kind).ok());
        values.extend(given.filter(|_| own.is_none()).map(|kind| ("type".to_owned(), kind.into_owned())));
        let ends = [tag.needed("source")?, tag.needed("target")?];
        Ok(Open::Edge(
            own.or(self.usual).unwrap_or(Link::Edge),
            ends.map(|id| self.graph.mention(&id, tag.offset)),
            values,
        ))
    }

    fn add_value(&mut self, tag: &Tag) -> Result<(), String> {
        let id = tag.get("for")?.map_or_else(|| tag.needed("id"), Ok)?;
        let value = tables::tidy(tag.get("value")?.unwrap_or_default()).into_owned();
        let title = |class: usize| self.titles[class].get(id.as_ref()).map_or(id.as_ref(), String::as_str);
        match self.open.iter_mut().rev().nth(1) {
            Some(Open::Node(node)) => self.graph.set(*node, title(0), value),
            Some(Open::Edge(_, _, values)) if self.graph.uses(title(1)) => {
                values.push((title(1).into(), value))
            }
            _ => {}
        }
        Ok(())
    }
}

impl Visitor for Parser<'_> {
    fn start(&mut self, tag: &Tag) -> Result<(), String> {
        if matches!(tag.name(), "node" | "edge" | "spell" | "slice" | "attvalue") && !self.has_times {
            self.has_times = ["start", "end", "timestamp", "timestamps", "intervals"]
                .iter()
                .any(|name| matches!(tag.get(name), Ok(Some(_))));
        }
        let element = match (tag.name(), self.open.last()) {
            ("gexf", None) => Open::Other,
            (name, None) => {
                return Err(format!("expected GEXF, found XML that begins with {}", excerpt(name)));
            }
            ("graph", _) if self.usual.is_some() => return Err("a GEXF file may hold only one graph".into()),
            ("graph", _) => {
                self.usual = Some(link(&tag.get("defaultedgetype")?.unwrap_or("undirected".into()))?);
                Open::Other
            }
            ("attributes", _) => Open::Attributes(tag.get("class")?.is_some_and(|class| class == "edge")),
            ("attribute", Some(&Open::Attributes(for_edges))) => {
                let id = tag.needed("id")?;
                let title = tag.get("title")?.unwrap_or(id.clone()).into_owned();
                self.titles[usize::from(for_edges)].insert(id.into(), title.clone());
                Open::Attribute(for_edges, title)
            }
            ("default", Some(Open::Attribute(for_edges, title))) => Open::Default(*for_edges, title.clone()),
            ("node", _) => {
                let node = self.graph.declare(&tag.needed("id")?, tag.offset)?;
                if let Some(label) = tag.get("label")? {
                    self.graph.set(node, "label", tables::tidy(label));
                }
                Open::Node(node)
            }
            ("edge", _) => self.start_edge(tag)?,
            ("attvalues", _) => Open::AttributeValues,
            ("attvalue", Some(Open::AttributeValues)) => self.add_value(tag).map(|()| Open::Other)?,
            _ => Open::Other,
        };
        self.open.push(element);
        Ok(())
    }

    fn end(&mut self, content: &str) -> Result<(), String> {
        match self.open.pop() {
            Some(Open::Default(false, title)) => self.graph.set_default(&title, content),
            Some(Open::Default(true, title))
                if self.graph.uses(&title) && self.edge_defaults.len() < limits::EDGE_ATTRIBUTES =>
            {
                self.edge_defaults.push((title, content.into()));
            }
            Some(Open::Edge(link, tie, values)) => self.graph.add_edge(link, tie, &values)?,
            _ => {}
        }
        Ok(())
    }
}
