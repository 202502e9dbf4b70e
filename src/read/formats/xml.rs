//! GraphML and GEXF, which are much the same XML under different names. Nested nodes and graphs are flattened.

use std::borrow::Cow;

use html_escape::decode_html_entities;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::common::*;
use super::declared::{Declared, Values};

/// An element that is open.
enum Open {
    /// GEXF's declarations, and whether they are for edges.
    Attributes(bool),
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

#[derive(Default)]
struct Parser<'a> {
    graph: Declared<'a>,
    is_gexf: bool,
    /// The outermost graphs' ids, and which of them is read.
    graphs: Vec<String>,
    picked: usize,
    /// Whether the ties of that graph are arcs unless they say otherwise.
    directed: bool,
    /// GEXF has a default direction, and GraphML has none.
    states_direction: bool,
    open: Vec<Open>,
    /// The names of the nodes' attributes by id, and of the edges'. yEd's drawings have none.
    names: [HashMap<String, Option<String>>; 2],
    /// The last node to have been given a label.
    labelled: Option<u32>,
    has_times: bool,
}

pub fn is_gexf(text: &Text) -> bool {
    let head = text.body.char_indices().nth(4000).map_or(text.body, |(end, _)| &text.body[..end]);
    text.is_markup() && head.contains("<gexf") && !head.contains("<graphml")
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Parsed<Draft> {
    let mut parser = Parser::run(text, source, 0, ties.clone())?;
    if parser.graphs.is_empty() {
        return Err("this XML file holds no graph").at_line(1);
    }
    let picked = choice::network(&parser.graphs.iter().map(String::as_str).collect::<Vec<_>>(), source)?;
    if picked > 0 {
        parser = Parser::run(text, source, picked, ties)?;
    }
    if parser.has_times {
        choice::merge_times(source)?;
    }
    parser.graph.finish(text, parser.states_direction.then_some(parser.directed), notes)
}

fn get(tag: &BytesStart, name: &str) -> Parsed<Option<String>> {
    let found = tag.try_get_attribute(name).map_err(|cause| cause.to_string())?;
    Ok(found.map(|found| decode_html_entities(&found.value).into_owned()))
}

fn needed(tag: &BytesStart, name: &str) -> Parsed<String> {
    get(tag, name)?.ok_or_else(|| format!("<{}> has no `{name}`", tag.local_name().into_inner()).into())
}

impl<'a> Parser<'a> {
    fn run(text: &Text<'a>, source: &'a Source, picked: usize, ties: Ties) -> Parsed<Self> {
        let mut parser = Self { graph: Declared::new(source, ties)?, picked, ..Self::default() };
        parser.graph.attribute("label");
        let mut reader = Reader::from_str(text.body);
        reader.config_mut().expand_empty_elements = true;
        // The text since the last element began.
        let mut content = String::new();
        loop {
            let place = text.body.get(reader.buffer_position() as usize..).unwrap_or(text.body);
            parser.graph.place = Some(place);
            let event = reader.read_event().map_err(|cause| format!("this is not well-formed XML: {cause}"));
            match event.at(place)? {
                Event::Eof if parser.open.is_empty() => return Ok(parser),
                event => parser.take(event, &mut content).at(place)?,
            }
        }
    }

    fn take(&mut self, event: Event, content: &mut String) -> Parsed<()> {
        match event {
            Event::Start(_) if self.open.len() > limits::DEPTH => {
                fail!("elements are nested past the limit of {} deep", limits::DEPTH)
            }
            Event::Start(tag) => {
                content.clear();
                let element = self.start(&tag)?;
                self.open.push(element);
            }
            Event::End(_) => self.end(trim(content))?,
            Event::Text(piece) => *content += &piece.xml10_content(),
            Event::CData(piece) => *content += &piece.xml10_content(),
            // No entity that the file defines is expanded, so a small file stays small.
            Event::GeneralRef(name) => match decode_html_entities(&format!("&{};", name.xml10_content())) {
                Cow::Owned(letter) => *content += &letter,
                Cow::Borrowed(entity) => fail!("the entity {} is not known", excerpt(entity)),
            },
            Event::Eof => fail!("the file ends inside an element: it is cut short"),
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, tag: &BytesStart) -> Parsed<Open> {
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
            (_, None) => fail!("expected GraphML or GEXF, found XML that begins with {}", excerpt(name)),
            (_, Some(Open::Skipped)) => Open::Skipped,
            ("key", _) if is_outermost => {
                let owner = get(tag, "for")?.unwrap_or("all".into());
                let owners = ["node", "edge"].map(|class| owner == class || owner == "all");
                self.declare_key(tag, "attr.name", owners)?
            }
            ("attributes", _) => Open::Attributes(get(tag, "class")?.as_deref() == Some("edge")),
            ("attribute", Some(&Open::Attributes(of_edges))) => {
                self.declare_key(tag, "title", [!of_edges, of_edges])?
            }
            ("default", Some(Open::Key(name, owners))) => Open::Default(name.clone(), *owners),
            ("graph", parent) if is_outermost || matches!(parent, Some(Open::Node(_) | Open::Edge(..))) => {
                self.start_graph(tag, is_outermost)?
            }
            ("nodes" | "edges", _) if self.is_gexf => Open::Graph(Link::new(self.directed)),
            ("node", Some(Open::Graph(_) | Open::Node(_))) => {
                let node = self.graph.declare(&needed(tag, "id")?)?;
                get(tag, "label")?.iter().for_each(|label| self.graph.set(node, "label", label));
                Open::Node(node)
            }
            ("edge", Some(&Open::Graph(usual))) => self.start_edge(tag, usual)?,
            ("hyperedge", Some(Open::Graph(_))) => fail!("hyperedges cannot be read as ties"),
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

    fn declare_key(&mut self, tag: &BytesStart, title: &str, owners: [bool; 2]) -> Parsed<Open> {
        let id = needed(tag, "id")?;
        let name = get(tag, "yfiles.type")?.is_none().then_some(get(tag, title)?.unwrap_or(id.clone()));
        for class in (0..2).filter(|&class| owners[class]) {
            self.names[class].insert(id.clone(), name.clone());
        }
        let Some(name) = name else { return Ok(Open::Other) };
        if let [true, _] = owners {
            self.graph.attribute(&name);
        }
        Ok(Open::Key(name, owners))
    }

    fn start_graph(&mut self, tag: &BytesStart, is_outermost: bool) -> Parsed<Open> {
        let stated = get(tag, if self.is_gexf { "defaultedgetype" } else { "edgedefault" })?;
        let link = match &stated {
            Some(kind) => Link::called(kind).ok_or_else(|| expected("directed or undirected", kind))?,
            None => Link::new(!self.is_gexf),
        };
        if is_outermost {
            self.graphs.push(get(tag, "id")?.unwrap_or_default());
            if self.graphs.len() != self.picked + 1 {
                return Ok(Open::Skipped);
            }
            self.directed = link == Link::Arc;
        }
        self.states_direction |= self.is_gexf || stated.is_some();
        Ok(Open::Graph(link))
    }

    fn start_edge(&mut self, tag: &BytesStart, usual: Link) -> Parsed<Open> {
        let (mut own, mut values) = (None, Values::new());
        for found in tag.attributes().with_checks(false).flatten() {
            let (name, value) = (found.key.as_ref(), decode_html_entities(&found.value));
            match (name, Link::called(&value), cells::truth(&value)) {
                ("directed", _, Some(is_so)) => own = Some(Link::new(is_so)),
                ("type", Some(link), _) => own = Some(link),
                // networkx writes an edge attribute that is called `type` here.
                ("weight" | "kind" | "label" | "type", ..) => values.push((name.into(), value.into())),
                _ => {}
            }
        }
        let ends = [needed(tag, "source")?, needed(tag, "target")?];
        self.states_direction |= own.is_some();
        Ok(Open::Edge(own.unwrap_or(usual), ends.map(|id| self.graph.mention(&id)), values))
    }

    /// Gives a value to the innermost node or edge. Gephi has written values under ids that it never declared.
    fn add_value(&mut self, id: String, value: &str) {
        let owner = self.open.iter_mut().rfind(|open| matches!(open, Open::Node(_) | Open::Edge(..)));
        let names = &self.names[usize::from(matches!(owner, Some(Open::Edge(..))))];
        match (owner, names.get(&id).map_or(Some(&id), Option::as_ref)) {
            (Some(&mut Open::Node(node)), Some(name)) => {
                self.graph.set(node, name, value);
                self.labelled = if name == "label" { Some(node) } else { self.labelled };
            }
            (Some(Open::Edge(.., values)), Some(name)) => values.push((name.clone(), value.into())),
            _ => {}
        }
    }

    fn end(&mut self, content: &str) -> Parsed<()> {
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
