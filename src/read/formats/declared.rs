//! What the formats share that declare nodes and edges, each with named attributes.

use hashbrown::HashMap;

use super::node_index::Names;
use crate::error::{Result, refuse};
use crate::graph::{Column, Labels, MISSING, Tie};
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::selection::{Outcome, Selection, ask_for_layer};
use crate::read::tables::headings;
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, Ties, UNOBSERVED};
use crate::read::{Source, cells, limits};
use crate::words::{counted, listed};

/// An edge's attributes as names and values. Of two with one name, the later holds.
pub type Values = Vec<(String, String)>;

/// A node attribute.
#[derive(Default)]
struct Attribute {
    name: String,
    default: String,
    /// By the node's index among the declared nodes.
    values: Vec<(u32, String)>,
}

pub struct Declared<'a> {
    source: &'a Source,
    selection: Selection,
    /// The edge attributes that hold weights, the first by preference.
    pub weight_names: Vec<&'a str>,
    /// Numbered by first mention, which may be in an edge.
    ids: Names<'static>,
    /// For each of `ids`, its index among the declared nodes, and the offset of its first mention.
    mentions: Vec<(u32, usize)>,
    pub declared: u32,
    attributes: Vec<Attribute>,
    attribute_indices: HashMap<String, usize>,
    /// The first few values of each edge attribute that may name a wave or a relation.
    layers: Vec<(String, Vec<String>)>,
    /// Whether there were arcs, and edges.
    links: [bool; 2],
    pub has_weights: bool,
    dropped: usize,
    pub ties: Ties,
}

impl<'a> Declared<'a> {
    pub fn new(source: &'a Source, ties: Ties) -> Result<Self> {
        let weight_names = match &source.weight_column {
            Some(_) if source.ignores_weights() => vec![],
            Some(name) => vec![name.as_str()],
            None => vec!["weight"],
        };
        Ok(Self {
            source,
            selection: Selection::new(source)?,
            weight_names,
            ids: Names::default(),
            mentions: vec![],
            declared: 0,
            attributes: vec![],
            attribute_indices: HashMap::new(),
            layers: vec![],
            links: [false; 2],
            has_weights: false,
            dropped: 0,
            ties,
        })
    }

    /// For a format in which weights are often called `value`.
    pub fn with_values_as_weights(mut self) -> Self {
        self.weight_names.extend(self.source.weight_column.is_none().then_some("value"));
        self
    }

    /// The node's number for [`Self::add_edge`].
    pub fn mention(&mut self, id: &str, offset: usize) -> u32 {
        let id = cells::trim(id);
        self.ids.get(id).unwrap_or_else(|| {
            self.mentions.push((MISSING, offset));
            self.ids.node(id.to_owned().into())
        })
    }

    pub fn is_declared(&self, id: &str) -> bool {
        self.ids.get(cells::trim(id)).is_some_and(|node| self.mentions[node as usize].0 != MISSING)
    }

    /// The node's index for [`Self::set`], declaring it if that has not been done.
    pub fn node(&mut self, id: &str, offset: usize) -> u32 {
        let node = self.mention(id, offset) as usize;
        if self.mentions[node].0 == MISSING {
            self.mentions[node].0 = self.declared;
            self.declared += 1;
        }
        self.mentions[node].0
    }

    /// The same for a format in which each node is declared once.
    pub fn declare(&mut self, id: &str, offset: usize) -> Result<u32, String> {
        if self.is_declared(id) {
            return Err(format!("node {} is declared twice", excerpt(id)));
        }
        Ok(self.node(id, offset))
    }

    /// The index of a node attribute. networkx declares one for each type of its values, so names decide.
    pub fn attribute(&mut self, name: &str) -> usize {
        *self.attribute_indices.entry_ref(name).or_insert_with(|| {
            self.attributes.push(Attribute { name: name.into(), ..Attribute::default() });
            self.attributes.len() - 1
        })
    }

    pub fn set(&mut self, node: u32, name: &str, value: impl Into<String>) {
        let attribute = self.attribute(name);
        self.attributes[attribute].values.push((node, value.into()));
    }

    /// Values that hold only where the nodes have no others.
    pub fn set_beneath(&mut self, name: &str, values: Vec<(u32, String)>) {
        let attribute = self.attribute(name);
        self.attributes[attribute].values.splice(..0, values);
    }

    pub fn set_default(&mut self, name: &str, value: &str) {
        let attribute = self.attribute(name);
        if self.attributes[attribute].default.is_empty() {
            self.attributes[attribute].default = value.into();
        }
    }

    /// Whether an edge attribute of this name bears on how the edge is read.
    pub fn uses(&self, name: &str) -> bool {
        let conditions = self.selection.conditions.iter().map(|condition| condition.column.as_str());
        self.weight_names
            .iter()
            .copied()
            .chain(conditions)
            .chain(["na"])
            .any(|used| used.eq_ignore_ascii_case(name))
            || may_name_layers(name)
    }

    pub fn add_edge(&mut self, link: Link, tie: Tie, values: &[(String, String)]) -> Result<(), String> {
        let value = |wanted: &str| {
            values
                .iter()
                .rev()
                .find(|(name, _)| name.eq_ignore_ascii_case(wanted))
                .map(|(_, value)| value.as_str())
        };
        self.links[link as usize] = true;
        let outcome = self.selection.outcome(|index| value(&self.selection.conditions[index].column));
        if outcome == Outcome::Dropped {
            self.dropped += 1;
            return Ok(());
        }
        let given = self.weight_names.iter().find_map(|name| value(name));
        self.has_weights |= given.is_some();
        // statnet marks a missing edge with `na`.
        let is_marked = value("na").and_then(cells::truth) == Some(true);
        let weight = match given {
            _ if outcome == Outcome::Unobserved || is_marked => UNOBSERVED,
            None | Some("") => 1.0,
            Some(text) if Column::spells_missing(text) || self.ties.codes.has_word(text) => UNOBSERVED,
            Some(text) => cells::weight(text).ok_or_else(|| {
                format!("expected a weight, found {}; --weight-column none ignores weights", excerpt(text))
            })?,
        };
        for (name, _) in values {
            if !self.selection.is_settled && may_name_layers(name) {
                self.note_layer(name, value(name).unwrap_or(""));
            }
        }
        Ok(self.ties.add(link, tie, weight)?)
    }

    fn note_layer(&mut self, name: &str, value: &str) {
        const MOST_SHOWN: usize = 6;
        let count = self.layers.len();
        match self.layers.iter_mut().find(|layer| layer.0 == name) {
            _ if value.is_empty() => {}
            Some((_, values)) if values.len() < MOST_SHOWN && !values.iter().any(|known| known == value) => {
                values.push(value.into())
            }
            None if count < MOST_SHOWN => self.layers.push((name.into(), vec![value.into()])),
            _ => {}
        }
    }

    /// Declares the nodes that only edges have named, and says how many they are.
    pub fn declare_the_rest(&mut self) -> usize {
        let before = self.declared;
        for mention in self.mentions.iter_mut().filter(|mention| mention.0 == MISSING) {
            mention.0 = self.declared;
            self.declared += 1;
        }
        (self.declared - before) as usize
    }

    /// For a format that may say only after its edges that they have no direction.
    pub fn drop_direction(&mut self) {
        self.ties.drop_direction();
        self.links.swap(0, 1);
    }

    /// `directed` holds if no edge says otherwise.
    pub fn finish(self, text: &Text, directed: Option<bool>, notes: &mut Notes) -> Result<Draft> {
        let source = self.source;
        let mut draft = self.into_draft(text, directed, notes)?;
        split_modes(&mut draft, text, source, notes)?;
        Ok(draft)
    }

    /// The same for a format that does not mark two modes by an attribute.
    pub fn into_draft(mut self, text: &Text, directed: Option<bool>, notes: &mut Notes) -> Result<Draft> {
        self.check_edges(text, notes)?;
        let nodes = self.declared as usize;
        let mut ids = vec![String::new(); nodes];
        for (id, &(index, offset)) in self.ids.into_names().into_iter().zip(&self.mentions) {
            let undeclared = || {
                text.fault(text.line_at(offset), format!("a tie names the undeclared node {}", excerpt(&id)))
            };
            let slot = ids.get_mut(index as usize).ok_or_else(undeclared)?;
            *slot = id;
        }
        self.ties.renumber(|tie| tie.map(|node| self.mentions[node as usize].0));
        self.attributes.retain(|attribute| !(attribute.values.is_empty() && attribute.default.is_empty()));
        let at_top = |what| text.fault(1, what);
        limits::cells(nodes, self.attributes.len(), text.body.len()).map_err(at_top)?;
        let mut draft = Draft::new(limits::nodes(nodes as u64, text.body.len()).map_err(at_top)?, self.ties);
        let [has_arcs, has_edges] = self.links;
        draft.directed = directed.map(|directed| has_arcs || (directed && !has_edges));
        draft.columns = self.attributes.iter().map(|attribute| attribute.column(nodes)).collect();
        // igraph, Gephi and yEd make up the ids, and keep the user's names in an attribute.
        let are_made_up = ids.iter().all(|id| id.trim_start_matches('n').parse::<u64>().is_ok());
        let names = ["name", "label"].iter().filter(|_| are_made_up).find_map(|name| {
            let column = draft.columns.iter().find(|column| column.name.eq_ignore_ascii_case(name))?;
            (column.distinct().len() == nodes).then(|| column.distinct().to_vec())
        });
        if names.is_some() && !draft.columns.iter().any(|column| column.name.eq_ignore_ascii_case("id")) {
            draft.columns.push(Column::new("id", ids.iter().map(Some)));
        }
        draft.labels = Labels::from_names(names.unwrap_or(ids));
        if !draft.columns.is_empty() {
            let names: Vec<&str> = draft.columns.iter().map(|column| column.name.as_str()).collect();
            notes.push(format!("the file has the node attributes {}", listed(&names)));
        }
        Ok(draft)
    }

    fn check_edges(&self, text: &Text, notes: &mut Notes) -> Result<()> {
        if let Some(name) =
            self.source.weight_column.as_ref().filter(|_| self.source.names_weights() && !self.has_weights)
        {
            refuse!("--weight-column: the ties in {} have no attribute `{name}`", text.name);
        }
        if self.dropped > 0 && self.ties.lists.iter().all(Vec::is_empty) {
            refuse!("--where: no tie of {} has {}", text.name, self.source.conditions.join(" and "));
        }
        if self.dropped > 0 {
            notes.push(format!("--where left out {}", counted(self.dropped, "tie")));
        }
        let is_chosen = |name: &str| {
            self.selection.conditions.iter().any(|condition| condition.column.eq_ignore_ascii_case(name))
        };
        match self.layers.iter().find(|(name, values)| values.len() > 1 && !is_chosen(name)) {
            Some((name, values)) => {
                refuse!("{}: {}", text.name, ask_for_layer(&excerpt(name), name, values, notes))
            }
            None => Ok(()),
        }
    }
}

impl Attribute {
    fn column(&self, nodes: usize) -> Column {
        let mut cells = vec![self.default.as_str(); nodes];
        for (node, value) in &self.values {
            cells[*node as usize] = value;
        }
        Column::spelled(&self.name, cells.into_iter())
    }
}

fn may_name_layers(name: &str) -> bool {
    // A time only dates a tie.
    headings::names_layers(name) || (headings::names_kinds(name) && !headings::names_times(name))
}

/// These formats have no modes of their own: networkx marks them with `bipartite`, and igraph with `type`.
fn split_modes(draft: &mut Draft, text: &Text, source: &Source, notes: &mut Notes) -> Result<()> {
    let marks = |column: &&Column| {
        headings::names_modes(&column.name) && column.distinct().len() == 2 && column.missing() == 0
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
    let mut dyads = draft.ties.lists.iter().chain(&draft.ties.unobserved).flatten();
    match (source.two_mode, dyads.find(|[from, to]| modes[*from as usize] == modes[*to as usize])) {
        (Some(true), Some(&[from, to])) => refuse!(
            "{}: the tie between {} and {} lies within one mode of `{}`",
            text.name,
            excerpt(&draft.labels.of(from)),
            excerpt(&draft.labels.of(to)),
            column.name
        ),
        (Some(true), None) => {
            draft.sort_nodes(|node| modes[node as usize]);
            draft.set_modes(modes.iter().filter(|&&mode| mode == 0).count() as u32, source);
        }
        (None, None) => notes.warn(format!(
            "every tie joins nodes of different `{}`, but they were read as one mode: give --two-mode or --one-mode",
            column.name
        )),
        _ => {}
    }
    Ok(())
}
