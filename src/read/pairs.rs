//! A value for each pair of a network's nodes, from a second network file.
//!
//! Nothing is guessed. Where the file leaves open which node a row is, what an absent value is, or which way a value
//! holds, it is refused, and the message gives the call of `pairs()` that settles it.

use std::ops::Range;
use std::path::Path;

use hashbrown::HashSet;
use serde_json::{Map, Value};

use super::cells::{self, Cells};
use super::container::Container;
use super::doubt::Notes;
use super::draft::Draft;
use super::sheet::Sheet;
use super::source::{Format, Source};
use super::tables::headings::{named_ends, run_from_to};
use super::tables::spelling::indices;
use super::tables::titles::filled;
use super::text::{Text, excerpt};
use super::ties::{Link, Ties};
use super::{Input, detect};
use crate::error::{Error, Result, refuse};
use crate::graph::{Kind, Labels, MISSING, Network, Tie};
use crate::words::{counted, listed};

/// The arguments of `pairs()` that answer this module's questions.
const ANSWERS: [&str; 3] = ["by_order", "sparse", "symmetric"];
/// Those that are a [`Source`]'s keys.
const READING: [&str; 9] =
    ["format", "header", "weight_column", "ends", "where", "sheet", "relation", "pick", "encoding"];

pub(crate) struct PairValues {
    /// The values that are not zero, sorted by tie.
    pub values: Vec<(Tie, f64)>,
    pub notices: Vec<String>,
    pub warnings: Vec<String>,
    pub input: Input,
}

/// Reads the file `name` in any format, as the arguments of `pairs()` say. A tie's weight is its pair's value; a tie
/// without one has the value 1. With `are_ties`, the pairs are ties of the network's own kind.
pub(crate) fn load_pair_values(
    folder: &Path,
    name: &str,
    options: &Map<String, Value>,
    are_ties: bool,
    network: &Network,
) -> Result<PairValues> {
    let source = source_of(options)?;
    let (mut notes, (file, input)) = (Notes::default(), Container::open(&folder.join(name), &source)?);
    let part = file.network(&source, &mut notes).map_err(with_arguments)?;
    let values = file.read(part, &mut notes, |text, notes| {
        // In rows of cells any number is a value, and no column is questioned as a wave or a relation.
        let mut source = source.clone();
        if source.conditions.is_empty() && detect::marked_format(text).is_none() {
            source.conditions.push("any".into());
        }
        let attempt = |source: &Source| {
            let mut notes = Notes::default();
            let parsed = detect::parse(text, source, Ties::with_weights(), &mut notes);
            let (draft, format) = parsed.map_err(with_arguments)?;
            let reader = Reader { name, options, are_ties, network, text, draft, format };
            let values = reader.values(&mut notes).map_err(|error| error.within(text.name))?;
            Result::<_>::Ok((values, notes))
        };
        // The file need not say that its columns are the two modes, since the network does.
        let by_mode = Source { two_mode: Some(true), ..source.clone() };
        let as_matrix = Source { format: source.format.or(Some(Format::Matrix)), ..by_mode.clone() };
        let (values, found) = match network.kind {
            Kind::TwoMode(_) if is_incidence_matrix(text, &as_matrix, network) => attempt(&as_matrix),
            Kind::TwoMode(_) => attempt(&source).or_else(|first| attempt(&by_mode).map_err(|_| first)),
            _ => attempt(&source),
        }?;
        notes.append(found);
        Ok(values)
    })?;
    let warnings = notes.warnings.iter().map(|warning| format!("{}: {warning}", file.name(part))).collect();
    Ok(PairValues { values, notices: notes.notices, warnings, input })
}

fn source_of(options: &Map<String, Value>) -> Result<Source> {
    let mut reading = options.clone();
    reading.retain(|key, _| READING.contains(&key.as_str()));
    for (key, value) in options.iter().filter(|(key, _)| !reading.contains_key(*key)) {
        if !ANSWERS.contains(&key.as_str()) {
            let known = listed(&[&ANSWERS[..], &READING].concat());
            refuse!("pairs() has no argument `{key}`; it takes {known}");
        } else if !value.is_boolean() {
            refuse!("pairs(): `{key}` must be TRUE or FALSE");
        }
    }
    serde_json::from_value(reading.into()).map_err(|error| Error::Input(format!("pairs(): {error}")))
}

/// The parsers name flags, which are the network's and do not reach this file.
fn with_arguments(error: Error) -> Error {
    match error {
        Error::Input(text) if text.contains(" --") => Error::Input(format!(
            "{text} (here a flag is an argument, as in pairs('FILE', weight_column='km'))"
        )),
        other => other,
    }
}

/// A full table of values has too few zeros to be known as a matrix, except by its size.
fn is_incidence_matrix(text: &Text, as_matrix: &Source, network: &Network) -> bool {
    const WIDEST_EDGE_LIST: u32 = 3;
    let first = network.kind.first_mode();
    network.nodes - first.unwrap_or(0) > WIDEST_EDGE_LIST
        && detect::parse(text, as_matrix, Ties::with_weights(), &mut Notes::default())
            .is_ok_and(|(draft, _)| draft.first_mode == first && draft.nodes == network.nodes)
}

struct Reader<'a> {
    name: &'a str,
    options: &'a Map<String, Value>,
    are_ties: bool,
    network: &'a Network,
    text: &'a Text<'a>,
    draft: Draft,
    format: Format,
}

impl Reader<'_> {
    fn answer(&self, key: &str) -> Option<bool> {
        self.options.get(key)?.as_bool()
    }

    /// What to write in place of the file's name: the arguments so far, and one more.
    fn call(&self, argument: &str) -> String {
        let written = |(key, value): (&String, &Value)| match value {
            Value::Bool(truth) => format!(", {key}={}", truth.to_string().to_uppercase()),
            _ => format!(", {key}={}", value.to_string().replace('"', "'")),
        };
        format!("pairs('{}'{}, {argument})", self.name, self.options.iter().map(written).collect::<String>())
    }

    /// Refuses to take 0 for what the file lacks, unless it is said to be sparse.
    fn need_sparse(&self, lack: String) -> Result<()> {
        if self.answer("sparse") != Some(true) {
            refuse!("{lack}: mend the file, or write {} if such pairs count as 0", self.call("sparse=TRUE"));
        }
        Ok(())
    }

    fn pair(&self, tie: Tie) -> String {
        let [from, to] = tie.map(|node| excerpt(&self.network.label(node)));
        format!("the pair {from} and {to}")
    }

    fn can_tie(&self, [from, to]: Tie) -> bool {
        match self.network.kind.first_mode() {
            Some(first) => (from < first) != (to < first),
            None => from != to || self.network.loops,
        }
    }

    /// Each tie with its weight, in the file's own numbers.
    fn entries(&self) -> impl Iterator<Item = (Tie, f64, Link)> {
        let Ties { lists, weights, .. } = &self.draft.ties;
        let lists = lists.iter().zip(weights.iter().flatten()).zip([Link::Arc, Link::Edge]);
        lists.flat_map(|((ties, weights), link)| {
            ties.iter().zip(weights).map(move |(&tie, &x)| (tie, x, link))
        })
    }

    fn values(&self, notes: &mut Notes) -> Result<Vec<(Tie, f64)>> {
        self.check_shape()?;
        self.check_values_were_read()?;
        let (kind, nodes) = (self.network.kind, self.nodes(notes)?);
        let own = |tie: Tie| Some(tie.map(|node| nodes[node as usize])).filter(|tie| !tie.contains(&MISSING));
        // A square matrix may leave one triangle empty.
        let filled = self.filled_triangles();
        let is_half =
            self.format == Format::Matrix && self.draft.first_mode.is_none() && filled != [false; 2];
        let is_gap = |&&[i, j]: &&Tie| !is_half || filled[usize::from(i < j)];
        let mut gaps = self.draft.ties.unobserved.iter().flatten().filter(is_gap).filter_map(|&tie| own(tie));
        if let Some(tie) = gaps.find(|&tie| self.can_tie(tie)) {
            self.need_sparse(format!("the value of {} is missing", self.pair(tie)))?;
        }
        let (is_symmetric, takes_upper) = (self.is_symmetric()?, self.takes_upper_triangle(&nodes, notes)?);
        let mut values = Vec::new();
        for (tie, weight, link) in self.entries() {
            let Some(tie @ [from, to]) = own(tie) else { continue };
            if self.can_tie(tie) && !(takes_upper && from > to) {
                values.push((kind.tie(from, to), weight));
                if kind.is_directed() && (link == Link::Edge || is_symmetric) {
                    values.push(([to, from], weight));
                }
            } else if from != to && !self.draft.lists_nodes {
                self.need_sparse(format!("{} lies within one mode, and can have no value", self.pair(tie)))?;
            }
        }
        values.sort_by_key(|&(tie, _)| tie);
        values.dedup();
        if let Some(both) = values.windows(2).find(|both| both[0].0 == both[1].0) {
            refuse!("{} has two values, {} and {}", self.pair(both[0].0), both[0].1, both[1].1);
        }
        if !self.draft.lists_nodes {
            self.check_list_is_whole(&values, &nodes)?;
        }
        values.retain(|&(_, value)| value != 0.0);
        let (name, format, pairs) = (self.text.name, self.format.name(), counted(values.len(), "pair"));
        notes.notices.insert(0, format!("read {name} as {format}: values for {pairs}, and 0 for the rest"));
        Ok(values)
    }

    /// Refuses a list that leaves out pairs if that looks like a slip: it names a node that the network lacks, which
    /// may be a misspelling, or it has a value for nearly every pair.
    fn check_list_is_whole(&self, values: &[(Tie, f64)], nodes: &[u32]) -> Result<()> {
        const NEARLY_ALL: f64 = 0.9;
        let (kind, size) = (self.network.kind, self.network.nodes);
        let first = kind.first_mode();
        let mut dyads =
            (0..first.unwrap_or(size)).flat_map(|from| (first.unwrap_or(0)..size).map(move |to| [from, to]));
        let is_absent = |&[from, to]: &Tie| {
            from != to
                && kind.tie(from, to) == [from, to]
                && values.binary_search_by_key(&[from, to], |value| value.0).is_err()
        };
        let Some(absent) = dyads.find(is_absent) else { return Ok(()) };
        let pairs = first.map_or(f64::from(size) * f64::from(size - 1) / 2.0, |first| {
            f64::from(first) * f64::from(size - first)
        });
        let listed: HashSet<Tie> =
            values.iter().map(|&([from, to], _)| Kind::Undirected.tie(from, to)).collect();
        let is_nearly_all = self.has_values() && !self.are_ties && listed.len() as f64 >= NEARLY_ALL * pairs;
        let absent = self.pair(absent);
        if let Some(name) = self.first_unknown(nodes) {
            self.need_sparse(format!("it names {name}, which the network lacks, and leaves out {absent}"))?;
        } else if is_nearly_all && self.answer("symmetric") != Some(false) {
            self.need_sparse(format!("it has nearly every pair, but not {absent}"))?;
        }
        Ok(())
    }

    /// Refuses a table of nodes, whose first two columns would pass for pairs, or whose others for a second mode.
    fn check_shape(&self) -> Result<()> {
        /// A list of pairs seldom gives so many of the nodes exactly one row each. A matching gives it to half.
        const SHARE_OF_A_TABLE: f64 = 0.6;
        const REMEDY: &str = "attributes belong in --nodes, for terms such as absdiff and nodematch";
        if self.draft.first_mode.is_some() && self.network.kind.first_mode().is_none() {
            refuse!("its rows and columns are not the same nodes; {REMEDY}");
        }
        if self.draft.lists_nodes || ["format", "ends"].iter().any(|key| self.options.contains_key(*key)) {
            return Ok(());
        }
        let (rows, heads) =
            (self.entries().count(), HashSet::<_>::from_iter(self.entries().map(|row| row.0[0])));
        let fewest = self.network.kind.first_mode().unwrap_or(self.network.nodes);
        if heads.len() == rows && rows > 2 && rows as f64 > SHARE_OF_A_TABLE * f64::from(fewest) {
            let top = Sheet::new(self.text)?.sample.swap_remove(0);
            if named_ends(&top).is_none() && !top.windows(2).any(|pair| run_from_to(&pair[0], &pair[1])) {
                refuse!(
                    "it has a row for each node, like a node table; {REMEDY}. If each row is a pair, head its \
                     columns `from` and `to`, or write {}",
                    self.call("format='edge-list'")
                );
            }
        }
        Ok(())
    }

    /// Refuses a list whose every value came out as 1 although it has further columns.
    fn check_values_were_read(&self) -> Result<()> {
        let is_settled =
            self.are_ties || ["weight_column", "where"].iter().any(|key| self.options.contains_key(*key));
        if is_settled || self.format != Format::EdgeList || self.has_values() {
            return Ok(());
        }
        let rows = Sheet::new(self.text)?.sample;
        let has_no_1 = |row: &Cells| !row.iter().skip(2).any(|cell| cells::weight(cell) == Some(1.0));
        if filled(&rows[0]) > 2 && rows[1..].iter().any(has_no_1) {
            refuse!(
                "it does not show which column holds the values: write {}, or 'none' if each pair counts as 1",
                self.call("weight_column='NAME'")
            );
        }
        Ok(())
    }

    fn has_values(&self) -> bool {
        self.entries().any(|(_, weight, _)| weight != 1.0)
    }

    /// For each node of the file, its number in the network, or [`MISSING`].
    fn nodes(&self, notes: &mut Notes) -> Result<Vec<u32>> {
        let (draft, network) = (&self.draft, self.network);
        let labels: Vec<String> = (0..network.nodes).map(|node| network.label(node)).collect();
        let has_same_size = draft.lists_nodes
            && draft.nodes == network.nodes
            && draft.first_mode.is_none_or(|first| Some(first) == network.kind.first_mode());
        let first: Vec<String> = labels.iter().take(4).map(|label| excerpt(label)).collect();
        let (call, first) = (self.call("by_order=TRUE"), first.join(", "));
        let by_order = format!(", or write {call} if its rows are {first} and so on, in this order");
        let by_order = if has_same_size { &by_order } else { "" };
        if self.answer("by_order") == Some(true) || !self.has_labels() {
            if !has_same_size {
                let (own, all) = (counted(draft.nodes as usize, "node"), network.nodes);
                refuse!(
                    "it has {own}, and the network {all}; without labels it must be a matrix of the network's shape"
                );
            }
            if self.answer("by_order") != Some(true) && !self.is_numbered_in_order() {
                refuse!("it has no labels to say which row is which node: add them{by_order}");
            }
            return Ok((0..network.nodes).collect());
        }
        if has_same_size && draft.labels == *network.labels {
            return Ok((0..network.nodes).collect());
        }
        let among = |own: Range<u32>, known: Range<u32>| {
            let names = &labels[known.start as usize..known.end as usize];
            let found = indices(own.map(|node| draft.labels.of(node)), names.iter().map(String::as_str));
            let is_distinct = names.iter().collect::<HashSet<_>>().len() == names.len();
            is_distinct
                .then(|| found.into_iter().map(|index| index.saturating_add(known.start)).collect::<Vec<_>>())
        };
        let Some(nodes) = among(0..draft.nodes, 0..network.nodes).or_else(|| {
            let (own, first) = draft.first_mode.zip(network.kind.first_mode())?;
            Some([among(0..own, 0..first)?, among(own..draft.nodes, first..network.nodes)?].concat())
        }) else {
            refuse!(
                "its nodes cannot be matched by label, as the network's labels repeat: make them differ{by_order}"
            );
        };
        let (example, unknown) =
            (self.first_unknown(&nodes), nodes.iter().filter(|&&node| node == MISSING).count());
        if let Some(example) = example.as_ref().filter(|_| unknown == nodes.len()) {
            refuse!(
                "none of its nodes, such as {example}, is in the network: give it the network's labels{by_order}"
            );
        }
        let found: HashSet<u32> = nodes.iter().copied().collect();
        let lacking = (0..).zip(&labels).filter(|(node, _)| !found.contains(node));
        let lacking: Vec<String> = lacking.map(|(_, label)| excerpt(label)).collect();
        // A list of plain ties has no way to name a node that is in none.
        let is_plain_list = !draft.lists_nodes && (self.are_ties || !self.has_values());
        if !lacking.is_empty() && (!is_plain_list || example.is_some()) {
            let other =
                example.as_ref().map_or(String::new(), |name| format!(", and the network lacks its {name}"));
            let refusal = self.need_sparse(format!("it lacks {}{other}", listed(&lacking)));
            refusal.map_err(|error| Error::Input(format!("{error}{by_order}")))?;
        }
        if let Some(example) = example {
            let (name, nodes) = (self.text.name, counted(unknown, "node"));
            notes.push(format!("{name}: left out {nodes} that the network lacks, such as {example}"));
        }
        Ok(nodes)
    }

    fn first_unknown(&self, nodes: &[u32]) -> Option<String> {
        nodes.iter().position(|&node| node == MISSING).map(|own| excerpt(&self.draft.labels.of(own as u32)))
    }

    /// The labels 1, 2, 3 are the file's own in a list, and in a matrix that has a column for them.
    fn has_labels(&self) -> bool {
        let draft = &self.draft;
        let columns = (draft.nodes - draft.first_mode.unwrap_or(0)) as usize;
        let is_labelled = |sheet: Sheet| sheet.sample.last().is_some_and(|row| filled(row) > columns);
        draft.labels != Labels::Counted
            || !draft.lists_nodes
            || (self.format == Format::Matrix
                && draft.first_mode.is_none()
                && Sheet::new(self.text).is_ok_and(is_labelled))
    }

    /// Whether the network's nodes count up within each mode, which leaves no doubt about their order.
    fn is_numbered_in_order(&self) -> bool {
        let is_next = |(node, pair): (u32, &[u64])| {
            Some(pair[1]) == pair[0].checked_add(1) || Some(node) == self.network.kind.first_mode()
        };
        match &*self.network.labels {
            Labels::Counted => true,
            Labels::Numbers(numbers) => (1..).zip(numbers.windows(2)).all(is_next),
            Labels::Names(_) => false,
        }
    }

    /// Whether the file's matrix has a value below its diagonal, and above it.
    fn filled_triangles(&self) -> [bool; 2] {
        [false, true].map(|is_above| self.entries().any(|([i, j], ..)| i != j && (i < j) == is_above))
    }

    /// Whether a value that is given one way holds both ways in a directed network.
    fn is_symmetric(&self) -> Result<bool> {
        let answer = self.answer("symmetric");
        let is_open = answer.is_none() && !self.are_ties && self.draft.directed.is_none();
        if is_open && self.network.kind.is_directed() {
            let arcs: HashSet<Tie> = self.entries().map(|(tie, ..)| tie).filter(|[i, j]| i != j).collect();
            let shows_direction = match self.format {
                Format::Matrix => self.filled_triangles() == [true; 2],
                _ => arcs.iter().any(|&[from, to]| arcs.contains(&[to, from])),
            };
            if !shows_direction && !arcs.is_empty() {
                refuse!(
                    "it gives each pair in one direction only, and the network is directed: write {} if a value holds \
                     both ways, or symmetric=FALSE if the way back is 0",
                    self.call("symmetric=TRUE")
                );
            }
        }
        Ok(answer == Some(true))
    }

    /// Whether an undirected network reads only the upper triangle, as statnet does of an asymmetric matrix.
    fn takes_upper_triangle(&self, nodes: &[u32], notes: &mut Notes) -> Result<bool> {
        let answer = self.answer("symmetric");
        let applies = self.network.kind == Kind::Undirected && self.format == Format::Matrix;
        if !applies || answer.is_some() {
            return Ok(applies && answer == Some(false));
        }
        let cells: HashSet<(Tie, u64)> =
            self.entries().map(|(tie, weight, _)| (tie, weight.to_bits())).collect();
        let is_mirrored = cells.iter().all(|&([i, j], bits)| cells.contains(&([j, i], bits)));
        if is_mirrored || self.filled_triangles() != [true; 2] {
            return Ok(false);
        }
        // Which triangle is the upper one depends on the nodes' order.
        if !nodes.iter().filter(|&&node| node != MISSING).is_sorted() {
            refuse!(
                "it is not symmetric, but the network is undirected: make it so, or write {} if a 0 stands for the \
                 value across the diagonal",
                self.call("symmetric=TRUE")
            );
        }
        notes.warn("it is not symmetric; as in statnet, its upper triangle is used".into());
        Ok(true)
    }
}
