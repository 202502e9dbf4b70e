//! What the formats share that declare nodes and edges, each with named attributes.

use std::collections::BTreeMap;

use hashbrown::DefaultHashBuilder;
use indexmap::IndexMap;

use super::common::*;
use crate::read::tables::attribute;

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
    position(values, wanted).map(|index| trim(&values[index].1))
}

/// A node attribute.
#[derive(Default)]
pub struct Attribute {
    default: String,
    /// By the node's index among the declared nodes.
    values: Vec<(u32, String)>,
}

#[derive(Default)]
pub struct Declared<'a> {
    source: Source,
    selection: Selection,
    /// The edge attributes that hold weights, the first by preference.
    weight_names: Vec<&'a str>,
    /// The piece of the text that is being read, if the parser knows it.
    pub place: Option<&'a str>,
    /// In order of first mention, which may be in an edge: its index among the declared nodes, and that place.
    ids: IndexMap<String, (u32, Option<&'a str>), DefaultHashBuilder>,
    pub declared: u32,
    attributes: IndexMap<String, Attribute, DefaultHashBuilder>,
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
    pub fn new(source: &'a Source, ties: Ties) -> Parsed<Self> {
        let name = source.weight_column.as_deref().unwrap_or("weight");
        let weight_names = if source.ignores_weights() { vec![] } else { vec![name] };
        let selection = Selection::new(source, None)?;
        Ok(Self { source: source.clone(), selection, weight_names, ties, ..Self::default() })
    }

    /// For a format in which weights are often called `value`.
    pub fn with_values_as_weights(mut self) -> Self {
        self.weight_names.extend(self.source.weight_column.is_none().then_some("value"));
        self
    }

    /// The node's number for [`Self::add_edge`].
    pub fn mention(&mut self, id: &str) -> u32 {
        let id = cells::tidy(trim(id).into());
        let known = self.ids.get_index_of(&*id);
        known.unwrap_or_else(|| self.ids.insert_full(id.into(), (MISSING, self.place)).0) as u32
    }

    pub fn is_declared(&self, id: &str) -> bool {
        self.ids.get(&*cells::tidy(trim(id).into())).is_some_and(|&(index, _)| index != MISSING)
    }

    /// The node's index for [`Self::set`], declaring it if that has not been done.
    pub fn node(&mut self, id: &str) -> u32 {
        let node = self.mention(id) as usize;
        if self.ids[node].0 == MISSING {
            self.ids[node].0 = self.declared;
            self.declared += 1;
        }
        self.ids[node].0
    }

    /// The same for a format in which each node is declared once.
    pub fn declare(&mut self, id: &str) -> Parsed<u32> {
        if self.is_declared(id) {
            fail!("node {} is declared twice", excerpt(id));
        }
        Ok(self.node(id))
    }

    /// networkx declares an attribute for each type of its values, so names decide.
    pub fn attribute(&mut self, name: &str) -> &mut Attribute {
        self.attributes.entry(name.into()).or_default()
    }

    pub fn set(&mut self, node: u32, name: &str, value: &str) {
        self.attribute(name).values.push((node, value.into()));
    }

    pub fn set_default(&mut self, name: &str, [of_nodes, of_edges]: [bool; 2], value: &str) {
        if of_nodes && self.attribute(name).default.is_empty() {
            self.attribute(name).default = value.into();
        }
        // A default weight that is no number leaves the ties without one.
        let is_weight = self.weight_names.iter().any(|weight| weight.eq_ignore_ascii_case(name));
        let is_usable = !is_weight || cells::weight(value).is_some();
        if of_edges && is_usable && self.edge_defaults.len() < limits::EDGE_ATTRIBUTES {
            self.edge_defaults.push((name.into(), value.into()));
        }
    }

    pub fn add_edge(&mut self, link: Link, tie: Tie, own: &[(String, String)]) -> Parsed<()> {
        let value = |wanted: &str| value(own, wanted).or_else(|| value(&self.edge_defaults, wanted));
        self.links[link as usize] = true;
        let outcome = self.selection.outcome(|condition| value(&condition.name));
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
        for (name, _) in self.edge_defaults.iter().chain(own).filter(|_| !self.source.takes_any()) {
            let may_name_layers = || headings::names_layers(name) || headings::names_kinds(name);
            let layers = self.layers.entry(name.clone()).or_insert_with(|| may_name_layers().then(Vec::new));
            if let (Some(known), Some(value)) = (layers, value(name))
                && !(value.is_empty() || known.len() == MOST_LAYERS || known.iter().any(|old| old == value))
            {
                known.push(value.into());
            }
        }
        // statnet marks a missing edge with `na`.
        let is_unobserved =
            outcome == Outcome::Unobserved || value("na").and_then(cells::truth) == Some(true);
        let weight =
            if is_unobserved { UNOBSERVED } else { given.map_or(Ok(1.0), |x| self.ties.weight(x))? };
        Ok(self.ties.add(link, tie, weight)?)
    }

    /// `directed` holds if no edge says otherwise.
    pub fn finish(self, text: &Text, directed: Option<bool>, notes: &mut Notes) -> Parsed<Draft> {
        let two_mode = self.source.two_mode;
        split_modes(self.into_draft(text, directed, notes)?, two_mode)
    }

    /// The same for a list of ties, whose nodes need not be declared.
    pub fn finish_list(mut self, text: &Text, directed: Option<bool>, notes: &mut Notes) -> Parsed<Draft> {
        for (index, _) in self.ids.values_mut().filter(|(index, _)| *index == MISSING) {
            *index = self.declared;
            self.declared += 1;
        }
        let mut draft = Draft { lists_nodes: false, ..self.into_draft(text, directed, notes)? };
        draft.sort_numbered_nodes();
        Ok(draft)
    }

    fn into_draft(mut self, text: &Text, directed: Option<bool>, notes: &mut Notes) -> Parsed<Draft> {
        self.check_edges(notes)?;
        if let Some((id, (_, place))) = self.ids.iter().find(|(_, (index, _))| *index == MISSING) {
            let fault = Err(format!("a tie names the undeclared node {}", excerpt(id)).into());
            return if let Some(place) = place { fault.at(place) } else { fault };
        }
        self.ties.renumber(|tie| tie.map(|node| self.ids[node as usize].0));
        let ids: Vec<String> = self.ids.sorted_by(|_, a, _, b| a.0.cmp(&b.0)).map(|(id, _)| id).collect();
        self.attributes.retain(|_, given| !(given.values.is_empty() && given.default.is_empty()));
        limits::cells(ids.len(), self.attributes.len(), text.body.len())?;
        let mut draft = Draft::new(limits::nodes(ids.len() as u64, text.body.len())?, self.ties);
        let [has_arcs, has_edges] = self.links;
        draft.directed = directed.map(|directed| has_arcs || (directed && !has_edges));
        for (name, given) in &self.attributes {
            let mut cells = vec![given.default.as_str(); ids.len()];
            given.values.iter().for_each(|(node, value)| cells[*node as usize] = value);
            draft.columns.push(attribute(name, cells.into_iter(), &self.source));
        }
        // igraph, Gephi and yEd make up the ids, and keep the user's names in an attribute.
        let are_made_up = ids.iter().all(|id| id.trim_start_matches('n').parse::<u64>().is_ok());
        let names = ["name", "label"].iter().filter(|_| are_made_up).find_map(|name| {
            let alike = draft.columns.iter().filter(|column| column.name.eq_ignore_ascii_case(name));
            let column = alike.min_by_key(|column| column.name != *name)?;
            (column.distinct().len() == ids.len()).then(|| column.distinct().to_vec())
        });
        if names.is_some() && !draft.columns.iter().any(|column| column.name.eq_ignore_ascii_case("id")) {
            draft.columns.push(Column::new("id", ids.iter().map(Some)));
        }
        draft.labels = Labels::from_names(names.unwrap_or(ids));
        draft.note_columns("the file has", notes);
        Ok(draft)
    }

    fn check_edges(&self, notes: &mut Notes) -> Parsed<()> {
        match (&self.source.weight_column, &self.numeric) {
            _ if self.has_weights || self.source.ignores_weights() => {}
            (Some(name), _) => fail!("--weight-column: the ties have no attribute `{name}`"),
            (None, Some(name)) => {
                let readings =
                    Flag::or_none(Flag::WeightColumn, name, "that holds the values", "each pair counts as 1");
                return Err(ask(&format!("the ties have no weights, but {}", excerpt(name)), readings));
            }
            (None, None) => {}
        }
        if self.dropped > 0 {
            if self.ties.listed().next().is_none() {
                fail!("--where: no tie has {}", self.source.conditions.join(" and "));
            }
            notes.push(format!("--where left out {}", counted(self.dropped, "tie")));
        }
        let is_chosen = |name| self.selection.conditions.iter().any(|c| c.name.eq_ignore_ascii_case(name));
        let mut layers = self.layers.iter().filter_map(|(name, values)| Some((name, values.as_ref()?)));
        let unchosen = layers.find(|&(name, values)| values.len() > 1 && !is_chosen(name));
        unchosen.map_or(Ok(()), |(name, values)| Err(choice::ask_for_layer(&excerpt(name), name, values)))
    }
}

/// These formats have no modes of their own: networkx marks them with `bipartite`, and igraph with `type`.
fn split_modes(mut draft: Draft, two_mode: Option<bool>) -> Parsed<Draft> {
    let marks = |column: &&Column| {
        headings::names_modes(&column.name) && column.distinct().len() == 2 && column.missing() == 0
    };
    let Some(column) = draft.columns.iter().find(marks) else {
        let what = "--two-mode: it has no node attribute `bipartite`, `type` or `mode` with two values";
        return if two_mode == Some(true) { Err(what.into()) } else { Ok(draft) };
    };
    let (name, modes) = (&column.name, column.categories().codes);
    let mut dyads = draft.ties.lists.iter().chain(&draft.ties.unobserved).flatten();
    let has_ties = dyads.clone().next().is_some();
    match (two_mode, dyads.find(|[from, to]| modes[*from as usize] == modes[*to as usize])) {
        (Some(true), Some(tie)) => {
            let ends = choice::shown(tie.map(|node| draft.labels.of(node)));
            fail!("the tie between {ends} lies within one mode of `{name}`")
        }
        (Some(true), None) => {
            draft.sort_nodes(|node| modes[node as usize]);
            draft.directed = Some(false);
            draft.first_mode = Some(modes.iter().filter(|&&mode| mode == 0).count() as u32);
        }
        (None, None) if has_ties => {
            let readings = Flag::either(Flag::TwoMode, "these are two modes", "any two nodes could be tied");
            return Err(ask(&format!("every tie joins nodes of different `{name}`"), readings));
        }
        _ => {}
    }
    Ok(draft)
}
