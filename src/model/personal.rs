//! Which names single out a node. A report is made to be passed on, so it shows none that does.

use hashbrown::{HashMap, HashSet};

use crate::graph::{Column, Labels, Network};

/// A longer label is known by its first words, which keeps the runs of words in a name few.
const MOST_WORDS: usize = 8;
/// The terms that have a statistic for each node, named by its number.
pub(crate) const OF_EACH_NODE: [&str; 3] = ["sender", "receiver", "sociality"];
/// The words that statnet's names have beside their term, column and category.
const MODIFIERS: [&str; 8] = ["offset", "fixed", "decay", "OTP", "ITP", "RTP", "OSP", "ISP"];

impl Network {
    /// For each statistic's name, whether it has a node's number or label, or a value that only one node has in one
    /// of the columns that the model `uses`.
    pub(crate) fn personal(&self, names: &[&str], uses: &[String]) -> Vec<bool> {
        let mut personal = self.hold_labels(names);
        for (personal, name) in personal.iter_mut().zip(names) {
            *personal |= is_of_one_node(name) || name.contains("vertex.names");
        }
        for column in uses.iter().filter_map(|name| self.column(name).ok()) {
            let (mut lone, lowered) = (None, column.name.to_ascii_lowercase());
            for (personal, name) in personal.iter_mut().zip(names) {
                let Some(start) = name.to_ascii_lowercase().find(&lowered) else { continue };
                let rest = &name[start + lowered.len()..];
                if rest.contains(char::is_alphanumeric) {
                    let (values, are_names) = lone.get_or_insert_with(|| lone_values(column));
                    *personal |= *are_names || phrases(rest).any(|phrase| values.contains(phrase));
                }
            }
        }
        personal
    }

    /// For each text, whether a run of its words is a node's label, in any case. Numbers up to the count of nodes
    /// do not count: they would be found in every grade and order.
    pub(crate) fn hold_labels(&self, texts: &[&str]) -> Vec<bool> {
        let is_small = |phrase: &str| phrase.parse().is_ok_and(|number: f64| number <= self.nodes.into());
        let texts: Vec<String> = texts.iter().map(|text| text.to_lowercase()).collect();
        let all = texts.iter().flat_map(|text| phrases(text));
        let wanted: HashSet<&str> = all.filter(|phrase| !is_small(phrase)).collect();
        let found: HashSet<&str> = match &*self.labels {
            Labels::Counted => HashSet::new(),
            Labels::Numbers(numbers) => {
                let is_label = |phrase: &&str| phrase.parse().is_ok_and(|number| numbers.contains(&number));
                wanted.into_iter().filter(is_label).collect()
            }
            Labels::Names(names) => {
                names.iter().filter_map(|name| wanted.get(opening(&name.to_lowercase())).copied()).collect()
            }
        };
        texts.iter().map(|text| phrases(text).any(|phrase| found.contains(phrase))).collect()
    }
}

/// Whether a statistic's name may be personal, when its network is not at hand. It is not if it has no more than a
/// term with numbers, or a term with one column. A term of degrees joins the category to the column.
pub(crate) fn may_be_personal(name: &str) -> bool {
    let words = name.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    let words: Vec<&str> = words.filter(|word| !word.is_empty() && !MODIFIERS.contains(word)).collect();
    let has_only_numbers = words.iter().skip(1).all(|word| word.parse::<u64>().is_ok());
    is_of_one_node(name) || !(has_only_numbers || words.len() == 2 && !words[0].contains("deg"))
}

fn is_of_one_node(name: &str) -> bool {
    let is_numbered = |rest: &str| rest.starts_with(|letter: char| letter.is_ascii_digit());
    OF_EACH_NODE.iter().any(|term| name.split(term).skip(1).any(is_numbered))
}

/// The values that only one node has; and whether all are such and are text, so that whatever is made of them is personal.
fn lone_values(column: &Column) -> (HashSet<&str>, bool) {
    let mut holders: HashMap<&str, usize> = HashMap::new();
    column.cells().flatten().for_each(|cell| *holders.entry(cell).or_default() += 1);
    let are_names = holders.values().all(|&count| count == 1) && column.numbers().is_err();
    (
        holders.into_iter().filter(|&(_, count)| count == 1).map(|(value, _)| opening(value)).collect(),
        are_names,
    )
}

/// Where each word begins and ends.
fn words(text: &str) -> impl Iterator<Item = [usize; 2]> {
    let words = text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| [0, word.len()].map(|end| word.as_ptr().addr() - text.as_ptr().addr() + end))
}

/// Every run of whole words.
fn phrases(text: &str) -> impl Iterator<Item = &str> {
    words(text).flat_map(move |[start, _]| {
        words(&text[start..]).take(MOST_WORDS).map(move |[_, end]| &text[start..start + end])
    })
}

/// The longest of the [`phrases`] that begin at the first word.
fn opening(text: &str) -> &str {
    let span = words(text).take(MOST_WORDS).reduce(|[start, _], [_, end]| [start, end]);
    span.map_or("", |[start, end]| &text[start..end])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Kind;

    #[test]
    fn names_are_personal_by_a_label_a_number_or_a_lone_value() {
        let network = Network::from_ties(Kind::Directed, 4, []).unwrap();
        let network = network.with_labels(["Ash, J.", "2", "90210", "Zoë"]).unwrap();
        let columns = [
            ("Team", ["b", "blue", "blue", "blue"]),
            ("nick", ["w", "x", "y", "z"]),
            ("age", ["7", "7", "8", "9"]),
        ];
        let network = columns
            .iter()
            .fold(network, |network, (name, cells)| network.with_attribute(name, cells.map(Some)).unwrap());
        let personal = [
            "sender2",
            "offset(b1sociality3)",
            "nodefactor.mentor.Ash, J.",
            "mix.mentor.90210.Zoë",
            "nodefactor.mentor.ZOË",
            "nodefactor.team.b",
            "deg1.Teamb",
            "nodefactor.toupper(nick).X",
            "nodecov.age==9",
            "nodecov.vertex.names==2",
        ];
        let public = [
            "kstar2",
            "AltStars(2)",
            "gwesp.OTP.fixed.0.5",
            "Sender(age)",
            "nodematch.nick",
            "offset(edges)",
        ];
        let shared = ["nodefactor.Team.blue", "nodefactor.age.7"];
        let judged = |names: &[&str]| network.personal(names, &columns.map(|column| column.0.into()));
        assert_eq!((judged(&personal), personal.map(may_be_personal)), (vec![true; 10], [true; 10]));
        assert_eq!((judged(&public), public.map(may_be_personal)), (vec![false; 6], [false; 6]));
        assert_eq!((judged(&shared), shared.map(may_be_personal)), (vec![false; 2], [true; 2]));
    }
}
