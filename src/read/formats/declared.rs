//! What the formats share that declare nodes and edges, each with named attributes.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::node_index::Names;
use crate::error::{Result, refuse};
use crate::graph::{Column, Labels, MISSING, Tie};
use crate::read::doubt::{Flag, Notes};
use crate::read::draft::Draft;
use crate::read::selection::{Outcome, Selection, ask_for_layer};
use crate::read::tables::{attribute, headings};
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, Ties, UNOBSERVED};
use crate::read::{Source, cells, limits};
use crate::words::{counted, listed};

/// Of the waves or relations that a refusal offers.
const MOST_LAYERS: usize = 6;

/// A node's or an edge's fields as names and values. Of two with one name, the later holds.
pub type Values = Vec<(String, String)>;

/// The field of just this name, or else of this name in any letter case: `ID` may be an attribute beside `id`.
pub fn position(values: &[(String, String)], wanted: &str) -> Option<usize> {
    let exact = values.iter().rposition(|(name, _)| name == wanted);
    exact.or_else(|| values.iter().rposition(|(name, _)| name.eq_ignore_ascii_case(wanted)))
}

pub fn value<'a>(values: &'a [(String, String)], wanted: &str) -> Option<&'a str> {
    position(values, wanted).map(|index| cells::trim(&values[index].1))
}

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
    weight_names: Vec<&'a str>,
    /// Numbered by first mention, which may be in an edge.
    ids: Names<'static>,
    /// For each of `ids`, its index among the declared nodes, and the offset of its first mention.
    mentions: Vec<(u32, usize)>,
    pub declared: u32,
    attributes: Vec<Attribute>,
    attribute_indices: HashMap<String, usize>,
    edge_defaults: Values,
    /// Each edge attribute, with its first few values if it may name a wave or a relation.
    layers: BTreeMap<String, Option<Vec<String>>>,
    /// Whether there were arcs, and edges.
    links: [bool; 2],
    has_weights: bool,
    /// For a covariate: an edge attribute that holds a number, and so may hold its values.
    numeric: Option<String>,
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
            edge_defaults: vec![],
            layers: BTreeMap::new(),
            links: [false; 2],
            has_weights: false,
            numeric: None,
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
        let id = cells::tidy(cells::trim(id).into());
        self.ids.get(&id).unwrap_or_else(|| {
            self.mentions.push((MISSING, offset));
            self.ids.node(id.into_owned().into())
        })
    }

    pub fn is_declared(&self, id: &str) -> bool {
        self.ids
            .get(&cells::tidy(cells::trim(id).into()))
            .is_some_and(|node| self.mentions[node as usize].0 != MISSING)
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

    /// `owners` says whether it is an attribute of nodes, and of edges.
    pub fn set_default(&mut self, name: &str, owners: [bool; 2], value: &str) {
        if owners[0] {
            let attribute = self.attribute(name);
            if self.attributes[attribute].default.is_empty() {
                self.attributes[attribute].default = value.into();
            }
        }
        // A default weight that is no number leaves the ties without one.
        let is_weight = self.weight_names.iter().any(|weight| weight.eq_ignore_ascii_case(name));
        if owners[1]
            && !(is_weight && cells::weight(value).is_none())
            && self.edge_defaults.len() < limits::EDGE_ATTRIBUTES
        {
            self.edge_defaults.push((name.into(), value.into()));
        }
    }

    pub fn add_edge(&mut self, link: Link, tie: Tie, own: &[(String, String)]) -> Result<(), String> {
        let value = |wanted: &str| value(own, wanted).or_else(|| value(&self.edge_defaults, wanted));
        self.links[link as usize] = true;
        let outcome = self.selection.outcome(|index| value(&self.selection.conditions[index].column));
        if outcome == Outcome::Dropped {
            self.dropped += 1;
            return Ok(());
        }
        let given = self.weight_names.iter().find_map(|name| value(name));
        self.has_weights |= given.is_some();
        if self.ties.is_covariate() && self.numeric.is_none() {
            let is_own = |name: &str| !["id", "key", "source", "target", "from", "to"].contains(&name);
            let numeric = own.iter().find(|(name, text)| is_own(name) && cells::number(text).is_some());
            self.numeric = numeric.map(|(name, _)| name.clone());
        }
        // statnet marks a missing edge with `na`.
        let is_marked = value("na").and_then(cells::truth) == Some(true);
        let weight = match given {
            _ if outcome == Outcome::Unobserved || is_marked => UNOBSERVED,
            None => 1.0,
            Some(text) if Column::spells_missing(text) || self.ties.codes.has_word(text) => UNOBSERVED,
            Some(text) => cells::weight(text).ok_or_else(|| {
                format!("expected a weight, found {}; --weight-column none ignores weights", excerpt(text))
            })?,
        };
        for (name, _) in self.edge_defaults.iter().chain(own).filter(|_| !self.selection.is_settled) {
            if !self.layers.contains_key(name) {
                self.layers.insert(name.clone(), may_name_layers(name).then(Vec::new));
            }
            if let Some(Some(known)) = self.layers.get_mut(name)
                && let Some(value) = value(name)
                && !(value.is_empty()
                    || known.len() == MOST_LAYERS
                    || known.iter().any(|other| other == value))
            {
                known.push(value.into());
            }
        }
        Ok(self.ties.add(link, tie, weight)?)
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
        draft.columns =
            self.attributes.iter().map(|attribute| attribute.column(nodes, self.source)).collect();
        // igraph, Gephi and yEd make up the ids, and keep the user's names in an attribute.
        let are_made_up = ids.iter().all(|id| id.trim_start_matches('n').parse::<u64>().is_ok());
        let names = ["name", "label"].iter().filter(|_| are_made_up).find_map(|name| {
            let alike = draft.columns.iter().filter(|column| column.name.eq_ignore_ascii_case(name));
            let column = alike.min_by_key(|column| column.name != *name)?;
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
        if let Some(name) =
            self.numeric.as_ref().filter(|_| !self.has_weights && self.source.weight_column.is_none())
        {
            let readings = [
                (Flag::WeightColumn(name.clone()), "that holds the values"),
                (Flag::WeightColumn("none".into()), "each pair counts as 1"),
            ];
            refuse!(
                "{}: {}",
                text.name,
                notes.ask(&format!("the ties have no weights, but {}", excerpt(name)), readings)
            );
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
        let mut layers = self.layers.iter().filter_map(|(name, values)| Some((name, values.as_ref()?)));
        match layers.find(|(name, values)| values.len() > 1 && !is_chosen(name)) {
            Some((name, values)) => {
                refuse!("{}: {}", text.name, ask_for_layer(&excerpt(name), name, values, notes))
            }
            None => Ok(()),
        }
    }
}

impl Attribute {
    fn column(&self, nodes: usize, source: &Source) -> Column {
        let mut cells = vec![self.default.as_str(); nodes];
        for (node, value) in &self.values {
            cells[*node as usize] = value;
        }
        attribute(&self.name, cells.into_iter(), source)
    }
}

fn may_name_layers(name: &str) -> bool {
    headings::names_layers(name) || headings::names_kinds(name)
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
    let has_ties = dyads.clone().next().is_some();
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
        (None, None) if has_ties => {
            let cause = format!("{}: every tie joins nodes of different `{}`", text.name, column.name);
            let readings = [
                (Flag::TwoMode(true), "these are two modes"),
                (Flag::TwoMode(false), "any two nodes could be tied"),
            ];
            refuse!("{}", notes.ask(&cause, readings))
        }
        _ => {}
    }
    Ok(())
}
