//! GraphML and GEXF, which are much the same XML under different names. Nested nodes and graphs are flattened.

use std::borrow::Cow;

use hashbrown::HashMap;
use html_escape::decode_html_entities;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::declared::{Declared, Values};
use crate::error::Result;
use crate::graph::Tie;
use crate::read::choice::pick;
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::limits::DEPTH;
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, Ties};
use crate::read::{Source, cells, selection};

/// Indices for what is kept apart for nodes and for edges.
const NODES: usize = 0;
const EDGES: usize = 1;

/// An element that is open.
enum Open {
    /// GEXF's declarations, for [`NODES`] or for [`EDGES`].
    Attributes(usize),
    /// A declaration, or its default: the attribute's name, and whether nodes and edges have it.
    Key(String, [bool; 2]),
    Default(String, [bool; 2]),
    /// With its ties' usual link.
    Graph(Link),
    Node(u32),
    Edge(Link, Tie, Values),
    /// GraphML's value of the attribute with this id.
    Data(String),
    /// Where yEd keeps a node's label.
    NodeLabel,
    /// A graph that is not read, and all within it.
    Skipped,
    Other,
}

struct Parser<'a> {
    graph: Declared<'a>,
    is_gexf: bool,
    /// The outermost graphs' ids, and which of them is read.
    graphs: Vec<String>,
    picked: usize,
    /// The usual link of that graph.
    link: Link,
    /// GEXF has a default direction, and GraphML has none.
    states_direction: bool,
    open: Vec<Open>,
    /// The attributes' names by id. yEd's drawings have none.
    names: [HashMap<String, Option<String>>; 2],
    /// The last node to have been given a label.
    labelled: Option<u32>,
    has_times: bool,
}

pub fn is_gexf(text: &Text) -> bool {
    let head = text.body.char_indices().nth(4000).map_or(text.body, |(end, _)| &text.body[..end]);
    text.is_markup() && head.contains("<gexf") && !head.contains("<graphml")
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    let mut parser = Parser::run(text, source, 0, ties.clone())?;
    if parser.graphs.is_empty() {
        return Err(text.fault(1, "this XML file holds no graph"));
    }
    let names: Vec<&str> = parser.graphs.iter().map(String::as_str).collect();
    let picked = pick(text, &names, source, notes)?;
    if picked > 0 {
        parser = Parser::run(text, source, picked, ties)?;
    }
    if parser.has_times {
        selection::check_times(text.name, source, notes)?;
    }
    parser.graph.finish(text, parser.states_direction.then_some(parser.link == Link::Arc), notes)
}

fn get(tag: &BytesStart, name: &str) -> Result<Option<String>, String> {
    let found = tag.try_get_attribute(name).map_err(|cause| cause.to_string())?;
    Ok(found.map(|found| decode_html_entities(&found.value).into_owned()))
}

fn needed(tag: &BytesStart, name: &str) -> Result<String, String> {
    get(tag, name)?.ok_or_else(|| format!("<{}> has no `{name}`", tag.local_name().into_inner()))
}

fn link_called(kind: &str) -> Option<Link> {
    match kind.to_lowercase().as_str() {
        "directed" => Some(Link::Arc),
        "undirected" | "mutual" => Some(Link::Edge),
        _ => None,
    }
}

impl<'a> Parser<'a> {
    fn run(text: &Text, source: &'a Source, picked: usize, ties: Ties) -> Result<Self> {
        let mut parser = Self {
            graph: Declared::new(source, ties)?,
            is_gexf: false,
            graphs: vec![],
            picked,
            link: Link::Arc,
            open: vec![],
            names: Default::default(),
            labelled: None,
            has_times: false,
            states_direction: false,
        };
        parser.graph.attribute("label");
        let mut reader = Reader::from_str(text.body);
        reader.config_mut().expand_empty_elements = true;
        // The text since the last element began.
        let mut content = String::new();
        loop {
            let offset = reader.buffer_position() as usize;
            let fault = |what: String| text.fault(text.line_at(offset), what);
            match reader
                .read_event()
                .map_err(|cause| fault(format!("this is not well-formed XML: {cause}")))?
            {
                Event::Start(_) if parser.open.len() > DEPTH => {
                    return Err(fault(format!("elements are nested past the limit of {DEPTH} deep")));
                }
                Event::Start(tag) => {
                    content.clear();
                    let element = parser.start(&tag, offset).map_err(fault)?;
                    parser.open.push(element);
                }
                Event::End(_) => parser.end(cells::trim(&content)).map_err(fault)?,
                Event::Text(piece) => content += &piece.xml10_content(),
                Event::CData(piece) => content += &piece.xml10_content(),
                // No entity that the file defines is expanded, so a small file stays small.
                Event::GeneralRef(name) => match decode_html_entities(&format!("&{};", name.xml10_content()))
                {
                    Cow::Owned(letter) => content += &letter,
                    Cow::Borrowed(entity) => {
                        return Err(fault(format!("the entity {} is not known", excerpt(entity))));
                    }
                },
                Event::Eof if parser.open.is_empty() => return Ok(parser),
                Event::Eof => return Err(fault("the file ends inside an element: it is cut short".into())),
                _ => {}
            }
        }
    }

    fn start(&mut self, tag: &BytesStart, offset: usize) -> Result<Open, String> {
        let name = tag.local_name().into_inner();
        if self.is_gexf && matches!(name, "node" | "edge" | "spell" | "slice" | "attvalue") {
            let is_time =
                |key: &str| matches!(key, "start" | "end" | "timestamp" | "timestamps" | "intervals");
            self.has_times |= tag.attributes().flatten().any(|found| is_time(found.key.as_ref()));
        }
        let is_outermost = self.open.len() == 1;
        Ok(match (name, self.open.last()) {
            ("graphml" | "gexf", None) => {
                self.is_gexf = name == "gexf";
                Open::Other
            }
            (_, None) => {
                return Err(format!(
                    "expected GraphML or GEXF, found XML that begins with {}",
                    excerpt(name)
                ));
            }
            (_, Some(Open::Skipped)) => Open::Skipped,
            ("key", _) if is_outermost => {
                let owner = get(tag, "for")?.unwrap_or("all".into());
                self.declare_key(
                    tag,
                    "attr.name",
                    ["node", "edge"].map(|class| owner == class || owner == "all"),
                )?
            }
            ("attributes", _) => {
                Open::Attributes(if get(tag, "class")?.as_deref() == Some("edge") { EDGES } else { NODES })
            }
            ("attribute", Some(&Open::Attributes(class))) => {
                self.declare_key(tag, "title", [class == NODES, class == EDGES])?
            }
            ("default", Some(Open::Key(name, owners))) => Open::Default(name.clone(), *owners),
            ("graph", parent) if is_outermost || matches!(parent, Some(Open::Node(_) | Open::Edge(..))) => {
                self.start_graph(tag, is_outermost)?
            }
            ("nodes" | "edges", _) if self.is_gexf => Open::Graph(self.link),
            ("node", Some(Open::Graph(_) | Open::Node(_))) => {
                let node = self.graph.declare(&needed(tag, "id")?, offset)?;
                get(tag, "label")?.into_iter().for_each(|label| self.graph.set(node, "label", label));
                Open::Node(node)
            }
            ("edge", Some(&Open::Graph(usual))) => self.start_edge(tag, usual, offset)?,
            ("hyperedge", Some(Open::Graph(_))) => return Err("hyperedges cannot be read as ties".into()),
            ("data", Some(Open::Node(_) | Open::Edge(..))) => Open::Data(needed(tag, "key")?),
            ("attvalue", _) => {
                let id = get(tag, "for")?.map_or_else(|| needed(tag, "id"), Ok)?;
                self.add_value(id, &get(tag, "value")?.unwrap_or_default());
                Open::Other
            }
            ("NodeLabel", _) => Open::NodeLabel,
            _ => Open::Other,
        })
    }

    fn declare_key(&mut self, tag: &BytesStart, title: &str, owners: [bool; 2]) -> Result<Open, String> {
        let id = needed(tag, "id")?;
        let name = get(tag, "yfiles.type")?.is_none().then_some(get(tag, title)?.unwrap_or(id.clone()));
        for class in [NODES, EDGES].into_iter().filter(|&class| owners[class]) {
            self.names[class].insert(id.clone(), name.clone());
        }
        let Some(name) = name else { return Ok(Open::Other) };
        if owners[NODES] {
            self.graph.attribute(&name);
        }
        Ok(Open::Key(name, owners))
    }

    fn start_graph(&mut self, tag: &BytesStart, is_outermost: bool) -> Result<Open, String> {
        let (key, usual) =
            if self.is_gexf { ("defaultedgetype", Link::Edge) } else { ("edgedefault", Link::Arc) };
        let link = get(tag, key)?.map_or(Ok(usual), |kind| {
            link_called(&kind).ok_or_else(|| {
                format!("expected `{key}` to be directed or undirected, found {}", excerpt(&kind))
            })
        })?;
        if is_outermost {
            self.graphs.push(get(tag, "id")?.unwrap_or_default());
            if self.graphs.len() != self.picked + 1 {
                return Ok(Open::Skipped);
            }
            self.link = link;
        }
        self.states_direction |= self.is_gexf || get(tag, key)?.is_some();
        Ok(Open::Graph(link))
    }

    fn start_edge(&mut self, tag: &BytesStart, usual: Link, offset: usize) -> Result<Open, String> {
        let (mut own, mut values) = (None, Values::new());
        for found in tag.attributes().with_checks(false).flatten() {
            let (name, value) = (found.key.as_ref(), decode_html_entities(&found.value));
            match (name, link_called(&value), cells::truth(&value)) {
                ("directed", _, Some(is_so)) => own = Some(if is_so { Link::Arc } else { Link::Edge }),
                ("type", Some(link), _) => own = Some(link),
                // networkx writes an edge attribute that is called `type` here.
                ("weight" | "kind" | "label" | "type", ..) => values.push((name.into(), value.into())),
                _ => {}
            }
        }
        let ends = [needed(tag, "source")?, needed(tag, "target")?];
        self.states_direction |= own.is_some();
        Ok(Open::Edge(own.unwrap_or(usual), ends.map(|id| self.graph.mention(&id, offset)), values))
    }

    /// Gives a value to the innermost node or edge. Gephi has written values under ids that it never declared.
    fn add_value(&mut self, id: String, value: &str) {
        let Some(owner) = self.open.iter_mut().rfind(|open| matches!(open, Open::Node(_) | Open::Edge(..)))
        else {
            return;
        };
        let class = if matches!(owner, Open::Node(_)) { NODES } else { EDGES };
        match (owner, self.names[class].get(&id).map_or(Some(&id), Option::as_ref)) {
            (&mut Open::Node(node), Some(name)) => {
                self.graph.set(node, name, value);
                self.labelled = if name == "label" { Some(node) } else { self.labelled };
            }
            (Open::Edge(.., values), Some(name)) => values.push((name.clone(), value.into())),
            _ => {}
        }
    }

    fn end(&mut self, content: &str) -> Result<(), String> {
        match self.open.pop() {
            Some(Open::Default(name, owners)) => self.graph.set_default(&name, owners, content),
            Some(Open::Data(id)) => self.add_value(id, content),
            Some(Open::NodeLabel) if !content.is_empty() => {
                let node = self.graph.declared.checked_sub(1).filter(|&node| self.labelled != Some(node));
                node.into_iter().for_each(|node| self.graph.set(node, "label", content));
            }
            Some(Open::Edge(link, tie, values)) => self.graph.add_edge(link, tie, &values)?,
            _ => {}
        }
        Ok(())
    }
}
