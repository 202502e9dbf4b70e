//! GraphML, with node attributes.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use super::draft::{Draft, Link, Ties};
use super::node_index::Names;
use super::text::{Text, excerpt};
use super::{Source, cells, limits, pajek, spelling};
use crate::error::{Result, refuse};
use crate::graph::{Column, MISSING, Tie};
use crate::words::listed;

const DEEPEST: usize = 1000;

/// A declared attribute.
#[derive(Default)]
struct Key {
    name: String,
    for_nodes: bool,
    is_weight: bool,
    default: String,
    /// By the node's place among the declared nodes.
    values: Vec<(u32, String)>,
}

/// An element that is open.
enum Open {
    Key(usize),
    Default(usize),
    /// Its ties' usual link.
    Graph(Link),
    Node(u32),
    Edge(Link, Tie, f64),
    Data(usize),
    /// yEd's place for a node's label.
    NodeLabel,
    Other,
}

struct Parser<'a> {
    source: &'a Source,
    /// Which of the outermost graphs is read.
    picked: usize,
    graphs: Vec<String>,
    open: Vec<Open>,
    /// The text of the innermost element.
    content: String,
    keys: Vec<Key>,
    key_places: HashMap<String, usize>,
    weight_key: Option<usize>,
    /// Numbered by first mention, which may be in a tie.
    ids: Names<'static>,
    /// For each of `ids`, its place among the declared nodes, and the offset of its first mention.
    places: Vec<(u32, usize)>,
    declared: u32,
    directed: bool,
    links: [bool; 2],
    ties: Ties,
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notices: &mut Vec<String>) -> Result<Draft> {
    let mut parser = Parser::run(text, source, 0, ties)?;
    if parser.graphs.is_empty() {
        return Err(text.fault(1, "this GraphML file holds no graph"));
    }
    let names: Vec<&str> = parser.graphs.iter().map(String::as_str).collect();
    let picked = pajek::pick(text, &names, source, notices)?;
    if picked > 0 {
        parser = Parser::run(text, source, picked, parser.ties.fresh())?;
    }
    if let Some(name) =
        source.weight_column.as_ref().filter(|_| parser.weight_key.is_none() && !source.ignores_weights())
    {
        refuse!("--weight-column: the ties in {} have no attribute `{name}`", text.name);
    }
    let mut draft = parser.finish(text)?;
    split_modes(&mut draft, text, source, notices)?;
    if !draft.columns.is_empty() {
        let names: Vec<&str> = draft.columns.iter().map(|column| column.name.as_str()).collect();
        notices.push(format!("the file has the node attributes {}", listed(&names)));
    }
    Ok(draft)
}

impl<'a> Parser<'a> {
    fn run(text: &Text, source: &'a Source, picked: usize, ties: Ties) -> Result<Self> {
        let label = Key { name: "label".into(), for_nodes: true, ..Key::default() };
        let mut parser = Self {
            source,
            picked,
            graphs: vec![],
            open: vec![],
            content: String::new(),
            keys: vec![label],
            key_places: HashMap::new(),
            weight_key: None,
            ids: Names::default(),
            places: vec![],
            declared: 0,
            directed: true,
            links: [false; 2],
            ties,
        };
        let mut reader = Reader::from_str(text.body);
        reader.config_mut().expand_empty_elements = true;
        loop {
            let offset = reader.buffer_position() as usize;
            let fault = |what: String| text.fault(text.line_at(offset), what);
            match reader
                .read_event()
                .map_err(|cause| fault(format!("this is not well-formed XML: {cause}")))?
            {
                Event::Start(tag) => parser.start(&tag, offset).map_err(fault)?,
                Event::End(_) => parser.end().map_err(fault)?,
                Event::Text(piece) => parser.content += &piece.xml10_content(),
                Event::CData(piece) => parser.content += &piece.xml10_content(),
                Event::GeneralRef(name) => {
                    let entity = format!("&{};", name.xml10_content());
                    let unknown = |_| fault(format!("the entity {} is not known", excerpt(&entity)));
                    parser.content += &escape::unescape(&entity).map_err(unknown)?;
                }
                Event::Eof if parser.open.is_empty() => return Ok(parser),
                Event::Eof => return Err(fault("the file ends before </graphml>: it is cut short".into())),
                _ => {}
            }
        }
    }

    fn start(&mut self, tag: &BytesStart, offset: usize) -> Result<(), String> {
        let name = tag.local_name();
        let name: &str = name.as_ref();
        let needed = |key| attribute(tag, key)?.ok_or_else(|| format!("<{name}> has no `{key}`"));
        if self.open.len() > DEEPEST {
            return Err(format!("elements are nested more than {DEEPEST} deep"));
        }
        let element = match (name, self.open.last()) {
            ("graphml", None) => Open::Other,
            (_, None) => {
                return Err(format!("expected GraphML, found XML that begins with {}", excerpt(name)));
            }
            ("key", _) if self.open.len() == 1 => self.declare_key(tag, &needed("id")?)?,
            ("default", Some(&Open::Key(key))) => Open::Default(key),
            ("graph", parent) if self.open.len() == 1 || matches!(parent, Some(Open::Node(_))) => {
                self.start_graph(tag)?
            }
            ("node", Some(Open::Graph(_))) => {
                let id = needed("id")?;
                let node = self.mention(&id, offset) as usize;
                if std::mem::replace(&mut self.places[node].0, self.declared) != MISSING {
                    return Err(format!("node {} is declared twice", excerpt(&id)));
                }
                self.declared += 1;
                Open::Node(self.declared - 1)
            }
            ("edge", Some(&Open::Graph(usual))) => {
                let link = match attribute(tag, "directed")?.and_then(|value| cells::weight(&value)) {
                    Some(0.0) => Link::Edge,
                    Some(_) => Link::Arc,
                    None => usual,
                };
                let tie =
                    [self.mention(&needed("source")?, offset), self.mention(&needed("target")?, offset)];
                let weight = self.weight_key.and_then(|key| cells::weight(&self.keys[key].default));
                Open::Edge(link, tie, weight.unwrap_or(1.0))
            }
            ("hyperedge", Some(Open::Graph(_))) => return Err("hyperedges cannot be read as ties".into()),
            ("data", Some(Open::Node(_) | Open::Edge(..))) => {
                let key = needed("key")?;
                // Gephi has written data under keys that it never declared.
                let known = self.key_places.get(key.as_ref()).copied();
                Open::Data(known.unwrap_or_else(|| self.add_key(&key, &key, "all")))
            }
            ("NodeLabel", _) => Open::NodeLabel,
            _ => Open::Other,
        };
        self.open.push(element);
        self.content.clear();
        Ok(())
    }

    fn start_graph(&mut self, tag: &BytesStart) -> Result<Open, String> {
        let undirected =
            attribute(tag, "edgedefault")?.is_some_and(|value| value.eq_ignore_ascii_case("undirected"));
        if self.open.len() == 1 {
            self.graphs.push(attribute(tag, "id")?.unwrap_or_default().into());
            if self.graphs.len() != self.picked + 1 {
                return Ok(Open::Other);
            }
            self.directed = !undirected;
        }
        Ok(Open::Graph(if undirected { Link::Edge } else { Link::Arc }))
    }

    fn declare_key(&mut self, tag: &BytesStart, id: &str) -> Result<Open, String> {
        let name = attribute(tag, "attr.name")?;
        let is_drawing = attribute(tag, "yfiles.type")?.is_some();
        let owner =
            if is_drawing { "drawing".into() } else { attribute(tag, "for")?.unwrap_or("all".into()) };
        Ok(Open::Key(self.add_key(id, name.as_deref().unwrap_or(id), &owner)))
    }

    fn add_key(&mut self, id: &str, name: &str, owner: &str) -> usize {
        let wanted = self.source.weight_column.as_deref().unwrap_or("weight");
        let is_weight = matches!(owner, "edge" | "all") && name.eq_ignore_ascii_case(wanted);
        let place = self.keys.len();
        if is_weight {
            self.weight_key = Some(place);
        }
        self.keys.push(Key {
            name: name.into(),
            for_nodes: matches!(owner, "node" | "all"),
            is_weight,
            ..Key::default()
        });
        self.key_places.insert(id.into(), place);
        place
    }

    fn mention(&mut self, id: &str, offset: usize) -> u32 {
        let node = self.ids.node(cells::trim(id).to_owned().into());
        if node as usize == self.places.len() {
            self.places.push((MISSING, offset));
        }
        node
    }

    fn end(&mut self) -> Result<(), String> {
        let content = &*spelling::tidy(cells::trim(&self.content).into());
        match (self.open.pop(), self.open.last_mut()) {
            (Some(Open::Default(key)), _) => self.keys[key].default = content.into(),
            (Some(Open::Data(key)), Some(Open::Node(node))) if self.keys[key].for_nodes => {
                self.keys[key].values.push((*node, content.into()));
            }
            (Some(Open::Data(key)), Some(Open::Edge(_, _, weight)))
                if self.keys[key].is_weight && !Column::spells_missing(content) =>
            {
                *weight = cells::weight(content)
                    .ok_or_else(|| format!("expected a weight, found {}", excerpt(content)))?;
            }
            (Some(Open::NodeLabel), _)
                if self.declared > 0 && !content.is_empty() && self.graphs.len() == self.picked + 1 =>
            {
                self.keys[0].values.push((self.declared - 1, content.into()));
            }
            (Some(Open::Edge(link, tie, weight)), _) => {
                self.links[link as usize] = true;
                self.ties.add(link, tie, weight)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(mut self, text: &Text) -> Result<Draft> {
        let nodes = self.declared as usize;
        let mut ids = vec![String::new(); nodes];
        for (id, &(place, offset)) in self.ids.into_names().into_iter().zip(&self.places) {
            let undeclared = || {
                text.fault(text.line_at(offset), format!("a tie names the undeclared node {}", excerpt(&id)))
            };
            let slot = ids.get_mut(place as usize).ok_or_else(undeclared)?;
            *slot = id;
        }
        self.ties.renumber(|tie| tie.map(|node| self.places[node as usize].0));
        self.keys.retain(|key| key.for_nodes && !(key.values.is_empty() && key.default.is_empty()));
        limits::cells(nodes, self.keys.len(), text.body.len()).map_err(|what| text.fault(1, what))?;
        let mut draft = Draft::new(
            limits::nodes(nodes as u64, text.body.len()).map_err(|what| text.fault(1, what))?,
            self.ties,
        );
        draft.directed =
            Some(self.links[Link::Arc as usize] || (self.directed && !self.links[Link::Edge as usize]));
        draft.columns = columns(&self.keys, nodes);
        // igraph, Gephi and yEd make up the ids, and keep the user's names in an attribute.
        let made_up = ids.iter().all(|id| id.trim_start_matches('n').parse::<u64>().is_ok());
        let names = ["name", "label"].iter().filter(|_| made_up).find_map(|name| {
            let column = draft.columns.iter().find(|column| column.name.eq_ignore_ascii_case(name))?;
            (column.distinct().len() == nodes).then(|| column.distinct().to_vec())
        });
        if names.is_some() && !draft.columns.iter().any(|column| column.name.eq_ignore_ascii_case("id")) {
            draft.columns.push(Column::new("id", ids.iter().map(Some)));
        }
        draft.labels = crate::graph::Labels::from_names(names.unwrap_or(ids));
        Ok(draft)
    }
}

fn attribute<'a>(tag: &'a BytesStart, name: &str) -> Result<Option<Cow<'a, str>>, String> {
    let found = tag.try_get_attribute(name).map_err(|cause| cause.to_string())?;
    found
        .map(|found| found.normalized_value(XmlVersion::Implicit1_0).map_err(|cause| cause.to_string()))
        .transpose()
}

/// networkx declares an attribute once for each type of its values, so keys of one name are one column.
fn columns(keys: &[Key], nodes: usize) -> Vec<Column> {
    let mut seen = HashSet::new();
    let column = |first: &Key| {
        let mut cells = vec![first.default.as_str(); nodes];
        for (node, value) in keys.iter().filter(|key| key.name == first.name).flat_map(|key| &key.values) {
            cells[*node as usize] = value;
        }
        Column::spelled(&first.name, cells.into_iter())
    };
    keys.iter().filter(|key| seen.insert(&key.name)).map(column).collect()
}

/// GraphML has no modes of its own: networkx marks them with `bipartite`, and igraph with `type`.
fn split_modes(draft: &mut Draft, text: &Text, source: &Source, notices: &mut Vec<String>) -> Result<()> {
    let marks = |column: &&Column| {
        super::join::names_modes(&column.name) && column.distinct().len() == 2 && column.missing() == 0
    };
    let Some(column) = draft.columns.iter().find(marks) else {
        if source.two_mode == Some(true) {
            refuse!(
                "--two-mode: {} has no node attribute `bipartite`, `type` or `mode` with two values",
                text.name
            );
        }
        return Ok(());
    };
    let modes = column.categories().codes;
    let within =
        draft.ties.lists.iter().flatten().find(|[from, to]| modes[*from as usize] == modes[*to as usize]);
    let label = |node: u32| super::matching::label(&draft.labels, node);
    match (source.two_mode, within) {
        (Some(true), Some(&[from, to])) => refuse!(
            "{}: the tie between {} and {} lies within one mode of `{}`",
            text.name,
            excerpt(&label(from)),
            excerpt(&label(to)),
            column.name
        ),
        (Some(true), None) => {
            let mut order: Vec<u32> = (0..draft.nodes).collect();
            order.sort_by_key(|&node| modes[node as usize]);
            let mut ranks = vec![0; order.len()];
            order.iter().zip(0..).for_each(|(&node, rank)| ranks[node as usize] = rank);
            draft.labels = crate::graph::Labels::from_names(order.iter().map(|&node| label(node)).collect());
            draft.ties.renumber(|tie| tie.map(|node| ranks[node as usize]));
            draft.columns = draft.columns.iter().map(|column| column.renumbered(&order)).collect();
            draft.set_modes(modes.iter().filter(|&&mode| mode == 0).count() as u32, source);
        }
        (None, None) => notices.push(format!(
            "every tie joins nodes of different `{}`: if the network has two modes, give --two-mode",
            column.name
        )),
        _ => {}
    }
    Ok(())
}
