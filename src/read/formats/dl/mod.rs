//! UCINET's DL files: full and half matrices, edge lists and node lists, of one mode or two.

mod header;

use crate::read::formats::common::*;
use header::{Header, Layout, key, word, words};

/// UCINET takes any value above this as missing, and writes 1E38.
const LEAST_MISSING: f64 = 1e37;
const MOST_MATRICES: u64 = 10_000;

pub fn is_marked(text: &Text) -> bool {
    let mut rest = text.body;
    key(&mut rest).as_deref() == Some("dl")
        && matches!(key(&mut rest).as_deref(), Some("n" | "nr" | "nc" | "nm" | "format"))
        && text.lines().any(|line| line.to_lowercase().contains("data"))
}

/// The nodes of one mode.
struct Mode {
    size: u32,
    labels: Vec<String>,
    /// By label in lower case, since UCINET makes no difference.
    indices: HashMap<String, u32>,
}

impl Mode {
    fn new(size: u32, labels: Option<&str>) -> Parsed<Self> {
        let labels = labels.map_or(Ok(vec![]), |text| header::labels(text, size as usize))?;
        Ok(Self { size, indices: labels.iter().map(|label| label.to_lowercase()).zip(0..).collect(), labels })
    }

    fn node(&mut self, name: &str, is_embedded: bool) -> Parsed<u32> {
        let numbered = cells::whole(name).filter(|number| (1..=self.size.into()).contains(number));
        if let Some(number) = numbered.filter(|_| !is_embedded) {
            return Ok(number as u32 - 1);
        }
        let (name, next) = (cells::tidy(name.into()), self.labels.len() as u32);
        let node = *self.indices.entry(name.to_lowercase()).or_insert(next);
        if node == next {
            if !is_embedded || next == self.size {
                fail!("{} is not one of the {} nodes that the header declares", excerpt(&name), self.size);
            }
            self.labels.push(name.into());
        }
        Ok(node)
    }
}

struct Reader<'a> {
    header: Header<'a>,
    modes: Vec<Mode>,
    draft: Draft,
    /// The one matrix that is read, from 1.
    wanted: Option<u64>,
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Parsed<Draft> {
    let header = Header::new(text.body)?;
    let modes = modes(&header, text, source).at_line(1)?;
    let wanted = wanted_matrix(&header, source, notes)?;
    let mut draft = Draft::new(modes.iter().map(|mode| mode.size).sum(), ties);
    draft.ties.is_full_matrix = header.layout == Layout::FullMatrix;
    draft.directed = header.is_half().then_some(false);
    let (first, mut rest) = (modes[0].size, header.data);
    let draft = draft.with_modes((modes.len() == 2).then_some(first), source);
    let mut reader = Reader { header, modes, draft, wanted };
    match reader.header.layout {
        Layout::EdgeList | Layout::NodeList | Layout::CountedList => reader.lists(source, &mut rest),
        _ => reader.matrices(&mut rest),
    }
    .at(rest)?;
    let Reader { modes, mut draft, .. } = reader;
    if modes.iter().any(|mode| !mode.labels.is_empty()) {
        draft.name_nodes(|node| {
            let (mode, index) = node.checked_sub(first as usize).map_or((0, node), |index| (1, index));
            // Embedded labels name only the nodes that have ties, and one of them may be another's number.
            let (label, number) = (modes[mode].labels.get(index), (node + 1).to_string());
            let is_taken = modes[mode].indices.contains_key(&number);
            label.cloned().or_else(|| is_taken.then(|| format!("unnamed {number}")))
        });
    }
    Ok(draft)
}

fn modes(header: &Header, text: &Text, source: &Source) -> Parsed<Vec<Mode>> {
    let [Some(rows), Some(columns)] = header.sides.map(|side| side.or(header.nodes)) else {
        fail!("expected the number of nodes, as in `dl n=20` or `dl nr=20 nc=5`");
    };
    limits::nodes(rows.saturating_add(columns), text.body.len())?;
    let [row_labels, column_labels, _] = header.labels;
    let (first, second) = (Mode::new(rows as u32, row_labels)?, Mode::new(columns as u32, column_labels)?);
    let have_labels = row_labels.is_some() && column_labels.is_some();
    let have_the_same = have_labels && first.indices == second.indices;
    let is_two_sided = header.has_modes || (header.nodes.is_none() && !have_the_same);
    if rows != columns || source.two_mode.unwrap_or(is_two_sided) {
        if header.is_half() || header.lacks_diagonal {
            fail!("a matrix of two modes has no diagonal and no halves");
        }
        return Ok(vec![first, second]);
    }
    if have_labels && !have_the_same && source.two_mode.is_none() {
        let (two, one) = ("they are different nodes", "they are the same nodes in the same order");
        return Err(ask(
            "the rows and the columns have different labels",
            Flag::either(Flag::TwoMode, two, one),
        ));
    }
    Ok(vec![if row_labels.is_some() { first } else { second }])
}

fn wanted_matrix(header: &Header, source: &Source, notes: &mut Notes) -> Parsed<Option<u64>> {
    if !(1..=MOST_MATRICES).contains(&header.matrices) {
        fail!("the number of matrices must be from 1 to the limit of {MOST_MATRICES}");
    }
    let labelled = header.labels[2].and_then(|labels| header::labels(labels, header.matrices as usize).ok());
    let names = labelled.unwrap_or_else(|| vec![String::new(); header.matrices as usize]);
    let source = Source { relation: source.relation.clone().or(source.pick.clone()), ..source.clone() };
    choice::relation(&(1..).zip(names).collect(), &source, notes)
}

/// Each way to read the data leaves in `rest` the place of a fault.
impl<'a> Reader<'a> {
    fn node(&mut self, side: usize, name: &str) -> Parsed<u32> {
        let mode = side.min(self.modes.len() - 1);
        let offset = if mode == 1 { self.modes[0].size } else { 0 };
        Ok(offset + self.modes[mode].node(name, self.header.embedded[side])?)
    }

    fn value(&self, cell: &str) -> Parsed<f64> {
        let value = self.draft.ties.weight(cell).map_err(|_| expected("a number", cell))?;
        Ok(if value < LEAST_MISSING { value } else { UNOBSERVED })
    }

    /// A row may run over several lines.
    fn matrices(&mut self, rest: &mut &'a str) -> Parsed<()> {
        let (rows, columns) = (self.modes[0].size, self.modes[self.modes.len() - 1].size);
        let Header { layout, embedded, lacks_diagonal, matrices, .. } = self.header;
        if rows == 0 || columns == 0 {
            fail!("the matrix has no values");
        }
        let too_few = "the matrix has too few values: the file is cut short, or its header is wrong";
        let mut next = || word(rest, "!").ok_or(too_few);
        for matrix in 1..=matrices {
            let names = (0..columns).filter(|_| embedded[1]).map(|_| self.node(1, next()?));
            let receivers: Vec<u32> = names.collect::<Parsed<_>>()?;
            for row in 0..rows {
                let sender = if embedded[0] { self.node(0, next()?)? } else { row };
                let span = match layout {
                    Layout::UpperHalf => row..columns,
                    Layout::LowerHalf => 0..row + 1,
                    _ => 0..columns,
                };
                for column in span.filter(|&column| column != row || !lacks_diagonal) {
                    let (value, unnamed) = (self.value(next()?)?, self.draft.nodes - columns + column);
                    let receiver = receivers.get(column as usize).copied().unwrap_or(unnamed);
                    if self.wanted.is_none_or(|wanted| wanted == matrix) {
                        self.draft.ties.add_cell(self.draft.link(), [sender, receiver], value)?;
                    }
                }
            }
        }
        if next().is_ok() { fail!("there are more values than the header declares") } else { Ok(()) }
    }

    fn lists(&mut self, source: &Source, rest: &mut &'a str) -> Parsed<()> {
        let (mut matrix, mut row) = (1, 0);
        for line in (Lines { rest: self.header.data, number: 0 }) {
            *rest = line;
            let names = words(line);
            let (sender, receivers, weight) = match (self.header.layout, &names[..]) {
                (_, []) => continue,
                (_, ["!" | "|"]) => {
                    (matrix, row) = (matrix + 1, 0);
                    continue;
                }
                _ if matrix > self.header.matrices => fail!("there are more relations than `nm` declares"),
                (Layout::EdgeList, [sender, _, weight]) => {
                    let weight = if source.ignores_weights() { 1.0 } else { self.value(weight)? };
                    (self.node(0, sender)?, &names[1..2], weight)
                }
                (Layout::EdgeList, [_, _, _, _, ..]) => return Err(expected("two nodes and a weight", line)),
                (Layout::CountedList, [count, receivers @ ..]) => {
                    if cells::whole(count) != Some(receivers.len() as u64) || row >= self.modes[0].size {
                        return Err(expected("a count and so many nodes", line));
                    }
                    (row, receivers, 1.0)
                }
                (_, [sender, receivers @ ..]) => (self.node(0, sender)?, receivers, 1.0),
            };
            row += 1;
            for name in receivers {
                let receiver = self.node(1, name)?;
                if self.wanted.is_none_or(|wanted| wanted == matrix) {
                    self.draft.ties.add(self.draft.link(), [sender, receiver], weight)?;
                }
            }
        }
        if self.wanted.is_some_and(|wanted| matrix < wanted) {
            fail!("the file ends before this relation: it is cut short, or no line `!` parts the relations");
        }
        Ok(())
    }
}
